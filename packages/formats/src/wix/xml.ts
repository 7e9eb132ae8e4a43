import { BuildError } from '@lading/common'
import { parseXml as parse, XmlElement, XmlError, XmlProcessingInstruction, XmlText } from '@rgrove/parse-xml'
import { create } from 'xmlbuilder2'
import type { WixElement } from './element.ts'

type Builder = ReturnType<typeof create>

/** The elements at the top of a document or a fragment. xmlbuilder2's own parser would pass over mismatched tags. */
export function parseXml(text: string, source: string): WixElement[] {
  const found = nodesOf(parseFragment(withoutDeclaration(text), source))
  const stray = found.find((child) => typeof child === 'string')
  if (stray === undefined) return found as WixElement[]
  throw new BuildError(`${source} has text outside any element: ${stray.trim().slice(0, 60)}`, {
    remedy: 'Give XML elements alone.',
  })
}

export function withoutDeclaration(text: string): string {
  return text.replace(/^(\s*)<\?xml\s[^>]*>/, '$1')
}

function parseFragment(text: string, source: string): XmlElement {
  try {
    return parse(`<top>${text}</top>`).root as XmlElement
  } catch (error) {
    if (!(error instanceof XmlError)) throw error
    throw new BuildError(
      `${source} is not well-formed XML, at line ${error.line}: ${error.message.replace(/ \(line \d+.*/s, '')}`,
      { remedy: 'Correct it. In text, & is written &amp; and < is &lt;.' },
    )
  }
}

function nodesOf({ children }: XmlElement): (WixElement | string)[] {
  return children.flatMap((node): (WixElement | string)[] => {
    if (node instanceof XmlElement)
      return [{ name: node.name, attributes: { ...node.attributes }, children: nodesOf(node) }]
    if (node instanceof XmlProcessingInstruction)
      return [{ name: `?${node.name}`, attributes: {}, children: [node.content] }]
    return node instanceof XmlText && node.text.trim() !== '' ? [node.text] : []
  })
}

/** The root of a WiX document. Instructions that stand before it, such as `<?define?>`, move inside. */
export function parseWixDocument(text: string, source: string): WixElement {
  const top = parseXml(text, source)
  const [root, ...others] = top.filter(({ name }) => !name.startsWith('?'))
  if (root?.name !== 'Wix' || others.length > 0) {
    throw new BuildError(`${source} is not a WiX document.`, { remedy: 'It must have one root element, <Wix>.' })
  }
  const at = top.indexOf(root)
  return { ...root, children: [...top.slice(0, at), ...root.children, ...top.slice(at + 1)] }
}

export function serializeXml(root: WixElement): string {
  const document = create({ version: '1.0', encoding: 'utf-8' })
  append(document, root)
  return `${document.end({ prettyPrint: true })}\n`
}

function append(parent: Builder, node: WixElement | string): void {
  if (typeof node === 'string') parent.txt(escapeAmpersands(node))
  else if (node.name.startsWith('?')) parent.ins(node.name.slice(1), node.children.join(''))
  else {
    const attributes = Object.entries(node.attributes).map(([name, value]) => [name, escapeAmpersands(value)])
    const element = parent.ele(node.name, Object.fromEntries(attributes))
    for (const child of node.children) append(element, child)
  }
}

/** xmlbuilder2 leaves alone whatever looks like an entity, and so would write `R&D;` as it is. */
function escapeAmpersands(text: string): string {
  return text.replaceAll('&', '&amp;')
}
