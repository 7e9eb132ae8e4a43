import { inspect } from 'node:util'
import { BuildError } from '@lading/common'
import { declared } from './identity.ts'
import { checkOptions } from './options.ts'
import { type Config, ROOT, requireName, THIS_BUILD } from './scope.ts'
import type { Settings } from './setting.ts'

export interface PluginOptions {
  readonly name: string
  /** What `lading plugins` says of it. */
  readonly description?: string
  /** Loaded first, and once however many plugins require them. */
  readonly requires?: readonly Plugin[]
  readonly configs?: readonly Config[]
  readonly settings?: Settings
}

export interface Plugin extends PluginOptions {
  readonly kind: 'plugin'
}

export interface ProjectOptions {
  /** Relative to the build's directory. The project's id by default. */
  readonly base?: string
  readonly plugins?: readonly Plugin[]
  readonly settings?: Settings
  /** Projects whose products this one packages too. */
  readonly dependsOn?: readonly Project[]
  /** Projects in which a task also runs when the command line runs it in this one. */
  readonly aggregate?: readonly Project[]
}

export interface Project extends ProjectOptions {
  readonly kind: 'project'
  readonly id: string
}

export interface BuildOptions extends Omit<ProjectOptions, 'base'> {
  /** Which defaults the build takes. 2 has the better ones; 1, or none, those of the first release. */
  readonly edition?: 1 | 2
  readonly configs?: readonly Config[]
  readonly projects?: readonly Project[]
  /** The project that a command means when it names none. The root by default. */
  readonly defaultProject?: Project | string
  /** Settings that `--env <name>` lays over every project's own. */
  readonly environments?: Readonly<Record<string, Settings>>
  /** A name for a list of commands. */
  readonly aliases?: Readonly<Record<string, string | readonly string[]>>
}

export interface BuildDefinition extends BuildOptions {
  readonly kind: 'build'
}

export function definePlugin(options: PluginOptions): Plugin {
  checkOptions('definePlugin', options, ['name', 'description', 'requires', 'configs', 'settings'])
  if (!options.name) throw new BuildError('definePlugin() needs a name.')
  return declared({ ...options, kind: 'plugin' })
}

/** The plugins with all that they require, each once and after those that it requires, and the companions that fit. */
export function inLoadOrder(
  plugins: readonly Plugin[],
  companions: readonly Plugin[] = [],
  loaded = new Set<Plugin>(),
): Plugin[] {
  for (const plugin of plugins) {
    if (loaded.has(plugin)) continue
    inLoadOrder(plugin.requires ?? [], companions, loaded)
    loaded.add(plugin)
    for (const companion of companions)
      if (companion.requires?.every((other) => loaded.has(other))) loaded.add(companion)
  }
  return [...loaded]
}

export function project(id: string, options: ProjectOptions = {}): Project {
  requireName('project', id)
  if (id === ROOT || id === THIS_BUILD) {
    throw new BuildError(`A subproject cannot be called ${id}.`, { remedy: 'That name is taken. Choose another.' })
  }
  checkOptions('project', options, ['base', ...PROJECT_OPTIONS])
  return { ...options, kind: 'project', id }
}

/** The root project and the build. It is the default export of build.config.ts. */
export function defineBuild(options: BuildOptions = {}): BuildDefinition {
  const buildOptions = ['edition', 'configs', 'projects', 'defaultProject', 'environments', 'aliases']
  checkOptions('defineBuild', options, [...PROJECT_OPTIONS, ...buildOptions])
  checkEdition(options.edition)
  for (const name of Object.keys(options.environments ?? {})) requireName('build environment', name)
  for (const [name, commands] of Object.entries(options.aliases ?? {})) {
    if ([commands].flat().every((command) => typeof command === 'string')) continue
    throw new BuildError(`The alias ${name} holds something other than text.`, {
      remedy: `Write its commands as on the command line, in quotes: ${name}: ['clean', 'dist'].`,
    })
  }
  return { ...options, kind: 'build' }
}

function checkEdition(edition: unknown): void {
  if (edition === undefined || edition === 1 || edition === LATEST_EDITION) return
  const isLater = Number.isInteger(edition) && Number(edition) > LATEST_EDITION
  throw new BuildError(`This Lading has no edition ${inspect(edition, { depth: 0 })}.`, {
    remedy: isLater
      ? `Its latest is ${LATEST_EDITION}. Upgrade Lading, or write edition: ${LATEST_EDITION}.`
      : `Write edition: ${LATEST_EDITION}, as a number, or leave it out for the defaults of the first release.`,
  })
}

const LATEST_EDITION = 2
const PROJECT_OPTIONS = ['plugins', 'settings', 'dependsOn', 'aggregate']
