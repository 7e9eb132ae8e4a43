// Reads poms and Maven's metadata. Import it only from modules that load late: it loads its library.

import { parseXml, XmlElement } from '@rgrove/parse-xml'

export type Element = XmlElement | undefined

/** Maven is lenient about the declaration, comments and HTML's entities, so this is too. */
export function parseRoot(text: string): Element {
  const body = text.replace(/<\?xml\s[^>]*\?>|<!--[\s\S]*?-->|(<!\[CDATA\[[\s\S]*?\]\]>)/g, '$1')
  return parseXml(body, { ignoreUndefinedEntities: true }).root ?? undefined
}

/** Undefined if it is not XML. Some published poms have stray text before the root. */
export function parseLeniently(text: string): Element {
  try {
    return parseRoot(text.replace(/^[^<]*/, ''))
  } catch {
    return undefined
  }
}

/** The elements at a path such as `build/plugins/plugin`, in which `*` is any name. */
export function elementsAt(parent: Element, path: string): XmlElement[] {
  const step = (elements: XmlElement[], name: string): XmlElement[] =>
    elements
      .flatMap(({ children }) => children)
      .filter((child) => child instanceof XmlElement)
      .filter((child) => name === '*' || child.name === name)
  return path.split('/').reduce(step, parent ? [parent] : [])
}

export function textsAt(parent: Element, path: string): string[] {
  return elementsAt(parent, path)
    .map(({ text }) => text.trim())
    .filter((text) => text !== '')
}

export function textAt(parent: Element, path: string): string | null {
  return textsAt(parent, path)[0] ?? null
}
