import { BuildError } from '@lading/common'
import { codepageFor } from '../wix/text.ts'

const UTF8 = 65001
const TWO_BYTE: Readonly<Record<number, string>> = { 932: 'shift_jis', 936: 'gbk', 949: 'euc-kr', 950: 'big5' }

interface Codepage {
  readonly number: number
  encode(text: string): Buffer
}

/** `given` is a product's Codepage, such as `1252` or `utf-8`. Without one, the texts decide. */
export function codepageOf(given: string | undefined, texts: readonly string[]): Codepage {
  const name = given ?? codepageFor(texts.join(''))
  const number = Number(name.toLowerCase().replace('utf-8', `${UTF8}`).replace('windows-', ''))
  const refuse = (what: string): never => {
    throw new BuildError(`${what} its Codepage, ${name}.`, { remedy: 'Remove that attribute, or set it to 65001.' })
  }
  const isKnown = [0, 874, UTF8].includes(number) || number in TWO_BYTE || (number >= 1250 && number <= 1258)
  if (!isKnown) refuse('Windows Installer cannot keep the product in')
  let table: ReadonlyMap<string, number[]> | undefined
  return {
    number,
    encode(text: string): Buffer {
      if (number === UTF8 || /^\p{ASCII}*$/u.test(text)) return Buffer.from(text)
      table ??= reverseTable(number)
      const bytesOf = (character: string): number[] =>
        table?.get(character) ?? refuse(`The product's text, "${text.slice(0, 60)}", does not fit`)
      return Buffer.from([...text].flatMap(bytesOf))
    },
  }
}

/** Node can only decode these, so every character is decoded once. */
function reverseTable(number: number): Map<string, number[]> {
  const table = new Map<string, number[]>()
  const label = number === 0 ? 'utf-8' : (TWO_BYTE[number] ?? `windows-${number}`)
  const decoder = new TextDecoder(label)
  const note = (...bytes: number[]): void => {
    // Without `stream`, some versions of Node decode windows-1252 as Latin-1.
    const text = decoder.decode(Uint8Array.from(bytes), { stream: true }) + decoder.decode()
    if (text.length === 1 && text !== '\uFFFD' && !table.has(text)) table.set(text, bytes)
  }
  for (let byte = 0; byte < 256; byte++) note(byte)
  if (number in TWO_BYTE) for (let pair = 0x8140; pair < 0xffff; pair++) note(pair >> 8, pair & 0xff)
  return table
}
