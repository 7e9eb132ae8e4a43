import { inspect } from 'node:util'
import { BuildError } from '@lading/common'
import type { Context } from '../run/context.ts'
import { declared } from './identity.ts'
import type { Key } from './key.ts'
import { checkOptions } from './options.ts'
import type { KeyReference, Recipe, Recipes, Values } from './recipe.ts'

/** A way to get a `T`. Every key is one. */
export interface Computation<T> {
  /** Carries the type. What it holds is private to Lading. */
  readonly '~computation': { readonly result?: () => T }
}

/** The result of `from`, which remembers its dependencies' types for `cached`. */
export interface Derived<T, V> extends Computation<T> {
  readonly '~values'?: () => V
}

export type Dependencies = Readonly<Record<string, Computation<unknown>>>
export type ResultOf<C> = C extends Computation<infer T> ? T : never
export type ValuesOf<D> = { -readonly [Name in keyof D]: ResultOf<D[Name]> }
export type Awaitable<T> = T | Promise<T>

export interface CacheOptions<V> {
  /** Files, directories and globs that the computation reads. */
  readonly inputs?: readonly string[] | ((values: V) => readonly string[])
  /** Files and directories that it writes. */
  readonly outputs?: readonly string[] | ((values: V) => readonly string[])
  /**
   * Says that the outputs are this task's alone: `clean` removes them wherever they are, and a folder that holds
   * something and that Lading did not make is refused. Files that others add later stay in a `product`, whose task must
   * spare `ctx.foreignFiles`. In an `intermediate` they are refused, so its task may remove the whole folder.
   */
  readonly outputKind?: 'product' | 'intermediate'
  /** Files that new outputs make wrong, such as a signature. One that a task wrote as a `product` is then removed. */
  readonly outdates?: readonly string[] | ((values: V) => readonly string[])
}

/** Computes a value from the values of `deps`. */
export function from<D extends Dependencies, T>(
  deps: D,
  fn: (values: ValuesOf<D>, ctx: Context) => Awaitable<T>,
): Derived<T, ValuesOf<D>> {
  return computationOf({ kind: 'from', deps: recipesOf(deps, 'from'), fn: callback(fn, 'from') })
}

/**
 * Runs the key or computation that `fn` returns. Listing the possible ones in `branches` runs none of them,
 * but lets Lading see that the settings they read are used.
 */
export function dynamic<D extends Dependencies, Next extends Computation<unknown>>(
  deps: D,
  fn: (values: ValuesOf<D>, ctx: Context) => Awaitable<Next>,
  options: { readonly branches?: readonly Computation<unknown>[] } = {},
): Computation<ResultOf<Next>> {
  const branches = options.branches?.map((branch) => requireRecipe(branch, 'A branch of dynamic()'))
  return computationOf({ kind: 'dynamic', deps: recipesOf(deps, 'dynamic'), fn: callback(fn, 'dynamic'), branches })
}

/** Runs the steps in order, stops at the first failure, and gives the last step's value. */
export function sequential<T>(...steps: [...Computation<unknown>[], Computation<T>]): Computation<T> {
  return computationOf({ kind: 'sequential', deps: recipesOf({ ...steps }, 'sequential') })
}

/** Runs the computations side by side, and gives their values as a list. */
export function all<C extends readonly Computation<unknown>[]>(...computations: C): Computation<ValuesOf<C>> {
  return computationOf({ kind: 'from', deps: recipesOf({ ...computations }, 'all'), fn: Object.values })
}

/** Skips the computation while its dependencies, code, input files and outputs are unchanged. */
export function cached<T, V = unknown>(computation: Derived<T, V>, options: CacheOptions<V> = {}): Computation<T> {
  checkOptions('cached', options, ['inputs', 'outputs', 'outputKind', 'outdates'])
  const { outputKind } = options
  if (outputKind !== undefined && outputKind !== 'product' && outputKind !== 'intermediate') {
    throw new BuildError(`The outputKind of cached() cannot be ${inspect(outputKind)}.`, {
      remedy: "Give 'product' or 'intermediate', or leave it out.",
    })
  }
  const paths =
    (given: CacheOptions<V>['inputs'] = []) =>
    (values: Values): readonly string[] =>
      [typeof given === 'function' ? given(values as V) : given].flat()
  return computationOf({
    kind: 'cached',
    inner: requireRecipe(computation, 'The first argument of cached()'),
    inputs: paths(options.inputs),
    outputs: paths(options.outputs),
    outputKind,
    outdates: paths(options.outdates),
  })
}

/** The key's value in each project that the current one `dependsOn` and that defines it. */
export function inDependencies<T, Input>(key: Key<T, Input>): Computation<T[]> {
  const reference = recipeOf(key)
  if (reference?.kind !== 'key') throw new BuildError('inDependencies() takes a key.')
  return computationOf({ kind: 'dependencies', reference })
}

/** Whether the key's value comes from a later `set`, rather than from its first default and the lines that build on it. */
export function isReplaced<T, Input>(key: Key<T, Input>): Computation<boolean> {
  return computationOf({ ...(recipeOf(key) as KeyReference), asksIfReplaced: true })
}

/** Whether the build, or a plugin of its own, has any line for the key. */
export function isRedefined<T, Input>(key: Key<T, Input>): Computation<boolean> {
  return computationOf({ ...(recipeOf(key) as KeyReference), asksIfReplaced: 'at all' })
}

export function computationOf<T>(recipe: Recipe): Computation<T> {
  return { '~computation': recipe as Computation<T>['~computation'] }
}

export function recipeOf(value: unknown): Recipe | undefined {
  return typeof value === 'object' && value !== null && '~computation' in value
    ? (value['~computation'] as Recipe)
    : undefined
}

export function requireRecipe(value: unknown, what: string): Recipe {
  const recipe = recipeOf(value)
  if (recipe) return recipe
  throw new BuildError(`${what} must be a key or a computation, but it is ${inspect(value, { depth: 0 })}.`, {
    remedy: 'Check the spelling of the import. A plain value becomes a computation with from({}, () => value).',
  })
}

export function recipesOf(deps: object, caller: string): Recipes {
  if (typeof deps !== 'object' || deps === null || Array.isArray(deps) || recipeOf(deps)) {
    throw new BuildError(`${caller}() takes a record of dependencies first.`, {
      remedy: `Write ${caller}({ name, version }, ...), or ${caller}({}, ...) for none.`,
    })
  }
  const recipes: Record<string, unknown> = { ...deps }
  for (const name in recipes) {
    recipes[name] = recipeOf(recipes[name]) ?? requireRecipe(recipes[name], `Dependency "${name}" of ${caller}()`)
  }
  return recipes as Recipes
}

/** Checks a user's callback and forgets its types, which the signatures above have already enforced. */
export function callback(fn: unknown, caller: string): (...args: unknown[]) => unknown {
  if (typeof fn !== 'function') throw new BuildError(`${caller}() needs a function as its last argument.`)
  return declared(fn as (...args: unknown[]) => unknown)
}
