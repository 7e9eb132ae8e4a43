import { readdirSync, readFileSync, readlinkSync, rmSync, statSync } from 'node:fs'
import { join } from 'node:path'
import { crc32 } from 'node:zlib'
import type { Payload } from './payloads.ts'
import { freshDirectory, run } from './shell.ts'

const UNPACK = {
  zip: 'unzip -q "$1"',
  tgz: 'pigz -dc "$1" | tar -x',
  txz: 'xz -T0 -dc "$1" | tar -x',
  tzst: 'zstd -dc "$1" | tar -x',
  image: `for layer in $(tar -xOf "$1" manifest.json | jq -r '.[0].Layers[]'); do tar -xOf "$1" "$layer" | pigz -dc | tar -x || exit; done`,
  deb: 'dpkg-deb -x "$1" .',
  // rpm2cpio gives all of nfpm's payload and then exits with 1. The comparison that follows is the check.
  rpm: '{ rpm2cpio "$1" || true; } | cpio -id --quiet --no-absolute-filenames',
}

export type Format = keyof typeof UNPACK

export const UNPACKERS: Record<Format, string[]> = {
  zip: ['unzip'],
  tgz: ['pigz', 'tar'],
  txz: ['xz', 'tar'],
  tzst: ['zstd', 'tar'],
  image: ['jq', 'pigz', 'tar'],
  deb: ['dpkg-deb'],
  rpm: ['rpm2cpio', 'cpio'],
}

export interface Artifact {
  file: string
  format: Format
}

/** Fails unless the artifact holds the payload's files, all of them and no others, where its format puts an app. */
export function verify({ file, format }: Artifact, payload: Payload, scratch: string) {
  run('bash', ['-o', 'pipefail', '-c', UNPACK[format], 'bash', file], freshDirectory(scratch), { LC_ALL: 'C.UTF-8' })
  const found = fingerprints(join(scratch, format === 'deb' || format === 'rpm' ? 'usr/share/app' : 'app'))
  const wanted = fingerprints(join(payload.directory, 'app'), known)
  rmSync(scratch, { recursive: true })
  const wrong = [...new Set([...wanted.keys(), ...found.keys()])].filter((path) => found.get(path) !== wanted.get(path))
  if (wrong.length > 0)
    throw new Error(`${file} differs from the payload in ${wrong.length} files, such as ${wrong[0]}`)
}

const known = new Map<string, string>()

function fingerprints(root: string, memo = new Map<string, string>()) {
  const result = new Map<string, string>()
  for (const entry of readdirSync(root, { recursive: true, withFileTypes: true })) {
    const file = join(entry.parentPath, entry.name)
    if (entry.isSymbolicLink()) result.set(file.slice(root.length), readlinkSync(file))
    if (!entry.isFile()) continue
    const { ino, ctimeMs, size } = statSync(file)
    const stamp = `${ino} ${ctimeMs}`
    if (!memo.has(stamp)) memo.set(stamp, `${size} ${crc32(readFileSync(file))}`)
    result.set(file.slice(root.length), memo.get(stamp) as string)
  }
  return result
}
