import { join } from 'node:path'
import { didYouMean } from '@lading/common'
import type { BuildDefinition, Plugin } from './declare/build.ts'
import { baseDirectory, buildEnv, configuration, projectId, properties, target } from './declare/builtin-keys.ts'
import { computationOf } from './declare/computation.ts'
import { ROOT, THIS_BUILD } from './declare/scope.ts'
import { assignmentsOf, type Setting, type Settings } from './declare/setting.ts'
import { UsageError } from './errors.ts'
import { Definitions, labelOf, type Request } from './resolve/definitions.ts'
import type { GraphNode } from './resolve/graph.ts'
import { parseKeyPath } from './resolve/key-path.ts'
import { parseOverride } from './resolve/overrides.ts'
import { PluginCatalogue } from './resolve/plugin-catalogue.ts'
import { pluginLines } from './resolve/plugin-lines.ts'
import { type LoadedProject, Projects } from './resolve/projects.ts'
import { undefinedKeyProblem } from './resolve/resolution-errors.ts'
import { Resolver } from './resolve/resolver.ts'

export interface LoadOptions {
  /** The root project's directory, absolute. */
  readonly root: string
  /** Identifies this copy of Lading. Another one reruns every cached task. */
  readonly version: string
  /** The text of the build file and its imports, by path. */
  readonly sources?: ReadonlyMap<string, string>
  /** Whether what functions close over counts in fingerprints. Not for a host that shares changing state with its tasks. */
  readonly readsClosures?: boolean
  /** Plugins that every project has. */
  readonly basePlugins?: readonly Plugin[]
  /** Plugins that a project has as soon as it has all that they require. */
  readonly companions?: readonly Plugin[]
  /** The plugins that a build can import, by name, so that an error can say which one is missing. */
  readonly availablePlugins?: Readonly<Record<string, Plugin>>
  /** What to use in place of a name that another tool has. */
  readonly adviceOnName?: (name: string) => string | undefined
  /** The lines that each edition stands for. */
  readonly editions?: Readonly<Record<number, Settings>>
  readonly environment?: string | undefined
  readonly properties?: Readonly<Record<string, string>>
  /** The `key=value` of each `--set`. */
  readonly overrides?: readonly string[]
}

/** A loaded build: its projects and definitions, and the values of the settings asked for so far. */
export class Build {
  readonly definition: BuildDefinition
  readonly options: LoadOptions
  readonly projects: Projects
  readonly defaultProject: LoadedProject
  readonly definitions: Definitions
  readonly resolver: Resolver
  readonly settingValues = new Map<GraphNode, unknown>()

  static async load(definition: BuildDefinition, options: LoadOptions): Promise<Build> {
    const build = new Build(definition, options)
    for (const override of options.overrides ?? []) {
      build.definitions.add(await parseOverride(override, build.projects, build.definitions), '--set')
    }
    return build
  }

  private constructor(definition: BuildDefinition, options: LoadOptions) {
    this.definition = definition
    this.options = options
    this.projects = new Projects(definition, options.root, options.basePlugins ?? [], options.companions ?? [])
    const { defaultProject = ROOT } = definition
    this.defaultProject = this.projects.get(typeof defaultProject === 'string' ? defaultProject : defaultProject.id)
    this.definitions = new Definitions(
      this.projects,
      new PluginCatalogue(options.availablePlugins, options.companions, options.adviceOnName),
    )
    this.resolver = new Resolver(this.definitions, this.projects)
    for (const project of [...this.projects.all, this.projects.get(THIS_BUILD)]) this.addProject(project)
    this.addEnvironment()
  }

  /** What a key path means: the key in the named project, then in each that it aggregates, wherever it is defined. */
  select(text: string, otherWords: readonly string[] = []): [Request, ...Request[]] {
    const { project = this.defaultProject, ...rest } = parseKeyPath(text, this.projects, this.definitions, otherWords)
    const [first, ...others] = this.projects
      .aggregatedBy(project)
      .filter(({ configs }) => !rest.config || project.id === THIS_BUILD || configs.includes(rest.config))
      .map((aggregated) => ({ ...rest, project: aggregated }))
      .filter((request) => this.resolver.isDefined(request))
    if (first) return [first, ...others]

    const request = { ...rest, project }
    if (!this.resolver.isDefined(request)) throw new UsageError([undefinedKeyProblem(request, this.definitions)])
    const config = rest.config?.name ?? ''
    const plugin = this.definitions.catalogue.bringing(config, [project]) ?? `the plugin that brings ${config}`
    throw new UsageError(`${labelOf(request)} is not defined: project ${project.id} has no such configuration.`, {
      remedy: `Add ${plugin} to that project.`,
    })
  }

  /** Whether a request that `select` gave is in the very project that the key path means. */
  isOwn(text: string, request: Request): boolean {
    return request.project === (parseKeyPath(text, this.projects, this.definitions).project ?? this.defaultProject)
  }

  private addProject(project: LoadedProject): void {
    const { definitions } = this
    for (const line of assignmentsOf(this.engineSettings(project), 'Lading')) definitions.add(line, 'plugin', project)
    const { edition = 1 } = this.definition
    for (const { line, origin } of pluginLines(project.plugins, edition, this.options.editions?.[edition])) {
      definitions.add(line, 'plugin', project, origin)
    }
    for (const line of assignmentsOf(project.settings, `project ${project.id}`))
      definitions.add(line, 'project', project)
  }

  private engineSettings(project: LoadedProject): Setting[] {
    const firstInBase = this.projects.all.find(({ base }) => base === project.base)
    const sharesBase = firstInBase !== project && project.id !== THIS_BUILD
    return [
      baseDirectory.set(project.base),
      projectId.set(project.id),
      configuration.set(computationOf({ kind: 'configuration' })),
      buildEnv.set(this.options.environment ?? null),
      properties.set({ ...this.options.properties }),
      target.set(sharesBase ? join('target', 'projects', project.id) : 'target'),
    ]
  }

  private addEnvironment(): void {
    const { environment } = this.options
    if (environment === undefined) return
    const { environments = {} } = this.definition
    const known = Object.keys(environments)
    if (!known.includes(environment)) {
      throw new UsageError(`There is no environment named ${environment}.`, {
        remedy:
          known.length > 0
            ? `${didYouMean(environment, known)}This build has: ${known.join(', ')}.`
            : `This build has none. Declare it: defineBuild({ environments: { ${environment}: [] } }).`,
      })
    }
    for (const line of assignmentsOf(environments[environment], `environment ${environment}`)) {
      this.definitions.add(line, 'environment')
    }
  }
}
