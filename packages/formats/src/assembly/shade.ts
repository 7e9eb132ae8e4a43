import picomatch from 'picomatch'
import { rewriteTexts } from '../jvm/class-file.ts'
import { relocateLog4jPlugins } from './log4j.ts'
import { type Strategy, unversioned } from './rules.ts'
import { asLatin1 } from './text-merges.ts'
import type { ShadeRule } from './types.ts'

/** A class in a descriptor or a signature. Matching from the left, it never starts inside another name. */
const DESCRIBED_CLASS = /L([^;<>.:()[ ]+)(?=[;<])/g
const DOTTED_NAME = /[\w$\x80-\xff]+(\.[\w$\x80-\xff]+)+/g
const SERVICE_FILE = /^(META-INF\/(?:services|sisu|annotations|spring|dubbo(?:\/internal)?|micronaut)\/)(.+)$/
const TEXT_FILE = /\.(properties|xml|conf|json|ya?ml|txt|handlers|providers)$/
/** Files that hold nothing but the names of classes, also of those that the jar lacks. */
const LISTS: readonly Strategy[] = ['services', 'propertyLists']

/** The rules that apply in one jar. */
export class Shading {
  readonly #rules: readonly ShadeRule[]
  readonly #used: Set<ShadeRule>

  /** `used` gathers the rules that move a file. */
  constructor(rules: readonly ShadeRule[], jar: string, used: Set<ShadeRule>) {
    this.#rules = rules.filter(({ jars }) => jars === undefined || picomatch([...jars])(jar)).toReversed()
    this.#used = used
  }

  get isIdle(): boolean {
    return this.#rules.length === 0
  }

  className(name: string): string {
    return this.#move(name, '.')
  }

  path(path: string): string {
    const plain = unversioned(path)
    const [, folder, service] = SERVICE_FILE.exec(plain) ?? []
    if (folder && service)
      return (
        folder +
        service
          .split('/')
          .map((part) => this.className(part))
          .join('/')
      )
    const rule = this.#ruleFor(plain.replace(/\.class$/, ''), '/', (name) => name)
    if (!rule) return path
    this.#used.add(rule)
    return path.slice(0, -plain.length) + rule.to.replaceAll('.', '/') + plain.slice(rule.from.length)
  }

  /** Gives the same bytes where nothing changes. `movedClasses` are dotted, as they were called. */
  async content(
    {
      path,
      jar,
      strategy,
      movedClasses,
    }: { path: string; jar: string; strategy: Strategy; movedClasses: ReadonlySet<string> },
    read: () => Promise<Uint8Array>,
  ): Promise<Uint8Array | null> {
    const dotted = (name: string): string => this.#move(name, '.', asLatin1)
    const isList = LISTS.includes(strategy)
    if (!path.endsWith('.class') && strategy !== 'log4jPlugins' && !isList && !TEXT_FILE.test(path)) return null
    const bytes = await read()
    if (path.endsWith('.class')) {
      // Some libraries carry files that are only named like classes.
      const isClass = bytes[0] === 0xca && bytes[1] === 0xfe
      const changed = isClass ? rewriteTexts(bytes, `${path} in ${jar}`, (text) => this.#constant(text)) : bytes
      return changed === bytes ? null : changed
    }
    if (strategy === 'log4jPlugins') return relocateLog4jPlugins({ jar, content: bytes }, dotted)
    // Elsewhere, a name like a package's is as likely to be a setting's, so only the names of classes change.
    const text = Buffer.from(bytes).toString('latin1')
    const changed = text.replace(DOTTED_NAME, (name) => (isList || movedClasses.has(name) ? dotted(name) : name))
    return changed === text ? null : Buffer.from(changed, 'latin1')
  }

  /** A name, a descriptor, a signature, or a string that starts with a class's name or a resource's path. */
  #constant(text: string): string {
    const slashed = (name: string): string => this.#move(name, '/', asLatin1)
    if (text.includes(';')) {
      const described = text.replace(DESCRIBED_CLASS, (_, name) => `L${slashed(name)}`)
      if (described !== text) return described
    }
    const [, start = '', name = ''] = /^(\/|\[+L|classpath\*?:\/?)?(.*)$/s.exec(text) ?? []
    const [, folder, service] = SERVICE_FILE.exec(name) ?? []
    if (folder && service) return start + folder + this.#move(service, '.', asLatin1)
    const moved = slashed(name)
    return start + (moved === name ? this.#move(name, '.', asLatin1) : moved)
  }

  #move(name: string, separator: string, encode = (text: string) => text): string {
    const rule = this.#ruleFor(name, separator, encode)
    return rule ? encode(rule.to).replaceAll('.', separator) + name.slice(encode(rule.from).length) : name
  }

  #ruleFor(name: string, separator: string, encode: (text: string) => string): ShadeRule | undefined {
    const follows = (dotted: string): string | undefined => {
      if (name.charCodeAt(0) !== dotted.charCodeAt(0) && dotted.charCodeAt(0) < 0x80) return undefined
      const start = encode(dotted).replaceAll('.', separator)
      return name.startsWith(start) ? name.charAt(start.length) : undefined
    }
    return this.#rules.find(({ from, exclude = [] }) => {
      const next = follows(from)
      // A single word by itself may be the name of a field or a method.
      const isCovered = next === separator || (next === '' && from.includes('.'))
      return isCovered && !exclude.some((kept) => ['', separator, '$', '.', ';'].includes(follows(kept) ?? '?'))
    })
  }
}
