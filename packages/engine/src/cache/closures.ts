import { randomUUID } from 'node:crypto'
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
const NAME_PATH = /(?<![\p{ID_Continue}$]|[^.]\.)[\p{ID_Start}$_][\p{ID_Continue}$]*(?:\??\.[\p{ID_Continue}$]+)*/gu

/** Digests what the functions close over, and so on through the functions found there. `sources` is the build's files. */
export function digestClosures(roots: readonly Code[], sources: { has(file: string): boolean }): ClosureDigest {
  const functions = new Set(roots)
  const digests: string[] = []
  let isLadingsAlone = true
  try {
    inspector ??= new Inspector()
    for (const fn of functions) {
      const { script, scopes, bound } = inspector.look(fn)
      const isLadings = script === undefined || script === inspector.ownScript
      const file = isLadings ? '' : inspector.fileOf(script)
      isLadingsAlone &&= isLadings
      if (file.startsWith('node:')) continue
      const seen = isLadings ? scopes.slice(0, scopes.length - inspector.ownDepth) : scopes
      const used = digestValue([bound, ...valuesNamedIn(fn, seen, isLadings ? 'lading' : originOf(file, sources))])
      digests.push(used.digest)
      isLadingsAlone &&= !used.holdsInstances
      for (const next of used.functions) functions.add(next)
    }
  } catch {
    // This Node has no inspector, or a value cannot be read. What cannot be compared counts as changed.
    return { digest: randomUUID(), isLadingsAlone: false }
  } finally {
    inspector?.release()
  }
  return { digest: digest(digests.join()), isLadingsAlone }
}

type Origin = 'lading' | 'build' | 'package'

function originOf(file: string, sources: { has(file: string): boolean }): Origin {
  return sources.has(file) ? 'build' : 'package'
}

function valuesNamedIn(fn: Code, scopes: readonly Scope[], origin: Origin): unknown[] {
  const paths = new Set(Function.prototype.toString.call(fn).match(NAME_PATH))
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
    return {
      script,
      scopes: scopes.filter(({ description }) => !/^(Global|Script)/.test(description)),
      bound: ['TargetFunction', 'BoundThis', 'BoundArgs', 'Target', 'Handler'].map((name) => this.fetch(slot(name))),
    }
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

  release(): void {
    this.tray.value = undefined
    this.post('Runtime.releaseObjectGroup', { objectGroup: 'closures' })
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
