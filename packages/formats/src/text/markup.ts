/** For text or a quoted attribute, in XML or HTML. What XML cannot hold at all becomes U+FFFD. */
export function escapeMarkup(text: string): string {
  return text
    .replace(/[^\t\n\r\x20-\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/gu, '\ufffd')
    .replace(/[&<>"']/g, (character) => ESCAPES[character] ?? character)
}

const ESCAPES: Readonly<Record<string, string>> = {
  '&': '&amp;',
  '<': '&lt;',
  '>': '&gt;',
  '"': '&quot;',
  "'": '&#39;',
}

export type Attributes = Readonly<Record<string, string | number | undefined>>

/** An XML element. Text is escaped; a list is of finished children, which go on lines of their own. */
export function element(name: string, content?: string | readonly string[], attributes: Attributes = {}): string {
  const given = Object.entries(attributes).filter(([, value]) => value !== undefined)
  const start = name + given.map(([key, value]) => ` ${key}="${escapeMarkup(String(value))}"`).join('')
  if (content === undefined) return `<${start}/>`
  const inner =
    typeof content === 'string' ? escapeMarkup(content) : `\n${content.map((child) => `${child}\n`).join('')}`
  return `<${start}>${inner}</${name}>`
}

export function xmlDocument(root: string): string {
  return `<?xml version="1.0" encoding="UTF-8"?>\n${root}\n`
}
