import { isUtf8 } from 'node:buffer'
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

/**
 * Reads XML in the encoding that it declares. A file that declares a code page, but that an editor has since saved as
 * UTF-8, is read as that, and damaged text is refused. `literal` does neither, for a file that Maven reads too.
 */
export function readXmlText(file: string, { literal = false } = {}): string {
  const bytes = readFileSync(file)
  const [, declared = 'utf-8'] = /^<\?xml[^>]*encoding=["']([\w-]+)/.exec(bytes.toString('latin1', 0, 200)) ?? []
  if (encodingOf(bytes) !== 'utf-8' || (!literal && isUtf8(bytes))) return decodeText(bytes, file)
  const text = decodeAs(declared, bytes, file)
  return literal ? text.replace(/\r\n?/g, '\n') : decodeText(Buffer.from(text), file)
}

function decodeAs(encoding: string, bytes: Uint8Array, file: string): string {
  try {
    // Without `stream`, some versions of Node decode windows-1252 as Latin-1.
    return new TextDecoder(encoding).decode(bytes, { stream: true })
  } catch (cause) {
    throw new BuildError(`${file} declares the encoding ${encoding}, which Lading cannot read.`, {
      remedy: 'Save the file as UTF-8, and declare that.',
      cause,
    })
  }
}

function encodingOf([first, second]: Uint8Array): string {
  if ((first === 0xff && second === 0xfe) || (first && second === 0)) return 'utf-16le'
  if ((first === 0xfe && second === 0xff) || (first === 0 && second)) return 'utf-16be'
  return 'utf-8'
}
