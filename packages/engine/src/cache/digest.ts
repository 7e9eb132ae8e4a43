import { createHash } from 'node:crypto'

export function digest(data: string | Uint8Array): string {
  return createHash('sha256').update(data).digest('hex').slice(0, 32)
}

const BATCH = 64

export type Code = (...args: never[]) => unknown

interface ValueDigest {
  readonly digest: string
  /** Only their text is in the digest, which does not show what they close over. */
  readonly functions: readonly Code[]
  /** Whether it holds an instance of a class, whose methods are not in the digest. */
  readonly holdsInstances: boolean
}

/** A digest that differs whenever the value does, for the kinds of value that JSON would drop or confuse. */
export function digestValue(root: unknown): ValueDigest {
  const hash = createHash('sha256')
  const ancestors: unknown[] = []
  const instances = new Map<object, number>()
  const functions: Code[] = []
  let unhashed = ''

  const emit = (text: string): void => {
    unhashed += text
    if (unhashed.length < 1 << 14) return
    hash.update(unhashed)
    unhashed = ''
  }

  const write = (value: unknown): void => {
    if (isSmallJson(value, 2)) emit(`${JSON.stringify(value)},`)
    else if (typeof value === 'function') {
      functions.push(value as Code)
      emit(`function(${Function.prototype.toString.call(value)}),`)
    } else if (typeof value !== 'object' || value === null) emit(`${typeof value}(${String(value)}),`)
    else if (ancestors.includes(value)) emit(`^${ancestors.indexOf(value)},`)
    else if (instances.has(value)) emit(`#${instances.get(value)},`)
    else {
      ancestors.push(value)
      emit(Array.isArray(value) ? '(' : `${Object.prototype.toString.call(value)}(`)
      writeObject(value)
      emit(')')
      ancestors.pop()
    }
  }

  /** Tens of thousands of entries pass through here, and the native serializer is quickest on many at once. */
  const writeList = (list: readonly unknown[]): void => {
    for (let start = 0; start < list.length; start += BATCH) {
      const batch = Array.from(list.slice(start, start + BATCH))
      if (batch.every((item) => isSmallJson(item, 2))) emit(JSON.stringify(batch))
      else for (const item of batch) write(item)
    }
  }

  const writeObject = (value: object): void => {
    if (Array.isArray(value)) writeList(value)
    else if (value instanceof Map || value instanceof Set) for (const item of value) write(item)
    else if (ArrayBuffer.isView(value)) emit(digest(new Uint8Array(value.buffer, value.byteOffset, value.byteLength)))
    else if (value instanceof ArrayBuffer) emit(digest(new Uint8Array(value)))
    else if (value instanceof Date) emit(String(value.getTime()))
    else if (value instanceof RegExp || value instanceof URL || value instanceof URLSearchParams) emit(String(value))
    // A schema fills in its own fields as it is used.
    else if ('~standard' in value) emit('schema')
    else if (isPlainObject(value) || isModule(value) || '~computation' in value) write(Object.entries(value))
    else {
      // Instances point at each other freely, so each is written once. Their getters may do anything, and are not run.
      instances.set(value, instances.size)
      emit(textOf(value))
      write(Object.keys(value).map((name) => [name, Object.getOwnPropertyDescriptor(value, name)?.value]))
    }
  }

  write(root)
  return { digest: hash.update(unhashed).digest('hex'), functions, holdsInstances: instances.size > 0 }
}

/** It may show private fields. */
function textOf(instance: object): string {
  try {
    return `${instance.constructor?.name} ${instance.toString()}`
  } catch {
    return 'object'
  }
}

export function isModule(value: object): boolean {
  return '__esModule' in value || Object.prototype.toString.call(value) === '[object Module]'
}

function isPlainObject(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && Object.getPrototypeOf(value) === Object.prototype
}

function isSmallJson(value: unknown, depth: number): boolean {
  if (typeof value === 'string' || typeof value === 'boolean' || value === null || Number.isFinite(value)) return true
  if (depth === 0 || !isPlainObject(value)) return false
  for (const name in value) if (value[name] !== undefined && !isSmallJson(value[name], depth - 1)) return false
  return true
}
