import { BuildError } from '@lading/common'
import { isBuiltInKey, isNewcomer } from '../declare/identity.ts'
import type { KeyInfo } from '../declare/key.ts'
import { formatFrame, userFrameOf } from '../declare/position.ts'
import { referencesOf } from '../declare/recipe.ts'
import { type Config, fold, formatKeyPath, type KeyIdentity, lineage, ROOT, THIS_BUILD } from '../declare/scope.ts'
import type { Assignment } from '../declare/setting.ts'
import type { PluginCatalogue } from './plugin-catalogue.ts'
import type { Origin } from './plugin-lines.ts'
import type { LoadedProject, Projects } from './projects.ts'

/** Where a definition comes from, the strongest first. */
const SOURCES = ['--set', 'environment', 'project', 'ThisBuild', 'plugin'] as const
export type Source = (typeof SOURCES)[number]

/** An assignment at its place in the build. A plugin's assignment gives one definition in each project. */
export interface Definition extends Assignment {
  readonly serial: number
  readonly source: Source
  /** The project that it applies to, or null for all. */
  readonly appliesTo: string | null
  /** The project against whose base its paths are resolved. */
  readonly owner: LoadedProject
  readonly origin: Origin | undefined
}

/** A key in a complete scope. */
export interface Request {
  readonly key: KeyInfo
  readonly project: LoadedProject
  readonly config: Config | null
  readonly task: KeyIdentity | null
  /** Set when a dependency only took `config` over from its dependent, and the key's short form holds there too. */
  readonly inherited?: boolean
}

export function labelOf({ key, project, config, task }: Request): string {
  return formatKeyPath(key.name, { project: project.id, config, ...(task && { task }) })
}

/** Every definition in the build, and the first scope rule: which of them a request finds, in what order. */
export class Definitions {
  readonly all: Definition[] = []
  /** Every key that the build defines or names. */
  readonly keys = new Map<string, KeyInfo>()
  /** The same, with each declaration of a key that has several. */
  readonly declarations = new Set<KeyInfo>()
  readonly catalogue: PluginCatalogue
  private readonly bySlot = new Map<string, Definition[]>()
  private readonly taskScoped = new Set<string>()
  private readonly passingTaskOn = new Set<string>()
  private readonly projects: Projects

  constructor(projects: Projects, catalogue: PluginCatalogue) {
    this.catalogue = catalogue
    this.projects = projects
  }

  /** `writtenIn` is the project whose settings or plugins hold the line; the environment and `--set` have none. */
  add(assignment: Assignment, given: Source, writtenIn?: LoadedProject, origin?: Origin): void {
    const { key, scope: written } = assignment
    const scope = written.config ? { ...written, config: this.projects.configNames.of(written.config) } : written
    const projectId = scope.project ?? writtenIn?.id
    const everywhere = scope.project === THIS_BUILD || projectId === undefined
    const definition: Definition = {
      ...assignment,
      scope,
      serial: this.all.length,
      source: given === 'project' && everywhere ? 'ThisBuild' : given,
      appliesTo: everywhere ? null : projectId,
      owner: this.projects.get(everywhere ? ROOT : projectId),
      origin,
    }
    if (given !== 'plugin') this.refuseReadOnly(definition)
    this.all.push(definition)

    const task = scope.task === 'asked' ? undefined : scope.task
    const slot = slotOf(key, scope.config ?? null, task ?? null, definition.appliesTo)
    const inSlot = this.bySlot.get(slot) ?? []
    this.bySlot.set(slot, inSlot)
    // A plugin that several projects load must not make its build-wide lines count twice.
    if (!origin || !inSlot.some(({ recipe }) => recipe === assignment.recipe)) inSlot.push(definition)

    this.note(key)
    if (task) this.taskScoped.add(key.id + task.id)
    for (const reference of referencesOf(assignment.recipe)) {
      this.note(reference.key)
      if (reference.scope.task === 'asked') this.passingTaskOn.add(key.id)
    }
  }

  /** The keys that a person is shown: those that are defined, are not hidden, and answer to their names. */
  get listedKeys(): KeyInfo[] {
    const taken = new Set([...this.keys.values()].flatMap((key) => (isBuiltInKey(key) ? [] : [fold(key.name)])))
    const defined = [...new Map(this.all.map(({ key }) => [key.id, key])).values()]
    return defined.filter((key) => !key.options.hidden && !(isNewcomer(key) && taken.has(fold(key.name))))
  }

  /** The definitions that share a key, a scope and a project, in the order written. */
  get slots(): Iterable<readonly Definition[]> {
    return this.bySlot.values()
  }

  /** Drops a task axis that cannot matter, so that a key with many dependents is resolved once and not once for each. */
  simplify(request: Request): Request {
    const { key, task } = request
    const matters = task === null || this.taskScoped.has(key.id + task.id) || this.passingTaskOn.has(key.id)
    return matters ? request : { ...request, task: null }
  }

  /** The first wins; `append` and `update` build on the one after them. */
  lookup(request: Request): Definition[] {
    const seesNoConfig = request.config === null || request.inherited === true
    return this.scopesOf(request)
      .flatMap(({ key, config, task, project }) =>
        [
          ...(this.bySlot.get(slotOf(key, config, task, project.id)) ?? []),
          ...(this.bySlot.get(slotOf(key, config, task, null)) ?? []),
        ].sort((a, b) => SOURCES.indexOf(a.source) - SOURCES.indexOf(b.source) || b.serial - a.serial),
      )
      .filter(({ scope }) => scope.config !== null || seesNoConfig)
      .sort((a, b) => Number(a.isLastResort ?? false) - Number(b.isLastResort ?? false))
  }

  /** Its `lookupOrder`, less the scopes of a task that the asked configuration has replaced with one of its own. */
  scopesOf(request: Request): Request[] {
    const { task, project } = request
    const order = lookupOrder(request)
    if (task === null) return order
    const defaultsIn = (config: Config): Definition[] =>
      (this.bySlot.get(slotOf(task, config, null, project.id)) ?? []).filter(({ source }) => source === 'plugin')
    const own = lineage(request.config).find((config) => defaultsIn(config).some(({ standsAlone }) => standsAlone))
    const replaced = lineage(own ?? null).filter((config) => config !== own && defaultsIn(config).length > 0)
    return order.filter((scope) => !(scope.task && scope.config && replaced.includes(scope.config)))
  }

  /** `build.config.ts:12`, or for a line that has no file of the user's, what brought it. */
  placeOf(definition: Definition): string {
    if (definition.source === '--set') return '--set'
    const frame = userFrameOf(definition.position)
    if (frame) return formatFrame(frame, this.projects.get(ROOT).base)
    return definition.origin?.label ?? 'Lading'
  }

  private note(key: KeyInfo): void {
    this.keys.set(key.id, key)
    this.declarations.add(key)
  }

  private refuseReadOnly(definition: Definition): void {
    const { name, options } = definition.key
    if (options.readOnly)
      throw new BuildError(`${name} cannot be set.`, { at: this.placeOf(definition), remedy: options.readOnly })
  }
}

/** The scopes that a request tries: each configuration of its lineage and then none, with its task and then without. */
function lookupOrder(request: Request): Request[] {
  const tasks = request.task ? [request.task, null] : [null]
  return [...lineage(request.config), null].flatMap((config) => tasks.map((task) => ({ ...request, config, task })))
}

/** The scope as the definition wrote it. */
export function writtenPath({ key, scope, appliesTo, source }: Definition): string {
  return formatKeyPath(key.name, { ...scope, project: source === 'ThisBuild' ? THIS_BUILD : (appliesTo ?? ROOT) })
}

function slotOf(key: KeyIdentity, config: Config | null, task: KeyIdentity | null, project: string | null): string {
  return `${key.id}\0${config?.name ?? ''}\0${task?.id ?? ''}\0${project ?? ''}`
}

export function isUsers(definition: Definition): boolean {
  return definition.source !== 'plugin' || userFrameOf(definition.position) !== undefined
}
