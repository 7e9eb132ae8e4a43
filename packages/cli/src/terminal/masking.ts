import { hasSecrets, maskSecrets } from '@lading/common'

/** At the streams, so that a task's own console.log and a stack trace are covered as well. */
export function maskStandardStreams(): void {
  for (const stream of [process.stdout, process.stderr]) {
    const { write } = stream
    stream.write = ((chunk: string | Uint8Array, ...rest: []) =>
      write.call(stream, hasSecrets() ? masked(chunk) : chunk, ...rest)) as typeof write
  }
}

function masked(chunk: string | Uint8Array): string | Uint8Array {
  const text = typeof chunk === 'string' ? chunk : Buffer.from(chunk).toString()
  const safe = maskSecrets(text)
  return safe === text ? chunk : safe
}
