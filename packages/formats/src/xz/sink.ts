import { BuildError } from '@lading/common'
import type { WriteOptions } from '../entry.ts'
import type { ByteSink, CompressingSink } from '../io/sink.ts'
import { affordableThreads } from '../io/threads.ts'

type Lzma = typeof import('lzma-native')

const BATCH_SIZE = 1024 * 1024
/** Of each level, in MiB. A thread takes about twenty times its dictionary. */
const DICTIONARY_SIZES = [0.25, 1, 2, 4, 4, 8, 8, 16, 32, 64]

async function loadLzma(): Promise<Lzma> {
  try {
    return (await import('lzma-native')).default
  } catch (cause) {
    throw new BuildError(
      `Cannot write xz: the lzma-native module does not load on ${process.platform}-${process.arch}.`,
      { remedy: 'Build it with `npm rebuild lzma-native`, which needs a C++ compiler, or use gzip instead.', cause },
    )
  }
}

export async function createXzSink(
  output: ByteSink,
  options: Pick<WriteOptions, 'compression' | 'level'>,
): Promise<CompressingSink> {
  const lzma = await loadLzma()
  const preset = options.compression === 'none' ? 0 : (options.level ?? 6)
  const threads = affordableThreads(20 * (DICTIONARY_SIZES[preset] ?? 64) * 2 ** 20)
  // The threaded encoder cuts blocks by size alone, even with one thread, so the core count never shows in the bytes.
  const settings = { preset, threads, bufsize: BATCH_SIZE }
  const encoder = lzma.createCompressor(settings as Parameters<Lzma['createCompressor']>[0])
  const ready: Uint8Array[] = []
  encoder.on('data', (chunk: Uint8Array) => ready.push(chunk))
  const ended = new Promise<void>((resolve, reject) => encoder.on('end', resolve).on('error', reject))
  ended.catch(() => undefined)
  const batch = Buffer.allocUnsafeSlow(BATCH_SIZE)
  let batched = 0

  async function forward(): Promise<void> {
    for (const chunk of ready.splice(0)) await output.write(chunk)
  }
  async function send(): Promise<void> {
    await new Promise<void>((resolve, reject) => {
      encoder.once('error', reject).write(batch.subarray(0, batched), () => {
        encoder.off('error', reject)
        resolve()
      })
    })
    batched = 0
    await forward()
  }
  return {
    async write(bytes: Uint8Array): Promise<void> {
      for (let start = 0; start < bytes.length; ) {
        const part = bytes.subarray(start, start + BATCH_SIZE - batched)
        batch.set(part, batched)
        batched += part.length
        start += part.length
        if (batched === BATCH_SIZE) await send()
      }
    },
    async end(): Promise<void> {
      if (batched > 0) await send()
      encoder.end()
      await ended
      await forward()
    },
    // The library's declarations misspell this method.
    destroy: (): void => (encoder as unknown as { cleanup(): void }).cleanup(),
  }
}
