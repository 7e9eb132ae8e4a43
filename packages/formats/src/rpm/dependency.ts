export interface Dependency {
  readonly name: string
  readonly flags: number
  readonly version: string
}

const COMPARISONS: Readonly<Record<string, number>> = { '<': 2, '>': 4, '=': 8, '<=': 10, '>=': 12 }
const NAME = String.raw`[\w/][^\s<>=,()]*(?:\([^\s()]*\))*`
const VERSION = String.raw`(?:\d+:)?[\w.+~^]+(?:-[\w.+~^]+)?`
const SIMPLE = new RegExp(`^(${NAME})(?: *([<>]=?|=) *(${VERSION}))?$`)
/** Inside a boolean dependency, rpm finds the comparison only between spaces. */
const OPERAND = `${NAME}(?: +(?:[<>]=?|=) +${VERSION})?`
const CHAINS = ['and', 'or', 'with'].map((operator) => `(?: +${operator} +${OPERAND})+`).join('|')
const PAIRS = ` +without +${OPERAND}| +(?:if|unless) +${OPERAND}(?: +else +${OPERAND})?`
const INNERMOST_GROUP = new RegExp(String.raw`(?<=^|[ (])\( *${OPERAND}(?:${CHAINS}|${PAIRS})? *\)`)

/** Whether it is `name`, `name >= version`, or a boolean dependency in parentheses. */
export function isRpmDependency(text: string): boolean {
  if (!text.startsWith('(')) return SIMPLE.test(text)
  let rest = text
  while (INNERMOST_GROUP.test(rest)) rest = rest.replace(INNERMOST_GROUP, 'x')
  return rest === 'x'
}

/** A boolean dependency, with its plain operands left out. */
interface Group {
  operator?: string
  /** Each group inside, after the word that comes before it. */
  readonly inner: { readonly after?: string; readonly group: Group }[]
}

/**
 * Why rpmbuild would refuse a well-formed dependency, if it would. Every item of a Requires has to hold, and any item
 * of a Conflicts is one, so the first is in the context of `and`, and the second of `or`.
 */
export function brokenBooleanRule(text: string, context: 'and' | 'or'): string | undefined {
  return text.startsWith('(') ? ruleBrokenBy(groupOf(text.match(TOKEN)?.slice(1) ?? []), context, false) : undefined
}

const TOKEN = new RegExp(`${OPERAND}|[()]`, 'g')

/** Takes the tokens up to the parenthesis that ends the group. Operands and operators alternate. */
function groupOf(tokens: string[]): Group {
  const group: Group = { inner: [] }
  for (let word: string | undefined; ; group.operator ??= word) {
    if (tokens.shift() === '(') group.inner.push({ after: word, group: groupOf(tokens) })
    word = tokens.shift() ?? ')'
    if (word === ')') return group
  }
}

function ruleBrokenBy({ operator, inner }: Group, context: string | undefined, inWith: boolean): string | undefined {
  if (inWith && ['and', 'if', 'unless'].includes(operator ?? '')) {
    return `"with" and "without" speak of one package, so "${operator}" cannot stand inside them`
  }
  if (operator === 'if' && context === 'or') return '"if" would nearly always hold here; use "and"'
  if (operator === 'unless' && context === 'and') return '"unless" would nearly never hold here; use "or"'
  const ownContext = { and: 'and', if: 'and', or: 'or', unless: 'or' }[operator ?? ''] ?? context
  return inner
    .map(({ after, group }) => {
      const isCondition = after === 'if' || after === 'unless'
      return ruleBrokenBy(group, isCondition ? undefined : ownContext, inWith || /^with/.test(operator ?? ''))
    })
    .find(Boolean)
}

export function parseDependency(text: string, flags = 0): Dependency {
  const [, name = text, comparison = '', version = ''] = SIMPLE.exec(text) ?? []
  return { name, version, flags: flags | (COMPARISONS[comparison] ?? 0) }
}
