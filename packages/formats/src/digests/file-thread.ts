// Runs on a thread of its own. Answers with its files' digests, between commas: none for one that is unreadable or has changed.

import { createHash } from 'node:crypto'
import { parentPort, workerData } from 'node:worker_threads'
import type { FileEntry } from '../entry.ts'
import { ContentReader } from '../io/content.ts'

const { algorithm, files } = workerData as { algorithm: string; files: FileEntry[] }
const reader = new ContentReader(files)

async function digestOf(file: FileEntry): Promise<string> {
  const hash = createHash(algorithm)
  await reader.copy(file, { write: async (bytes) => void hash.update(bytes) })
  return hash.digest('hex')
}

parentPort?.on('message', async () => {
  const digests: string[] = []
  for (const file of files) digests.push(await digestOf(file).catch(() => ''))
  parentPort?.postMessage(new TextEncoder().encode(digests.join()))
})
