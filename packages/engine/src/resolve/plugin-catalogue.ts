import { inLoadOrder, type Plugin } from '../declare/build.ts'
import { answersTo, type Config, fold } from '../declare/scope.ts'
import { type Assignment, assignmentsOf } from '../declare/setting.ts'
import type { LoadedProject } from './projects.ts'

/** The plugins that a build could load, by the names that it would import. Answers read `A or B`. */
export class PluginCatalogue {
  readonly adviceOnName: (name: string) => string | undefined
  private readonly plugins: Readonly<Record<string, Plugin>>
  private readonly companions: readonly Plugin[]

  constructor(
    plugins: Readonly<Record<string, Plugin>> = {},
    companions: readonly Plugin[] = [],
    adviceOnName: (name: string) => string | undefined = () => undefined,
  ) {
    this.adviceOnName = adviceOnName
    this.companions = companions
    this.plugins = plugins
  }

  bringing(config: string, projects: readonly LoadedProject[]): string | undefined {
    return this.missing(projects, ({ configs = [] }) => configs.some((known) => answersTo(known, config)))
  }

  defining(
    key: { readonly name: string; readonly id?: string },
    projects: readonly LoadedProject[],
    lineage?: readonly Config[],
  ): string | undefined {
    const defines = ({ key: { id, name, options }, scope: { config }, operation }: Assignment): boolean =>
      operation === 'set' &&
      (key.id ? id === key.id : fold(name) === fold(key.name) && !options.hidden) &&
      (!lineage || !config || lineage.some(({ name }) => name === config.name))
    return this.missing(projects, ({ name, settings }) => assignmentsOf(settings, name).some(defines))
  }

  /** Those that would bring it, without any that only do so by requiring another of them. */
  private missing(projects: readonly LoadedProject[], has: (plugin: Plugin) => boolean): string | undefined {
    const loaded = new Set(projects.flatMap(({ plugins }) => plugins))
    const fitting = Object.entries(this.plugins)
      .map(([name, plugin]) => ({
        name,
        plugin,
        brings: inLoadOrder([plugin], this.companions).filter((one) => !loaded.has(one)),
      }))
      .filter(({ brings }) => brings.some(has))
    const least = fitting
      .filter((one) => !fitting.some((other) => other.plugin !== one.plugin && one.brings.includes(other.plugin)))
      .sort((a, b) => a.brings.length - b.brings.length)
    return least.map(({ name }) => name).join(' or ') || undefined
  }
}
