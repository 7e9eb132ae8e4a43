import { type AnyNode, type Identifier, type Literal, type Pattern, type Program, parse } from 'acorn'
import { transform } from 'sucrase'

/** A name that a file takes from another. */
export interface Binding {
  /** Null for the whole namespace. */
  readonly imported: string | null
  /** Its name in this file's code, if it has one. */
  readonly local?: string
  /** The names under which this file passes it on. */
  readonly exportedAs: string[]
  /** The line where the code first uses it. */
  usedAt?: number
}

/** An `import` or an `export ... from`. */
export interface Request {
  readonly specifier: string
  readonly line: number
  readonly bindings: readonly Binding[]
  readonly exportsAll: boolean
}

export interface Transpiled {
  /** A function's body with the source's line numbers, in which `__meta` and `__import` stand for what only modules have. */
  readonly code: string
  readonly requests: readonly Request[]
  /** Each name that it exports, with the variable that holds it. */
  readonly exports: readonly (readonly [exported: string, local: string])[]
  /** Without an `export`, a file gives its `module.exports`. */
  readonly hasExports: boolean
  readonly isStrict: boolean
  /** It has no `import`, `export` or top-level `await`, so `require` can run it. */
  readonly isSynchronous: boolean
  readonly mayResolve: boolean
  /** What it names in `import()` or `require()`, and so may load later, inside a task. */
  readonly lateImports: readonly string[]
}

const DEFAULT = '__default'

export function transpile(source: string, file: string): Transpiled {
  const typescript = { disableESTransforms: true, preserveDynamicImport: true, transforms: ['typescript' as const] }
  const plain = (/\.[cm]?ts$/.test(file) ? transform(source, typescript).code : source)
    .replace(/^#!/, '//')
    // Node 20 still takes this older spelling of `with`.
    .replace(/(\bfrom\s*(['"])[^'"\n]+\2\s*)assert(?=\s*{)/g, '$1with')
  const mayBeScript = /\.c?js$/.test(file)
  const program = parseProgram(plain, mayBeScript)
  const rewriter = new Rewriter(plain)
  for (const statement of program.body) rewriter.takeDeclaration(statement)
  const isModule = rewriter.hasExports || rewriter.requests.length > 0
  rewriter.passOnImports()
  for (const statement of program.body) rewriter.visit(statement, true)
  const { requests, exports, hasExports, lateImports, awaits } = rewriter
  return {
    code: rewriter.code,
    requests,
    exports,
    hasExports,
    lateImports,
    isStrict: isModule || !mayBeScript,
    isSynchronous: !isModule && !awaits,
    mayResolve: /\bimport\.meta\b(?!\.(url|dirname|filename)\b)/.test(plain),
  }
}

function parseProgram(text: string, mayBeScript: boolean): Program {
  const options = {
    ecmaVersion: 'latest',
    locations: true,
    preserveParens: true,
    allowReturnOutsideFunction: true,
  } as const
  try {
    return parse(text, { ...options, sourceType: 'module' })
  } catch (error) {
    if (!mayBeScript || /^\s*(import|export)\s/m.test(text)) throw error
    return parse(text, { ...options, sourceType: 'script' })
  }
}

/** Takes the module syntax out of a file, and notes what it said. All else stays as it was written. */
class Rewriter {
  readonly requests: Request[] = []
  readonly lateImports: string[] = []
  exports: [exported: string, local: string][] = []
  hasExports = false
  awaits = false
  private readonly imported = new Map<string, Binding>()
  private readonly edits: { start: number; end: number; text: string }[] = []
  private readonly source: string

  constructor(source: string) {
    this.source = source
  }

  get code(): string {
    let done = 0
    const parts = this.edits
      .toSorted((a, b) => a.start - b.start || a.end - b.end)
      .map(({ start, end, text }) => {
        const lineBreaks = this.source.slice(start, end).replace(/[^\n]/g, '')
        const part = this.source.slice(done, start) + text + lineBreaks
        done = end
        return part
      })
    return parts.join('') + this.source.slice(done)
  }

  takeDeclaration(node: AnyNode): void {
    this.hasExports ||= node.type.startsWith('Export')
    if (node.type === 'ImportDeclaration') {
      const bindings = node.specifiers.map((one): Binding => {
        const whole = one.type === 'ImportDefaultSpecifier' ? 'default' : null
        const imported = one.type === 'ImportSpecifier' ? nameOf(one.imported) : whole
        const binding = { imported, local: one.local.name, exportedAs: [] }
        this.imported.set(binding.local, binding)
        return binding
      })
      this.request(node, node.source, bindings)
    } else if (node.type === 'ExportAllDeclaration') {
      const bindings = node.exported ? [{ imported: null, exportedAs: [nameOf(node.exported)] }] : []
      this.request(node, node.source, bindings, !node.exported)
    } else if (node.type === 'ExportDefaultDeclaration') {
      const { declaration } = node
      const [name] = declaredBy(declaration)
      this.exports.push(['default', name ?? DEFAULT])
      this.replace(node.start, declaration.start, name ? ';' : `;const ${DEFAULT} = `)
      if (!name) this.replace(node.end, node.end, ';')
    } else if (node.type === 'ExportNamedDeclaration') {
      const pairs = node.specifiers.map(({ exported, local }): [string, string] => [nameOf(exported), nameOf(local)])
      if (node.source) {
        this.request(
          node,
          node.source,
          pairs.map(([exported, imported]) => ({ imported, exportedAs: [exported] })),
        )
        return
      }
      const declared = node.declaration ? declaredBy(node.declaration) : []
      this.exports.push(...pairs, ...declared.map((name): [string, string] => [name, name]))
      this.replace(node.start, node.declaration?.start ?? node.end, ';')
    }
  }

  /** `import { a } from 'x'; export { a }` is `export { a } from 'x'`. */
  passOnImports(): void {
    for (const [exported, local] of this.exports) this.imported.get(local)?.exportedAs.push(exported)
    this.exports = this.exports.filter(([, local]) => !this.imported.has(local))
  }

  visit(node: AnyNode, isTopLevel: boolean): void {
    if (/^(Import|Export)\w*Specifier$/.test(node.type)) return
    if (node.type === 'MetaProperty' && node.meta.name === 'import') this.replace(node.start, node.end, '__meta')
    if (node.type === 'ImportExpression') {
      this.replace(node.start, node.start + 'import'.length, '__import')
      this.noteLateImport(node.source)
    }
    if (node.type === 'CallExpression' && node.callee.type === 'Identifier' && node.callee.name === 'require') {
      this.noteLateImport(node.arguments[0])
    }
    const binding = node.type === 'Identifier' ? this.imported.get(node.name) : undefined
    if (binding) binding.usedAt ??= lineOf(node)
    this.awaits ||= isTopLevel && (node.type === 'AwaitExpression' || (node.type === 'ForOfStatement' && node.await))
    for (const child of Object.values(node).flat()) {
      if (typeof child?.type === 'string') this.visit(child, isTopLevel && !node.type.includes('Function'))
    }
  }

  private noteLateImport(node: AnyNode | undefined): void {
    const isPlainTemplate = node?.type === 'TemplateLiteral' && node.expressions.length === 0
    const text = isPlainTemplate ? node.quasis[0]?.value.cooked : node?.type === 'Literal' && node.value
    if (typeof text === 'string') this.lateImports.push(text)
  }

  private request(node: AnyNode, source: Literal, bindings: Binding[], exportsAll = false): void {
    this.requests.push({ specifier: nameOf(source), line: lineOf(node), bindings, exportsAll })
    this.replace(node.start, node.end, ';')
  }

  private replace(start: number, end: number, text: string): void {
    this.edits.push({ start, end, text })
  }
}

function declaredBy(node: AnyNode): string[] {
  if (node.type === 'VariableDeclaration') return node.declarations.flatMap(({ id }) => namesIn(id))
  return (node.type === 'FunctionDeclaration' || node.type === 'ClassDeclaration') && node.id ? [node.id.name] : []
}

function namesIn(pattern: Pattern | null): string[] {
  switch (pattern?.type) {
    case 'Identifier':
      return [pattern.name]
    case 'ObjectPattern':
      return pattern.properties.flatMap((one) => namesIn(one.type === 'Property' ? one.value : one))
    case 'ArrayPattern':
      return pattern.elements.flatMap(namesIn)
    case 'RestElement':
      return namesIn(pattern.argument)
    case 'AssignmentPattern':
      return namesIn(pattern.left)
    default:
      return []
  }
}

function nameOf(node: Identifier | Literal): string {
  return node.type === 'Identifier' ? node.name : String(node.value)
}

function lineOf({ loc }: AnyNode): number {
  return loc?.start.line ?? 1
}
