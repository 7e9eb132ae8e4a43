import { mkdirSync, symlinkSync, writeFileSync } from 'node:fs'
import { dirname, resolve } from 'node:path'
import { BuildError, isWithin, openZip } from 'lading/plugin'

/** Unpacks a zip with its modes and links, and gives the names of its files. */
export async function unpack(file: string, directory: string, signal: AbortSignal): Promise<string[]> {
  const zip = await openZip(file)
  try {
    // Links come last, so that nothing is written through one.
    for (const member of zip.members.toSorted((a, b) => Number(a.isSymlink) - Number(b.isSymlink))) {
      signal.throwIfAborted()
      const path = resolve(directory, member.name)
      if (!isWithin(path, directory)) {
        throw new BuildError(`${file} holds ${member.name}, which leads out of it.`, {
          remedy: 'Correct what wrote it.',
        })
      }
      mkdirSync(member.isDirectory ? path : dirname(path), { recursive: true })
      if (member.isDirectory) continue
      const bytes = await zip.read(member)
      if (member.isSymlink) symlinkSync(Buffer.from(bytes).toString(), path)
      else writeFileSync(path, bytes, { mode: (member.mode ?? 0o644) & 0o777 })
    }
    return zip.members.filter(({ isDirectory }) => !isDirectory).map(({ name }) => name)
  } finally {
    zip.close()
  }
}
