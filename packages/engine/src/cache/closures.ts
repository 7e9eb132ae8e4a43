import type { Runtime, Session } from 'node:inspector'
import { type Code, digest, digestValue, isModule } from './digest.ts'

// One helper can make many functions with the same text, as in `(script) => cached(from({}, () => run(script)))`.
// Only the variables that they close over tell them apart, and only V8's inspector can read those.

export interface ClosureDigest {
  readonly digest: string
  /** If so, an edit to the build or a new version of a package can change what the functions do. */
  readonly isLadingsAlone: boolean
}

type Variables = Readonly<Record<string, unknown>>

interface Scope {
  readonly description: string
  readonly object: Variables
}

/** A name that is not a property, with the properties that are read from it: `options`, `process.env.HOME`. */
const namePathPattern = (): RegExp =>
  /(?<![\p{ID_Continue}$]|[^.]\.)[\p{ID_Start}$_][\p{ID_Continue}$]*(?:\??\.[\p{ID_Continue}$]+)*/gu

/** What each function closed over when an invocation first came to it. */
export type SeenFunctions = WeakMap<Code, Seen>

interface Seen extends ClosureDigest {
  /** The functions among those values. */
  readonly functions: readonly Code[]
}

/**
 * Digests what the functions close over, and so on through the functions found there. `sources` is the build's files.
 * A helper counts as it was first `seen`, before any cached task called it. Otherwise a table that it fills on first use
 * would look like a change, depending on which other tasks were skipped.
 */
export function digestClosures(
  roots: readonly Code[],
  sources: { has(file: string): boolean },
  seen: SeenFunctions,
): ClosureDigest {
  const functions = new Set(roots)
  const rootCount = functions.size
  const found: Seen[] = []
  try {
    inspector ??= new Inspector()
    for (const fn of functions) {
      const known = seen.get(fn)
      const next = (found.length >= rootCount && known) || lookAt(fn, sources, inspector)
      if (!known) seen.set(fn, next)
      found.push(next)
      for (const further of next.functions) functions.add(further)
    }
  } catch {
    // This Node has no inspector, or a value cannot be read. What cannot be compared counts as changed.
    return { digest: digest(String(Math.random())), isLadingsAlone: false }
  }
  return {
    digest: digest(found.map((each) => each.digest).join()),
    isLadingsAlone: found.every((each) => each.isLadingsAlone),
  }
}

function lookAt(fn: Code, sources: { has(file: string): boolean }, inspector: Inspector): Seen {
  const { script, scopes, bound } = inspector.look(fn)
  const isLadings = script === undefined || script === inspector.ownScript
  const file = isLadings ? '' : inspector.fileOf(script)
  if (file.startsWith('node:')) return { digest: '', functions: [], isLadingsAlone: false }
  const visible = isLadings ? scopes.slice(0, scopes.length - inspector.ownDepth) : scopes
  const origin = isLadings ? 'lading' : sources.has(file) ? 'build' : 'package'
  const used = digestValue([bound, ...valuesNamedIn(fn, visible, origin)])
  return { digest: used.digest, functions: used.functions, isLadingsAlone: isLadings && !used.holdsInstances }
}

type Origin = 'lading' | 'build' | 'package'

function valuesNamedIn(fn: Code, scopes: readonly Scope[], origin: Origin): unknown[] {
  const paths = new Set(Function.prototype.toString.call(fn).match(namePathPattern()))
  return [...paths].flatMap((path) => {
    const [name = '', ...properties] = path.split(/\??\./)
    if (origin === 'build' && /^process\.env\./.test(path)) return [[path, process.env[properties[1] ?? '']]]
    const scope = scopes.find(({ object }) => Object.hasOwn(object, name))
    if (!scope) return []
    const value = narrow(scope.object[name], properties)
    // The top level of a package holds its caches and its other code, and its version stands for those.
    const isPackagesOwn = origin === 'package' && scope === scopes.at(-1) && Object(value) === value
    return isPackagesOwn ? [] : [[path, value]]
  })
}

/** `settings.port` depends on one field, and `fs.readFileSync` on one function. A method depends on its whole object. */
function narrow(start: unknown, properties: readonly string[]): unknown {
  let value = start
  for (const property of properties) {
    if (value === process.env) return process.env[property]
    if (typeof value !== 'object' || value === null) break
    if (!(property in value)) return undefined
    if (!Object.hasOwn(value, property)) break
    const field = (value as Variables)[property]
    if (typeof field === 'function' && /\bthis\b/.test(String(field)) && !isModule(value)) break
    value = field
  }
  return value
}

let inspector: Inspector | undefined

/** A session with this thread's own inspector. It opens no port, and each request is answered before it returns. */
class Inspector {
  readonly ownScript: string | undefined
  /** How many scopes lie around all of Lading's code. */
  readonly ownDepth: number
  private readonly session: Session
  private readonly files = new Map<string, string>()
  /** Values cross between this code and the inspector's handles through here. */
  private readonly tray: { value?: unknown } = {}
  private readonly trayId: string | undefined

  constructor() {
    this.session = new (process.getBuiltinModule('node:inspector').Session)()
    this.session.connect()
    Object.defineProperty(globalThis, '~lading', { value: this.tray, configurable: true })
    this.trayId = this.post<Answer>('Runtime.evaluate', { expression: 'this["~lading"]' }).result.objectId
    Reflect.deleteProperty(globalThis, '~lading')
    const { script, scopes } = this.look(digestClosures)
    this.ownScript = script
    this.ownDepth = scopes.length
  }

  /** The script is undefined for a native function, and for one that `bind` made, whose parts are then `bound`. */
  look(fn: Code): { script: string | undefined; scopes: Scope[]; bound: unknown[] } {
    this.tray.value = fn
    const { objectId } = this.callOnTray('function () { return this.value }', [])
    const { internalProperties = [] } = this.post<Runtime.GetPropertiesReturnType>('Runtime.getProperties', {
      objectId,
      ownProperties: true,
    })
    const slot = (name: string): Runtime.RemoteObject | undefined =>
      internalProperties.find((property) => property.name === `[[${name}]]`)?.value
    const script: string | undefined = slot('FunctionLocation')?.value.scriptId
    const scopes = script === undefined ? [] : Array.from(this.fetch(slot('Scopes')) as ArrayLike<Scope>)
    const bound = ['TargetFunction', 'BoundThis', 'BoundArgs', 'Target', 'Handler'].map((name) =>
      this.fetch(slot(name)),
    )
    this.tray.value = undefined
    this.post('Runtime.releaseObjectGroup', { objectGroup: 'closures' })
    return { script, scopes: scopes.filter(({ description }) => !/^(Global|Script)/.test(description)), bound }
  }

  /** Listing the scripts is slow, so it waits until a function that is not Lading's turns up. */
  fileOf(script: string): string {
    if (!this.files.has(script)) {
      this.session.on('Debugger.scriptParsed', ({ params: { scriptId, url } }) => {
        const { fileURLToPath } = process.getBuiltinModule('node:url')
        this.files.set(scriptId, url.startsWith('file:') ? fileURLToPath(url) : url)
      })
      this.post('Debugger.enable', {})
      this.post('Debugger.disable', {})
      this.session.removeAllListeners('Debugger.scriptParsed')
    }
    return this.files.get(script) ?? ''
  }

  private fetch(handle: Runtime.RemoteObject | undefined): unknown {
    if (handle?.objectId === undefined) return handle?.value
    this.callOnTray('function (value) { this.value = value }', [{ objectId: handle.objectId }])
    return this.tray.value
  }

  private callOnTray(functionDeclaration: string, args: Runtime.CallArgument[]): Runtime.RemoteObject {
    const call = { objectId: this.trayId, functionDeclaration, arguments: args, objectGroup: 'closures' }
    return this.post<Answer>('Runtime.callFunctionOn', call).result
  }

  private post<T>(method: string, params: object): T {
    let answer: { error: Error | null; result: unknown } | undefined
    this.session.post(method, params, (error, result) => {
      answer = { error, result }
    })
    if (!answer || answer.error) throw answer?.error ?? new Error(`The inspector did not answer ${method}.`)
    return answer.result as T
  }
}

type Answer = { result: Runtime.RemoteObject }
