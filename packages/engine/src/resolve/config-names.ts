import { type BuildDefinition, inLoadOrder } from '../declare/build.ts'
import { isLadingsOwn, isNewcomer } from '../declare/identity.ts'
import { referencesOf } from '../declare/recipe.ts'
import { answersTo, type Config, lineage, ROOT } from '../declare/scope.ts'
import { assignmentsOf, isSetting } from '../declare/setting.ts'

/**
 * Lookups, the command line and output folders all go by a configuration's name. Where a build has its own `Arch`, the
 * built-in one that came later therefore steps aside, with all its lines, as `LadingArch`.
 */
export class ConfigNames {
  private readonly own: readonly Config[]
  private readonly inThisBuild = new Map<Config, Config>()

  constructor(build: BuildDefinition) {
    this.own = configsNamedBy(build).filter((config) => !isLadingsOwn(config))
  }

  /** The configuration as this build knows it. Nearly always that is the very same one. */
  of(config: Config): Config {
    const known = this.inThisBuild.get(config) ?? this.renamed(config)
    this.inThisBuild.set(config, known)
    return known
  }

  private renamed(config: Config): Config {
    const isTaken = (name: string): boolean => isNewcomer(config) && this.own.some((own) => answersTo(own, name))
    const parents = config.extends.map((parent) => this.of(parent))
    const isSame = parents.every((parent, index) => parent === config.extends[index])
    if (isSame && ![config.name, ...config.aliases].some(isTaken)) return config
    return {
      ...config,
      name: isTaken(config.name) ? `Lading${config.name}` : config.name,
      extends: parents,
      aliases: config.aliases.filter((alias) => !isTaken(alias)),
    }
  }
}

/** A configuration that is only used in lines, and listed nowhere, works too. */
function configsNamedBy(build: BuildDefinition): Config[] {
  const projects = [{ ...build, id: ROOT }, ...(build.projects ?? [])]
  const plugins = inLoadOrder(projects.flatMap(({ plugins = [] }) => plugins)).filter((plugin) => !isLadingsOwn(plugin))
  const lines = [
    ...plugins.flatMap(({ name, settings }) => assignmentsOf(settings, `plugin ${name}`)),
    ...projects.flatMap(({ id, settings }) => assignmentsOf(settings, `project ${id}`)),
    // Those of an environment that is not chosen may be faulty, and do no harm.
    ...([Object.values(build.environments ?? {})] as unknown[])
      .flat(Number.POSITIVE_INFINITY)
      .flatMap((line) => (isSetting(line) ? assignmentsOf([line], 'an environment') : [])),
  ]
  const named = new Set([
    ...[build, ...plugins].flatMap(({ configs = [] }) => configs),
    ...lines.flatMap((line) => [line, ...referencesOf(line.recipe)]).flatMap(({ scope }) => scope.config ?? []),
  ])
  return [...named].flatMap(lineage)
}
