import { BuildError } from '@lading/common'
import type { MergeCandidate } from './types.ts'

// Text is handled as Latin-1, one character a byte, so that whatever encoding it has comes out as it went in.

type Merge = (candidates: readonly MergeCandidate[]) => Uint8Array

const HOCON_STRING_OR_COMMENT = /"""[\s\S]*?"""+|"(?:\\.|[^"\\\n])*"|(?:#|\/\/)[^\n]*/g
/** In Groovy's extension descriptors, these hold one value. */
const SINGLE_VALUED = ['moduleName', 'moduleVersion']

export const concat: Merge = (candidates) =>
  // In a properties file, a backslash at the very end would join the next file's first line to it.
  bytesOf(candidates.map((candidate) => textOf(candidate).replace(/\\\r?\n$/, '$&\n')))

export const distinctLines: Merge = (candidates) => linesToBytes(new Set(candidates.flatMap(linesOf)))

/** Class names, one a line, with `#` comments. */
export const services: Merge = (candidates) => {
  const names = candidates.flatMap(linesOf).map((line) => trim(line.replace(/#.*/s, '')))
  return linesToBytes(new Set(names.filter((name) => name !== '')))
}

/** In HOCON the later value wins, and on a classpath the earlier file. Braces round a whole file cannot be repeated. */
export const hocon: Merge = (candidates) =>
  bytesOf(
    candidates
      .toReversed()
      .map((candidate) => `# From ${asLatin1(candidate.jar)}\n${withoutRootBraces(textOf(candidate))}`),
  )

/** Properties whose values are lists with commas, such as spring.factories. */
export const propertyLists: Merge = (candidates) => {
  const lists = new Map<string, Set<string>>()
  for (const [key, value] of candidates.flatMap((candidate) => [...propertiesOf(candidate)])) {
    if (lists.has(key) && SINGLE_VALUED.includes(key)) continue
    const items = value.split(',').map(trim)
    lists.set(key, new Set([...(lists.get(key) ?? []), ...items.filter((item) => item !== '')]))
  }
  return linesToBytes([...lists].map(([key, items]) => `${key}=${[...items].join(',')}`))
}

/** For each key the first value, as a reader of every copy on a classpath would take it. */
export const properties: Merge = (candidates) => firstValues(candidates.map(propertiesOf))

/** MicroProfile Config lets the copy with the highest `config_ordinal` win. */
export const rankedProperties: Merge = (candidates) => {
  const rank = (copy: Map<string, string>): number =>
    Number(copy.get('config_ordinal') ?? copy.get('configuration.ordinal') ?? 100)
  return firstValues(candidates.map(propertiesOf).sort((a, b) => rank(b) - rank(a)))
}

/** Clojure's data_readers: one map from tags to functions. */
export const dataReaders: Merge = (candidates) => {
  const readers = new Map<string, string>()
  for (const candidate of candidates) {
    const forms = formsOfMap(candidate)
    for (let at = 0; at < forms.length; at += 2)
      if (!readers.has(forms[at] as string)) readers.set(forms[at] as string, forms[at + 1] as string)
  }
  return linesToBytes(['{', ...[...readers].map((pair) => ` ${pair.join(' ')}`), '}'])
}

/** HK2's descriptors, which an empty line separates. */
export const paragraphs: Merge = (candidates) => bytesOf(candidates.map((candidate) => `${textOf(candidate)}\n`))

/** The children of every root element, in the first copy's root. */
export const xmlChildren: Merge = (candidates) =>
  joinElements(candidates, (text) => /<([\w:.-]+)[\s>/]/.exec(text)?.[1] ?? '')

/** Plexus's components.xml, where the list lies one level down. */
export const plexusComponents: Merge = (candidates) => joinElements(candidates, () => 'components')

function joinElements(candidates: readonly MergeCandidate[], listIn: (text: string) => string): Uint8Array {
  const copies = candidates.flatMap((candidate) => {
    const text = textOf(candidate)
    const markup = text.replace(/<!--[\s\S]*?-->/g, (comment) => ' '.repeat(comment.length))
    const name = listIn(markup)
    const opening = new RegExp(`<${name}(\\s[^>]*)?>`).exec(markup)
    const end = markup.lastIndexOf(`</${name}`)
    if (!opening || end < 0) return []
    return { text, end, opening, children: text.slice(opening.index + opening[0].length, end) }
  })
  const [first] = copies
  if (!first) return bytesOf(candidates.slice(0, 1).map(textOf))
  // The others' children may use prefixes that only their own roots declare.
  const declared = copies.flatMap(({ opening }) => opening[0].match(/\sxmlns:[\w.-]+\s*=\s*("[^"]*"|'[^']*')/g) ?? [])
  const byPrefix = new Map(declared.map((each) => [each.replace(/\s*=.*/s, '').trim(), each]))
  const added = [...byPrefix].flatMap(([prefix, each]) =>
    new RegExp(`\\s${prefix}\\s*=`).test(first.opening[0]) ? [] : each,
  )
  const start = first.text.slice(0, first.opening.index + first.opening[0].length - 1)
  return bytesOf([
    start,
    ...added,
    '>',
    ...new Set(copies.map(({ children }) => children)),
    first.text.slice(first.end),
  ])
}

function firstValues(copies: readonly Map<string, string>[]): Uint8Array {
  const values = new Map<string, string>()
  for (const [key, value] of copies.flatMap((copy) => [...copy])) if (!values.has(key)) values.set(key, value)
  return linesToBytes([...values].map(([key, value]) => `${key}=${value.replace(/^[ \t\f]+/, '')}`))
}

/** The keys and values, of which each is a symbol or a reader conditional such as `#?(:clj a :cljs b)`. */
function formsOfMap(candidate: MergeCandidate): string[] {
  const text = textOf(candidate).replace(/;.*/g, '')
  const inside = /^[ \t\r\n,]*(?:\{(.*)\}[ \t\r\n,]*)?$/s.exec(text)
  const forms = (inside?.[1]?.match(/(#_ *)?(#\?\([^()]*\)|[^ \t\r\n,]+)/g) ?? []).filter(
    (form) => !form.startsWith('#_'),
  )
  if (inside && forms.length % 2 === 0 && !forms.some((form) => /^#\?@|[{}]/.test(form))) return forms
  throw new BuildError(`The data readers in ${candidate.jar} are not a plain map, so they cannot be merged.`, {
    remedy: "Merge them with a function in assemblyMergeStrategy, for the glob 'data_readers.*'.",
  })
}

function withoutRootBraces(text: string): string {
  const structure = text.replace(HOCON_STRING_OR_COMMENT, (token) =>
    (token[0] === '"' ? '"' : ' ').repeat(token.length),
  )
  if (!/^\s*\{/.test(structure)) return text
  const [open, close] = [structure.indexOf('{'), structure.lastIndexOf('}')]
  return close < 0 ? text : text.slice(0, open) + text.slice(open + 1, close) + text.slice(close + 1)
}

/** Keys and values with their escapes left in. */
function propertiesOf(candidate: MergeCandidate): Map<string, string> {
  const properties = new Map<string, string>()
  let pending: string | undefined
  for (const line of [...linesOf(candidate), ''].map((each) => each.replace(/^[ \t\f]+/, ''))) {
    if (pending === undefined && /^([#!]|$)/.test(line)) continue
    const whole = (pending ?? '') + line
    const continues = /(?<!\\)(\\\\)*\\$/.test(line)
    pending = continues ? whole.slice(0, -1) : undefined
    const [, key, value = ''] = /^((?:\\.|[^\\=: \t\f])+)[ \t\f]*[=:]?(.*)$/s.exec(whole) ?? []
    if (!continues && key !== undefined) properties.set(key, value)
  }
  return properties
}

/** Without a byte-order mark, which is only harmless at the start of a file, and with a last line break. */
function textOf({ content }: MergeCandidate): string {
  const text = Buffer.from(content)
    .toString('latin1')
    .replace(/^\xef\xbb\xbf/, '')
  return text === '' || text.endsWith('\n') ? text : `${text}\n`
}

function linesOf(candidate: MergeCandidate): string[] {
  return textOf(candidate)
    .split(/\r\n|\r|\n/)
    .slice(0, -1)
}

/** `String.trim` would take the byte 0xA0 off the end of a UTF-8 character. */
function trim(text: string): string {
  return text.replace(/^[ \t\f]+|[ \t\f]+$/g, '')
}

export function asLatin1(text: string): string {
  return Buffer.from(text).toString('latin1')
}

function linesToBytes(lines: Iterable<string>): Uint8Array {
  return bytesOf([...lines].map((line) => `${line}\n`))
}

function bytesOf(texts: readonly string[]): Uint8Array {
  return Buffer.from(texts.join(''), 'latin1')
}
