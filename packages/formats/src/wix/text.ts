import { sha1 } from './guid.ts'

/** A valid WiX id for any string: always the same for the same string, and different for different ones. */
export function wixId(text: string): string {
  const readable = text.replace(/[^A-Za-z0-9_.]/g, '_').slice(-40)
  return `id_${readable}_${sha1(text).slice(0, 16)}`
}

/** A file name, or any other text, escaped so that WiX takes `$` and `!(loc.X)` in it literally. */
export function wixFileName(name: string): string {
  return name.replaceAll('$', () => '$$').replace(/!(?=\((?:loc|wix|bind|bindpath)\.)/g, '!!')
}

/** Undoes the second half of `wixFileName`, which WiX's linker would, and its preprocessor does not. */
export function unescapeLinkerVariables(text: string): string {
  return text.replace(/!!(?=\((?:loc|wix|bind|bindpath)\.)/g, '!')
}

/** Literal text for a column in which Windows Installer expands `[PROPERTY]` and `{...}`. */
export function formattedLiteral(text: string): string {
  return wixFileName(text).replace(/[[\]{}]/g, '[\\$&]')
}

export const INSTALL_DIRECTORY = 'INSTALLDIR'

/** Where a path of the package is installed, for such a column. */
export function installedPath(path: string): string {
  return `[${INSTALL_DIRECTORY}]${path.split('/').map(formattedLiteral).join('\\')}`
}

/** Text for a column that holds one line of at most `limit` characters. */
export function oneLine(text: string, limit: number): string {
  const line = text.replace(/[\s\p{Cc}]+/gu, ' ').trim()
  return line.length <= limit ? line : `${line.slice(0, limit - 3).replace(/\p{Cs}$/u, '')}...`
}

/** The summary stream has no Unicode, so it gets text without its accents, or else the fallback. */
export function summaryText(text: string, fallback: string): string {
  const plain = oneLine(text.normalize('NFKD').replace(/\p{M}/gu, ''), 255)
  return /^[ -~]+$/.test(plain) ? wixFileName(plain) : fallback
}

export const WESTERN_CODEPAGE = '1252'
const WESTERN_EXTRAS = '€‚ƒ„…†‡ˆ‰Š‹ŒŽ‘’“”•–—˜™š›œžŸ'

/** Windows-1252, which every dialog font can show, where that holds the text; otherwise UTF-8. */
export function codepageFor(text: string): string {
  const isWestern = new RegExp(`^[\t\n\r -~\u00a0-\u00ff${WESTERN_EXTRAS}]*$`).test(text)
  return isWestern ? WESTERN_CODEPAGE : '65001'
}
