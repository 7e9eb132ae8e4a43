import { BuildError } from '@lading/common'
import { declared } from './identity.ts'

/** A flavour of the build's keys, such as `Universal` or `Debian`. */
export interface Config {
  readonly kind: 'config'
  readonly name: string
  readonly extends: readonly Config[]
  /** Other names for it on the command line. */
  readonly aliases: readonly string[]
}

export interface SpecialAxis {
  readonly kind: 'axis'
  readonly name: string
}

/** Scopes a setting to every project, below each project's own settings. */
export const ThisBuild: SpecialAxis = { kind: 'axis', name: 'ThisBuild' }
/** Scopes a key to the root project. */
export const RootProject: SpecialAxis = { kind: 'axis', name: 'RootProject' }
/** Pins a dependency to no configuration. A definition in it applies only when none is asked for. */
export const NoConfig: SpecialAxis = { kind: 'axis', name: 'NoConfig' }
/** Gives a dependency the task axis that the defined key was asked with, rather than the defined key. */
export const AskedTask: SpecialAxis = { kind: 'axis', name: 'AskedTask' }

export const THIS_BUILD = 'ThisBuild'
export const ROOT = 'root'

/** What identifies and describes a key, whatever its scope. */
export interface KeyIdentity {
  /** Equal for two declarations of one key. See identity.ts. */
  readonly id: string
  readonly name: string
}

/** The axes written with `.in()`. An absent one is left to the lookup. */
export interface Scope {
  readonly project?: string
  readonly config?: Config | null
  readonly task?: KeyIdentity | 'asked'
}

export function config(
  name: string,
  options: { extends?: readonly Config[]; aliases?: readonly string[] } = {},
): Config {
  requireName('configuration', name)
  const parents = options.extends ?? []
  if (!Array.isArray(parents) || parents.some((parent) => parent?.kind !== 'config')) {
    throw new BuildError(`Configuration ${name} can only extend a list of configurations.`, {
      remedy: `Write config('${name}', { extends: [Universal] }).`,
    })
  }
  return declared({ kind: 'config', name, extends: parents, aliases: options.aliases ?? [] })
}

const lineages = new WeakMap<Config, readonly Config[]>()

/** The configuration and its ancestors, each before any that it extends. */
export function lineage(start: Config | null): readonly Config[] {
  if (start === null) return []
  let known = lineages.get(start)
  if (!known) {
    const walk = [start, ...start.extends.flatMap(lineage)]
    known = walk.filter((ancestor, index) => walk.findLastIndex(({ name }) => name === ancestor.name) === index)
    lineages.set(start, known)
  }
  return known
}

/** Names appear in key paths and in directory names. */
export function requireName(what: string, name: string): void {
  // Unicode's classes take a millisecond to compile, and most names need none.
  if (typeof name === 'string' && (/^\w+$/.test(name) || /^[\p{L}\d_][\p{L}\d_.-]*$/u.test(name))) return
  throw new BuildError(`${JSON.stringify(name)} cannot be the name of a ${what}.`, {
    remedy: 'Use letters and digits, with dots, dashes or underscores between them.',
  })
}

/** Spellings that the command line takes for one name fold to the same text. */
export function fold(name: string): string {
  return name.replaceAll('-', '').toLowerCase()
}

export function answersTo({ name, aliases }: Config, spelling: string): boolean {
  return [name, ...aliases].some((known) => fold(known) === fold(spelling))
}

/** The command-line spelling, `project/Config/task/key`. */
export function formatKeyPath(keyName: string, { project, config, task }: Scope): string {
  const axes = [project === ROOT ? undefined : project, config?.name, task === 'asked' ? undefined : task?.name]
  return [...axes.filter((axis) => axis !== undefined), keyName].join('/')
}
