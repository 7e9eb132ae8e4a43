import { parseXml, XmlElement } from '@rgrove/parse-xml'

/** The root, or undefined if it is not XML. Poms have stray text before it, and HTML's entities. */
export function parseLeniently(text: string): XmlElement | undefined {
  try {
    const body = text.replace(/^[^<]*|<\?xml\s[^>]*\?>|<!--[\s\S]*?-->/g, '')
    return parseXml(body, { ignoreUndefinedEntities: true }).root ?? undefined
  } catch {
    return undefined
  }
}

/** The elements at a path such as `licenses/license`. */
export function descend(parent: XmlElement | undefined, path: string): XmlElement[] {
  const step = (elements: XmlElement[], name: string): XmlElement[] =>
    elements.flatMap(({ children }) =>
      children.filter((child): child is XmlElement => child instanceof XmlElement && child.name === name),
    )
  return path.split('/').reduce(step, parent ? [parent] : [])
}

export function childText(parent: XmlElement | undefined, path: string): string | undefined {
  return descend(parent, path)[0]?.text.trim() || undefined
}
