import { readFileSync } from 'node:fs'
import { BuildError } from '@lading/common'

/** Text as people save it: UTF-8 or UTF-16, with or without a byte-order mark, any line ending. Lines end in LF. */
export function decodeText(bytes: Uint8Array, source: string): string {
  const text = new TextDecoder(encodingOf(bytes)).decode(bytes).replace(/\r\n?/g, '\n')
  const damage = text.search(/[\uFFFD\0]/)
  if (damage >= 0) {
    const line = text.slice(0, damage).split('\n').length
    throw new BuildError(`${source} is not UTF-8 text: see line ${line}.`, { remedy: 'Save the file as UTF-8.' })
  }
  return text
}

/** Reads a file that a user wrote for Lading. */
export function readUserText(file: string): string {
  return decodeText(readFileSync(file), file)
}

function encodingOf([first, second]: Uint8Array): string {
  if ((first === 0xff && second === 0xfe) || (first && second === 0)) return 'utf-16le'
  if ((first === 0xfe && second === 0xff) || (first === 0 && second)) return 'utf-16be'
  return 'utf-8'
}
