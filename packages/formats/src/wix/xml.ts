import { BuildError } from '@lading/common'
import { parseXml as parse, XmlElement, XmlError, XmlProcessingInstruction, XmlText } from '@rgrove/parse-xml'
import type { WixElement } from './element.ts'

/** The elements at the top of a document or a fragment. */
export function parseXml(text: string, source: string): WixElement[] {
  const found = nodesOf(parseFragment(withoutDeclaration(text), source))
  const stray = found.find((child) => typeof child === 'string')
  if (stray === undefined) return found as WixElement[]
  throw new BuildError(`${source} has text outside any element: ${stray.trim().slice(0, 60)}`, {
    remedy: 'Give XML elements alone.',
  })
}

function withoutDeclaration(text: string): string {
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
  return `<?xml version="1.0" encoding="utf-8"?>${markupOf(root, '\n')}\n`
}

/** `lead` is the line break and the indentation, and empty where white space would become part of a text. */
function markupOf(node: WixElement | string, lead: string): string {
  if (typeof node === 'string') return escaped(node)
  const { name, attributes, children } = node
  if (name.startsWith('?')) return `${lead}<${name} ${children.join('')}?>`
  const pairs = Object.entries(attributes).map(
    ([key, value]) => ` ${key}="${escaped(value).replaceAll('"', '&quot;')}"`,
  )
  const start = `${lead}<${name}${pairs.join('')}`
  if (children.length === 0) return `${start}/>`
  const closing = children.some((child) => typeof child === 'string') ? '' : lead
  return `${start}>${children.map((child) => markupOf(child, closing && `${lead}  `)).join('')}${closing}</${name}>`
}

function escaped(text: string): string {
  return /[&<>]/.test(text) ? text.replaceAll('&', '&amp;').replaceAll('<', '&lt;').replaceAll('>', '&gt;') : text
}
