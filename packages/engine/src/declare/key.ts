import { inspect } from 'node:util'
import { type AnyKey, BuildError } from '@lading/common'
import type { Context } from '../run/context.ts'
import type { Project } from './build.ts'
import {
  type Awaitable,
  type Computation,
  callback,
  computationOf,
  type Dependencies,
  recipeOf,
  recipesOf,
  type ValuesOf,
} from './computation.ts'
import { declared, keyIdOf } from './identity.ts'
import { callerOf, type Position } from './position.ts'
import { type KeyReference, PREVIOUS, type Recipe, type Values } from './recipe.ts'
import { type Config, type KeyIdentity, ROOT, requireName, type Scope, type SpecialAxis, THIS_BUILD } from './scope.ts'
import { type Operation, type Setting, settingOf } from './setting.ts'

/** A zod schema, or any other that follows Standard Schema. */
export interface Schema<T> {
  readonly '~standard': {
    readonly validate: (value: unknown) => Awaitable<SchemaResult<T>>
  }
}

export type SchemaResult<T> =
  | { readonly value: T; readonly issues?: undefined }
  | { readonly issues: readonly { readonly message: string; readonly path?: readonly unknown[] | undefined }[] }

export interface KeyOptions<T, Input> {
  /** Turns what a definition gives into the key's value. After an `update`, `previous` is the value that it had. */
  normalize?(input: Input, ctx: Context, previous: T | undefined): Awaitable<T>
  /** Only plugins may define the key. This is the remedy that a build gets for trying. */
  readonly readOnly?: string
  /** Keeps a key that only connects others out of listings, completion and suggestions. It works as any other. */
  readonly hidden?: boolean
  /** For lists: what `remove` compares. The whole item by default. */
  identify?(item: ItemOf<T>): unknown
}

export type KeyKind = 'setting' | 'task' | 'input'
export type Axis = Project | Config | AnyKey | SpecialAxis
type ItemOf<List> = List extends readonly (infer Item)[] ? Item : never
export type Items<List> = ItemOf<List> | readonly ItemOf<List>[]

/** A key whose value is a `T`, and which can be given an `Input`. */
export interface Key<T, Input = T> extends Computation<T> {
  readonly kind: KeyKind
  readonly name: string
  readonly description: string
  /** Inside a definition of this key: the definition that it replaces, not yet run. */
  readonly previous: Computation<T>
  /** Scopes the key by project or `ThisBuild`, configuration and task, in any combination. */
  in(...axes: Axis[]): this
  set(value: Input | Computation<Input>): Setting
  append(...items: (Items<Input> | Computation<Items<Input>>)[]): Setting
  remove(...items: (Items<Input> | Computation<Items<Input>>)[]): Setting
  update(fn: (previous: T, values: Record<never, never>, ctx: Context) => Awaitable<Input>): Setting
  update<D extends Dependencies>(
    deps: D,
    fn: (previous: T, values: ValuesOf<D>, ctx: Context) => Awaitable<Input>,
  ): Setting
}

export interface SettingKey<T, Input = T> extends Key<T, Input> {
  readonly kind: 'setting'
}

export interface TaskKey<T, Input = T> extends Key<T, Input> {
  readonly kind: 'task'
}

export interface InputKey<T> extends Key<T> {
  readonly kind: 'input'
  /** A plain task: this one, with these words as `ctx.args`. */
  withArgs(...words: string[]): Computation<T>
}

export interface KeyInfo extends KeyIdentity {
  readonly kind: KeyKind
  readonly description: string
  readonly schema: Schema<unknown> | undefined
  readonly options: KeyOptions<unknown[], unknown>
  readonly position: Position
}

/** Declares a value, computed at most once per load. It may not depend on a task. */
export function settingKey<T>(name: string, description: string, schema?: Schema<T>): SettingKey<T>
export function settingKey<T, Input = T>(
  name: string,
  description: string,
  schema: Schema<Input>,
  options: KeyOptions<T, Input>,
): SettingKey<T, Input>
export function settingKey<T>(
  name: string,
  description: string,
  schema: undefined,
  options: KeyOptions<T, T>,
): SettingKey<T>
export function settingKey(name: string, description: string, schema?: Schema<unknown>, options?: object): AnyKey {
  return declareKey('setting', { name, description, schema, options }, callerOf(settingKey))
}

/** Declares work, run at most once per invocation, and only when needed. */
export function taskKey<T = void>(name: string, description: string, schema?: Schema<T>): TaskKey<T>
export function taskKey<T, Input = T>(
  name: string,
  description: string,
  schema: Schema<Input>,
  options: KeyOptions<T, Input>,
): TaskKey<T, Input>
export function taskKey<T = void>(
  name: string,
  description: string,
  schema: undefined,
  options: KeyOptions<T, T>,
): TaskKey<T>
export function taskKey(name: string, description: string, schema?: Schema<unknown>, options?: object): AnyKey {
  return declareKey('task', { name, description, schema, options }, callerOf(taskKey))
}

/** Declares a task that takes the words after `--` on the command line as `ctx.args`. */
export function inputKey<T = void>(name: string, description: string, schema?: Schema<T>): InputKey<T> {
  return declareKey('input', { name, description, schema, options: undefined }, callerOf(inputKey))
}

export function referenceOf(key: AnyKey): KeyReference {
  return recipeOf(key) as KeyReference
}

function declareKey<K>(
  kind: KeyKind,
  given: { name: string; description: string; schema: Schema<unknown> | undefined; options: object | undefined },
  position: Position,
): K {
  const { name, description = '', schema, options = {} } = given
  requireName('key', name)
  if (schema !== undefined && typeof schema?.['~standard']?.validate !== 'function') {
    throw new BuildError(`The third argument of key ${name} is not a schema.`, {
      remedy: 'Pass one such as z.string().',
    })
  }
  const key = declared({ id: keyIdOf(name, description), kind, name, description, schema, options, position })
  return new ScopedKey(key, {}) as K
}

/** The one implementation behind the three typed faces above. */
class ScopedKey {
  readonly '~computation': KeyReference
  readonly kind: KeyKind
  readonly name: string
  readonly description: string

  constructor(key: KeyInfo, scope: Scope) {
    this['~computation'] = { kind: 'key', key, scope }
    this.kind = key.kind
    this.name = key.name
    this.description = key.description
  }

  get previous(): Computation<unknown> {
    return computationOf(this.previousRecipe(false))
  }

  /** sbt's spelling, which would otherwise be a silent undefined. */
  get value(): never {
    return this[Symbol.toPrimitive]()
  }

  [Symbol.toPrimitive](): never {
    const { name } = this
    throw new BuildError(`${name} is a key, and has no value here.`, {
      remedy: `Depend on it: from({ ${name} }, ({ ${name} }) => ...).`,
    })
  }

  in(...axes: Axis[]): ScopedKey {
    const { key, scope } = this['~computation']
    const added: Scope[] = axes.map((axis) => scopeOf(axis, key.name))
    const names = added.flatMap(Object.keys)
    const repeated = names.find((name, index) => names.indexOf(name) !== index)
    if (repeated) {
      throw new BuildError(`${key.name}.in() was given more than one ${repeated}.`, {
        remedy: 'Write a line for each.',
      })
    }
    return new ScopedKey(key, Object.assign({}, scope, ...added))
  }

  withArgs(...args: string[]): Computation<unknown> {
    return computationOf({ ...this['~computation'], args })
  }

  set(value: unknown): Setting {
    if (typeof value === 'function' && this.kind !== 'setting' && !this['~computation'].key.schema) {
      throw new BuildError(`${this.name}.set() was given a function, which would never be called.`, {
        remedy: `Write ${this.name}.set(from({}, async (values, ctx) => ...)).`,
      })
    }
    return this.define('set', recipeOf(value) ?? { kind: 'value', value }, callerOf(this.set))
  }

  append(...items: unknown[]): Setting {
    return this.define('append', this.listRecipe(items), callerOf(this.append))
  }

  remove(...items: unknown[]): Setting {
    return this.define('remove', this.listRecipe(items), callerOf(this.remove))
  }

  update(first: object, second?: unknown): Setting {
    const fn = callback(second ?? first, 'update')
    const deps = { [PREVIOUS]: this.previousRecipe(false), ...recipesOf(second ? first : {}, 'update') }
    const apply = ({ [PREVIOUS]: previous, ...values }: Values, ctx: Context): unknown =>
      // Other keys share the previous list, and sort() or push() would change it under them.
      fn(Array.isArray(previous) ? [...previous] : previous, values, ctx)
    return this.define('update', { kind: 'from', deps, fn: apply }, callerOf(this.update))
  }

  /** Gives the items as one flat list. Combining it with the previous list is the evaluator's part. */
  private listRecipe(items: unknown[]): Recipe {
    const deps: Record<string, Recipe> = { [PREVIOUS]: this.previousRecipe(true) }
    for (const [index, item] of items.entries()) {
      const recipe = recipeOf(item)
      if (recipe) deps[index] = recipe
    }
    return {
      kind: 'from',
      deps,
      items: items.filter((_, index) => !(index in deps)),
      fn: (values) => items.flatMap((item, index) => (index in deps ? values[index] : item)),
    }
  }

  private previousRecipe(optional: boolean): Recipe {
    return { kind: 'previous', key: this['~computation'].key, optional }
  }

  private define(operation: Operation, recipe: Recipe, position: Position): Setting {
    const { key, scope } = this['~computation']
    if (scope.task === 'asked') throw new BuildError(`AskedTask scopes a dependency; ${key.name} cannot be set in it.`)
    return settingOf({ key, scope, operation, recipe, position })
  }
}

const SPECIAL_SCOPES: Readonly<Record<string, Scope>> = {
  ThisBuild: { project: THIS_BUILD },
  RootProject: { project: ROOT },
  NoConfig: { config: null },
  AskedTask: { task: 'asked' },
}

function scopeOf(axis: Axis, keyName: string): Scope {
  if (axis?.kind === 'config') return { config: axis }
  if (axis?.kind === 'project') return { project: axis.id }
  const special = axis?.kind === 'axis' ? SPECIAL_SCOPES[axis.name] : undefined
  if (special) return special
  const reference = recipeOf(axis)
  if (reference?.kind === 'key') return { task: reference.key }
  throw new BuildError(`${keyName}.in() cannot take ${inspect(axis, { depth: 0 })}.`, {
    remedy: `Pass a configuration, a task, a project or ThisBuild, imported and without quotes: ${keyName}.in(Universal).`,
  })
}
