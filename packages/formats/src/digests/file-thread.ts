// Runs on a thread of its own. Answers each file with its digest, or with null if it cannot be read or has changed.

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

async function answer(): Promise<void> {
  const digests: (string | null)[] = []
  for (const file of files) digests.push(await digestOf(file).catch(() => null))
  parentPort?.postMessage(digests)
}

void answer()
