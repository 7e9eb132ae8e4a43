import { resolve } from 'node:path'
import { BuildError, didYouMean } from '@lading/common'
import { type BuildDefinition, inLoadOrder, type Plugin, type Project, type ProjectOptions } from '../declare/build.ts'
import { type Config, lineage, ROOT, THIS_BUILD } from '../declare/scope.ts'
import type { Settings } from '../declare/setting.ts'
import { ConfigNames } from './config-names.ts'

export interface LoadedProject {
  readonly id: string
  /** Absolute. */
  readonly base: string
  /** In load order, with all that they require. */
  readonly plugins: readonly Plugin[]
  readonly configs: readonly Config[]
  readonly settings: Settings | undefined
  readonly dependsOn: readonly string[]
  readonly aggregate: readonly string[]
}

/** The build's projects by id: the root first, and last a stand-in for ThisBuild, so that keys can be read there. */
export class Projects {
  readonly configNames: ConfigNames
  private readonly byId = new Map<string, LoadedProject>()

  constructor(build: BuildDefinition, root: string, basePlugins: readonly Plugin[], companions: readonly Plugin[]) {
    this.configNames = new ConfigNames(build)
    const listed = [...new Set(build.projects)]
    const add = (id: string, options: ProjectOptions): void => {
      if (this.byId.has(id)) throw new BuildError(`Two projects are called ${id}.`, { remedy: 'Rename one of them.' })
      const plugins = inLoadOrder([...basePlugins, ...(options.plugins ?? [])], companions)
      const configs = [...plugins, build].flatMap(({ configs = [] }) => configs)
      this.byId.set(id, {
        id,
        base: resolve(root, options.base ?? id),
        plugins,
        configs: distinctConfigs(configs.map((config) => this.configNames.of(config))),
        settings: options.settings,
        dependsOn: idsOf(options.dependsOn ?? [], listed),
        aggregate: idsOf(options.aggregate ?? [], listed),
      })
    }
    add(ROOT, { ...build, base: '.', aggregate: build.aggregate ?? listed })
    for (const project of listed) add(project.id, project)
    add(THIS_BUILD, { base: '.' })
  }

  /** Without the stand-in for ThisBuild. */
  get all(): LoadedProject[] {
    return [...this.byId.values()].filter(({ id }) => id !== THIS_BUILD)
  }

  find(id: string): LoadedProject | undefined {
    return this.byId.get(id)
  }

  get(id: string): LoadedProject {
    const project = this.find(id)
    if (project) return project
    throw new BuildError(`There is no project ${id} in this build.`, {
      remedy: `${didYouMean(id, this.byId.keys())}Every subproject is listed in the build's "projects".`,
    })
  }

  /** The project, then all that it aggregates at any depth. */
  aggregatedBy(start: LoadedProject): LoadedProject[] {
    const found = new Set([start])
    for (const project of found) for (const id of project.aggregate) found.add(this.get(id))
    return [...found]
  }
}

function distinctConfigs(listed: readonly Config[]): Config[] {
  const configs = [...new Set(listed.flatMap((config) => lineage(config).toReversed()))]
  const names = configs.map(({ name }) => name.toLowerCase())
  const repeated = configs.find(({ name }, index) => names.indexOf(name.toLowerCase()) !== index)
  if (repeated) {
    throw new BuildError(`Two configurations are called ${repeated.name}.`, {
      remedy: 'Rename one. Case does not count, since each has a directory of that name.',
    })
  }
  return configs
}

function idsOf(projects: readonly Project[], listed: readonly Project[]): string[] {
  const unlisted = projects.find((project) => !listed.includes(project))
  if (unlisted) {
    throw new BuildError(`Project ${unlisted.id} is used but is not part of the build.`, {
      remedy: `Add it to the build's "projects".`,
    })
  }
  return projects.map(({ id }) => id)
}
