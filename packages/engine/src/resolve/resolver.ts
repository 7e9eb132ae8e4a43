import { BuildError } from '@lading/common'
import { hasWideShortForm, isLadingsOwn } from '../declare/identity.ts'
import { choiceIn, type KeyReference, ONLY, partsOf, type Recipe } from '../declare/recipe.ts'
import { type Definition, type Definitions, labelOf, type Request } from './definitions.ts'
import { type GraphNode, type Site, TaskGraph } from './graph.ts'
import type { Projects } from './projects.ts'
import { cycleError, noPreviousError, taskInSettingError, undefinedKeyError } from './resolution-errors.ts'

/** A recursive step that yields its recursive calls, so that `drive` can run it on the heap. */
type Step<T> = Generator<Step<GraphNode>, T, GraphNode>

export interface Found {
  readonly id: number
  readonly request: Request
  readonly candidates: readonly Definition[]
  /** False while it has only been probed with `isDefined`. */
  wasRead: boolean
}

/** Turns requests into graph nodes. It evaluates nothing. */
export class Resolver {
  readonly graph = new TaskGraph()
  /** Each request met so far, with what it found. */
  readonly lookups = new Map<string, Found>()
  /** The definitions that some request has ended at or built on. */
  readonly used = new Set<Definition>()
  /** The dynamic nodes met so far. */
  readonly choices = new Set<GraphNode>()
  private readonly resolved = new Map<string, GraphNode>()
  private readonly open = new Map<string, Site>()
  private readonly recipeIds = new Map<Recipe, number>()
  private readonly definitions: Definitions
  private readonly projects: Projects

  constructor(definitions: Definitions, projects: Projects) {
    this.definitions = definitions
    this.projects = projects
  }

  resolve(request: Request, args: readonly string[] = []): GraphNode {
    return this.drive(this.requested(request, args))
  }

  /** Resolves what a dynamic node returned, as though its definition had named it. */
  resolveBranch(recipe: Recipe, site: Site): GraphNode {
    return this.drive(this.part(recipe, site))
  }

  /** Resolves a definition that a request found, whether or not it wins. */
  resolveCandidate({ request, candidates }: Found, definition: Definition): GraphNode {
    return this.drive(
      this.defined({ request, candidates, index: candidates.indexOf(definition), definition, args: [] }),
    )
  }

  isDefined(request: Request): boolean {
    return this.find(this.definitions.simplify(request)).candidates.length > 0
  }

  private drive(first: Step<GraphNode>): GraphNode {
    const stack = [first]
    let result: GraphNode | undefined
    try {
      for (let step = stack.at(-1); step; step = stack.at(-1)) {
        const next = step.next(result as GraphNode)
        if (next.done) {
          stack.pop()
          result = next.value
        } else stack.push(next.value)
      }
    } finally {
      this.open.clear()
    }
    return result as GraphNode
  }

  private find(request: Request): Found {
    const { key, project, config, task, inherited } = request
    const id = `${key.id}\0${project.id}\0${config?.name}\0${task?.id}\0${inherited}`
    const found = this.lookups.get(id) ?? {
      id: this.lookups.size,
      request,
      wasRead: false,
      candidates: this.definitions.lookup(request),
    }
    this.lookups.set(id, found)
    return found
  }

  private *requested(asked: Request, args: readonly string[], asker?: Site): Step<GraphNode> {
    const request = this.definitions.simplify(asked)
    const found = this.find(request)
    found.wasRead = true
    const { candidates } = found
    const [definition] = candidates
    if (!definition) throw undefinedKeyError(request, this.definitions, asker)
    return yield this.defined({ request, candidates, index: 0, definition, args })
  }

  private *defined(site: Site): Step<GraphNode> {
    const id = `${this.find(site.request).id} ${site.index} ${JSON.stringify(site.args)}`
    const known = this.resolved.get(id)
    if (known) return known
    if (this.open.has(id)) {
      const sites = [...this.open.values()].slice([...this.open.keys()].indexOf(id))
      throw cycleError(sites, this.definitions)
    }
    this.open.set(id, site)
    this.used.add(site.definition)
    const node = yield this.node(site.definition.recipe, site, false)
    this.open.delete(id)
    this.resolved.set(id, node)
    return node
  }

  private *part(recipe: Recipe, site: Site): Step<GraphNode> {
    if (recipe.kind === 'key' && recipe.asksIfReplaced) {
      const { candidates } = this.find(this.definitions.simplify(this.bind(recipe, site)))
      if (recipe.asksIfReplaced === 'at all') {
        const isTouched = candidates.some(({ origin }) => !origin || (origin.plugin && !isLadingsOwn(origin.plugin)))
        return yield this.node(isTouched ? YES : NO, site, true)
      }
      // An edition's line is the default too.
      const sets = candidates.filter(({ operation, origin }) => operation === 'set' && (!origin || origin.plugin))
      return yield this.node(sets.length > 1 ? YES : NO, site, true)
    }
    if (recipe.kind === 'key') return yield this.referenced(recipe, this.bind(recipe, site), site)
    if (recipe.kind !== 'previous') return yield this.node(recipe, site, true)

    if (recipe.key.id !== site.definition.key.id) {
      throw new BuildError(`${recipe.key.name}.previous is used in the definition of ${labelOf(site.request)}.`, {
        at: this.definitions.placeOf(site.definition),
        remedy: `It only has a meaning in a definition of ${recipe.key.name}. Depend on the key itself.`,
      })
    }
    const definition = site.candidates[site.index + 1]
    if (definition) return yield this.defined({ ...site, index: site.index + 1, definition })
    if (recipe.optional) return yield this.node(EMPTY_LIST, site, true)
    throw noPreviousError(site, this.definitions)
  }

  /** The second scope rule: axes that the reference leaves open follow what was asked for. */
  private bind({ key, scope }: KeyReference, { request, definition }: Site): Request {
    const isInherited = scope.config === undefined && request.config !== null
    return {
      key,
      project: scope.project === undefined ? request.project : this.projects.get(scope.project),
      config: scope.config === undefined ? request.config : scope.config && this.projects.configNames.of(scope.config),
      task: scope.task === 'asked' ? request.task : (scope.task ?? definition.key),
      ...(isInherited && hasWideShortForm(key) && { inherited: true }),
    }
  }

  private referenced(reference: KeyReference, request: Request, site: Site): Step<GraphNode> {
    if (site.definition.key.kind === 'setting' && request.key.kind !== 'setting') {
      throw taskInSettingError(site, request, this.definitions)
    }
    return this.requested(request, reference.args ?? (request.key.kind === 'input' ? site.args : []), site)
  }

  private *node(recipe: Recipe, site: Site, nested: boolean): Step<GraphNode> {
    const deps = new Map<string, GraphNode>()
    if (recipe.kind === 'key' || recipe.kind === 'previous') deps.set(ONLY, yield this.part(recipe, site))
    for (const [name, part] of Object.entries(partsOf(recipe))) deps.set(name, yield this.part(part, site))
    if (recipe.kind === 'dependencies') {
      for (const id of site.request.project.dependsOn) {
        const request = { ...this.bind(recipe.reference, site), project: this.projects.get(id) }
        if (this.isDefined(request)) deps.set(id, yield this.referenced(recipe.reference, request, site))
      }
    }
    const node = this.graph.intern(this.identityOf(recipe, site, deps, nested), { recipe, deps, site, nested })
    if (choiceIn(recipe)) this.choices.add(node)
    return node
  }

  private identityOf(recipe: Recipe, site: Site, deps: ReadonlyMap<string, GraphNode>, nested: boolean): string {
    if (nested && !this.recipeIds.has(recipe)) this.recipeIds.set(recipe, this.recipeIds.size)
    const parts = [site.definition.serial, nested ? this.recipeIds.get(recipe) : '', JSON.stringify(site.args)]
    // What a dynamic node depends on is not known yet, so it is shared only within one scope.
    if (choiceIn(recipe)) parts.push(this.find(site.request).id)
    if (recipe.kind === 'configuration') parts.push(site.request.config?.name)
    for (const dep of deps.values()) parts.push(dep.id)
    return parts.join(' ')
  }
}

const EMPTY_LIST: Recipe = { kind: 'value', value: [] }
const YES: Recipe = { kind: 'value', value: true }
const NO: Recipe = { kind: 'value', value: false }
