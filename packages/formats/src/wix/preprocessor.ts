import { dirname, sep } from 'node:path'
import { BuildError } from '@lading/common'
import type { WixElement } from './element.ts'
import { unescapeLinkerVariables } from './text.ts'

type Node = WixElement | string

interface PreprocessorHost {
  /** Each is `Name=value`, or a bare name. */
  readonly defines: readonly string[]
  readonly system: Readonly<Record<string, string>>
  /** The nodes of the file that `from` includes. */
  include(path: string, from: string): { readonly file: string; readonly nodes: readonly Node[] }
  warn(message: string): void
}

const DEEPEST_INCLUDE = 50
const TOKEN = /\$\([^)]*\)|"[^"]*"|'[^']*'|[!~<>]=|[\w.]+|\S/g

/** Expands the variables, conditions and includes of a WiX source, and takes the escapes out of its text. */
export function preprocess(root: WixElement, source: string, host: PreprocessorHost): WixElement {
  const variables = new Map(host.defines.map(definitionIn))
  const required = new Set<string>()
  const files = [source]
  const current = (): string => files.at(-1) ?? source
  const refuse = (fault: string, remedy = 'Correct the WiX source.'): never => {
    throw new BuildError(`${current()}: ${fault}`, { remedy })
  }

  const lookUp = (reference: string): string | undefined => {
    const [, kind = 'var', name = ''] = /^(?:(var|env|sys)\.)?(.*)$/s.exec(reference.trim()) ?? []
    if (kind !== 'sys') return kind === 'env' ? process.env[name] : variables.get(name)
    return { ...host.system, SOURCEFILEPATH: current(), SOURCEFILEDIR: dirname(current()) + sep }[name]
  }
  const expand = (text: string): string =>
    text.replace(/\$\$|\$\(([^)]*)\)/g, (_, reference?: string) => {
      if (reference === undefined) return '$'
      const remedy = "Define it with <?define?> or candleOptions.append('-dName=value'). A plain $ is written $$."
      return lookUp(reference) ?? refuse(`$(${reference}) is not defined.`, remedy)
    })
  const finished = (text: string): string => (/[$!]/.test(text) ? unescapeLinkerVariables(expand(text)) : text)

  const instruction = (name: string, text: string): Node[] => {
    if (name === '?define') variables.set(...definitionIn(expand(text)))
    else if (name === '?undef') variables.delete(text.replace(/^var\./, ''))
    else if (name === '?warning') host.warn(`${current()}: ${expand(text)}`)
    else if (name === '?error') refuse(expand(text), 'Meet the condition that the source checks.')
    else if (name === '?include' || name === '?require') return included(unquoted(expand(text)), name === '?require')
    else if (/^\?(end)?foreach$/.test(name))
      refuse(`Lading does not know <${name}?>.`, "Write it out, or use msiWriter.set('wix').")
    else host.warn(`${current()}: Lading ignores <${name}?>.`)
    return []
  }
  const included = (path: string, isOnce: boolean): Node[] => {
    if (isOnce && required.has(path)) return []
    if (isOnce) required.add(path)
    if (files.length > DEEPEST_INCLUDE) refuse(`${path} includes itself.`)
    const { file, nodes } = host.include(path, current())
    files.push(file)
    const result = expandAll(
      nodes.flatMap((node) => (isElement(node) && node.name === 'Include' ? node.children : node)),
    )
    files.pop()
    return result
  }
  const holds = (name: string, text: string): boolean => {
    if (name === '?ifdef' || name === '?ifndef')
      return (lookUp(text.replace(/^\$\(|\)$/g, '')) !== undefined) === (name === '?ifdef')
    return name === '?else' || (evaluate(text, lookUp, expand) ?? refuse(`The condition ${text} cannot be read.`))
  }

  const expandAll = (nodes: readonly Node[]): Node[] => {
    const open: ('taken' | 'waiting' | 'past')[] = []
    const result = nodes.flatMap((node): Node | Node[] => {
      const isLive = open.every((state) => state === 'taken')
      if (!isElement(node)) return isLive ? finished(node) : []
      if (!node.name.startsWith('?')) return isLive ? expandElement(node) : []
      const [name, text] = [node.name, node.children.join('').trim()]
      if (name.startsWith('?if')) open.push(!isLive ? 'past' : holds(name, text) ? 'taken' : 'waiting')
      else if (/^\?(else|elseif|endif)$/.test(name)) {
        const state = open.pop() ?? refuse(`<${name}?> has no <?if?> in the same element.`)
        if (name !== '?endif') open.push(state !== 'waiting' ? 'past' : holds(name, text) ? 'taken' : 'waiting')
      } else if (isLive) return instruction(name, text)
      return []
    })
    return open.length === 0 ? result : refuse('An <?if?> has no <?endif?> in the same element.')
  }
  const expandElement = ({ name, attributes, children }: WixElement): WixElement => {
    const isPlain = !Object.values(attributes).some((value) => /[$!]/.test(value))
    const expanded = isPlain ? [] : Object.entries(attributes).map(([key, value]) => [key, finished(value)])
    return { name, attributes: isPlain ? attributes : Object.fromEntries(expanded), children: expandAll(children) }
  }
  return expandElement(root)
}

function isElement(node: Node): node is WixElement {
  return typeof node !== 'string'
}

function unquoted(text: string): string {
  return text.replace(/^(["'])(.*)\1$/s, '$2')
}

function definitionIn(text: string): [name: string, value: string] {
  const [name = '', ...value] = text.split('=')
  return [name.trim().replace(/^var\./, ''), unquoted(value.join('=').trim())]
}

const COMPARISONS: Readonly<Record<string, (a: string, b: string) => boolean>> = {
  '=': (a, b) => a === b,
  '!=': (a, b) => a !== b,
  '~=': (a, b) => a.toLowerCase() === b.toLowerCase(),
  '<': (a, b) => Number(a) < Number(b),
  '<=': (a, b) => Number(a) <= Number(b),
  '>': (a, b) => Number(a) > Number(b),
  '>=': (a, b) => Number(a) >= Number(b),
}

/** Undefined for a condition that is not well formed. A variable alone asks whether it is defined. */
function evaluate(
  condition: string,
  lookUp: (reference: string) => string | undefined,
  expand: (text: string) => string,
): boolean | undefined {
  const tokens = [...(condition.match(TOKEN) ?? [])]
  let isWellFormed = true
  const take = (word: string): boolean => tokens[0]?.toLowerCase() === word && tokens.shift() !== undefined
  const value = (): string | undefined => {
    const token = tokens.shift() ?? ''
    isWellFormed &&= /^[\w$"']/.test(token)
    return token.startsWith('$(') ? lookUp(token.slice(2, -1)) : expand(unquoted(token))
  }
  const term = (): boolean => {
    if (take('not')) return !term()
    if (take('(')) {
      const inner = either()
      isWellFormed &&= take(')')
      return inner
    }
    const [isVariable, left] = [tokens[0]?.startsWith('$('), value()]
    const compare = Object.hasOwn(COMPARISONS, tokens[0] ?? '') ? COMPARISONS[tokens.shift() ?? ''] : undefined
    if (compare) return compare(left ?? '', value() ?? '')
    return isVariable ? left !== undefined : left !== '0' && left !== ''
  }
  const both = (): boolean => {
    const first = term()
    return take('and') ? both() && first : first
  }
  const either = (): boolean => {
    const first = both()
    return take('or') ? either() || first : first
  }
  const result = either()
  return isWellFormed && tokens.length === 0 ? result : undefined
}
