// tar-stream reads PAX records as UTF-8, which spoils extended attributes such as access lists, and ignores their ids.

/** An entry of a layer, as Go's reader, and so every container engine, takes it. */
export interface LayerHeader {
  readonly name: string
  readonly type: 'directory' | 'symlink' | 'file'
  readonly mode: number
  readonly uid: number
  readonly gid: number
  readonly target: string
  /** The PAX records, with a character for each byte. */
  readonly records: Readonly<Record<string, string>>
  /** Only where it was asked for. */
  readonly content?: string
}

const BLOCK = 512
const LARGEST_READ = 16 * 1024 * 1024
/** Links, devices, directories and pipes have no content, whatever their size says. */
const WITHOUT_CONTENT = /[1-6]/

/** Reads `chunks` to their end. */
export async function* headersIn(
  chunks: AsyncIterable<Uint8Array>,
  wantsContent: (name: string) => boolean,
): AsyncGenerator<LayerHeader> {
  const input = new Input(chunks)
  let records: Record<string, string> = {}
  for (
    let block = await input.take(BLOCK);
    block.length === BLOCK && block.some(Boolean);
    block = await input.take(BLOCK)
  ) {
    checkSum(block)
    const flag = block.toString('latin1', 156, 157)
    const isRecord = /[xLKg]/.test(flag)
    const size = WITHOUT_CONTENT.test(flag) ? 0 : Number((!isRecord && records.size) || numberAt(block, 124, 12))
    const prefix = block.toString('latin1', 257, 263) === 'ustar\0' ? textAt(block, 345, 155) : ''
    const name = fromBytes(records.path || `${prefix && `${prefix}/`}${textAt(block, 0, 100)}`)
    const isRead = (isRecord || wantsContent(name)) && size <= LARGEST_READ
    const content = isRead ? (await input.take(size)).toString('latin1') : undefined
    await input.skip((isRead ? 0 : size) + (-size & (BLOCK - 1)))
    if (flag === 'x') Object.assign(records, recordsIn(content ?? ''))
    if (flag === 'L' || flag === 'K') records[flag === 'L' ? 'path' : 'linkpath'] = content?.split('\0')[0] ?? ''
    if (isRecord) continue
    yield {
      name,
      type:
        flag === '5' || (/[0\0]/.test(flag) && name.endsWith('/')) ? 'directory' : flag === '2' ? 'symlink' : 'file',
      mode: numberAt(block, 100, 8) & 0o7777,
      uid: Number(records.uid || numberAt(block, 108, 8)),
      gid: Number(records.gid || numberAt(block, 116, 8)),
      target: fromBytes(records.linkpath || textAt(block, 157, 100)),
      records,
      content,
    }
    records = {}
  }
  await input.skip(Infinity)
}

const fromBytes = (text: string): string => Buffer.from(text, 'latin1').toString()

function textAt(block: Buffer, start: number, length: number): string {
  return block.toString('latin1', start, start + length).split('\0', 1)[0] ?? ''
}

/** In octal, or in base 256 after a high bit. */
function numberAt(block: Buffer, start: number, length: number): number {
  if ((block[start] ?? 0) & 0x80)
    return block.subarray(start + 1, start + length).reduce((sum, byte) => sum * 256 + byte, 0)
  return Number.parseInt(block.toString('latin1', start, start + length).replace(/^[ \0]+/, ''), 8) || 0
}

/** Some old writers summed signed bytes. */
function checkSum(block: Buffer): void {
  const bytes = Buffer.from(block).fill(' ', 148, 156)
  const sum = bytes.reduce((total, byte) => total + byte, 0)
  const stated = numberAt(block, 148, 8)
  if (stated !== sum && stated !== sum - 256 * bytes.filter((byte) => byte > 127).length) {
    throw new Error('it is not a tar, whether plain, gzip or zstd')
  }
}

/** Each is `<its length> <name>=<value>` and a line break. */
function recordsIn(text: string): Record<string, string> {
  const records: Record<string, string> = {}
  for (let at = 0, length = 1; at < text.length && length > 0; at += length) {
    length = Number.parseInt(text.slice(at, at + 20), 10)
    const [, name, value = ''] = /^\d+ ([^=]+)=(.*)\n$/s.exec(text.slice(at, at + length)) ?? []
    if (name) records[name] = value
  }
  return records
}

/** It may end anywhere: umoci's layers stop at the last byte of their last file. */
class Input {
  readonly #chunks: AsyncIterator<Uint8Array>
  #rest: Uint8Array = new Uint8Array()

  constructor(chunks: AsyncIterable<Uint8Array>) {
    this.#chunks = chunks[Symbol.asyncIterator]()
  }

  async take(size: number): Promise<Buffer> {
    const parts: Uint8Array[] = []
    await this.skip(size, (part) => parts.push(part))
    return Buffer.concat(parts)
  }

  async skip(size: number, see?: (part: Uint8Array) => void): Promise<void> {
    for (let left = size; left > 0; ) {
      if (this.#rest.length === 0) {
        const { done, value } = await this.#chunks.next()
        if (done) return
        this.#rest = value
      }
      const part = this.#rest.subarray(0, Math.min(left, this.#rest.length))
      see?.(part)
      this.#rest = this.#rest.subarray(part.length)
      left -= part.length
    }
  }
}
