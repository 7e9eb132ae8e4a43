// Java can keep the classes that a run loaded, parsed and verified. That costs one run over a second, and spares each later
// one a tenth to a fifth of its time. It takes a class from there only while its bytes in the jar are the same.

import { hash } from 'node:crypto'
import {
  mkdirSync,
  readdirSync,
  readFileSync,
  realpathSync,
  rmSync,
  statfsSync,
  statSync,
  writeFileSync,
} from 'node:fs'
import { join } from 'node:path'
import { crc32 } from 'node:zlib'
import { type Context, isFile, sharedCacheDirectory } from 'lading/plugin'
import { type Launch, textIfPresent } from '../build-tool/public.ts'

/** Each takes about 30 MB. A further project goes without, since projects that took turns would only ever pay. */
const MOST_ARCHIVES = 4
/** Java fails the whole run if the disk fills up under an archive. */
const LEAST_FREE_BYTES = 256 * 1024 * 1024
/** By then a project's plugins may have changed, or it may be at rest. */
const LIFETIME_MS = 30 * 24 * 3600 * 1000
/** Java would list each class that it cannot keep. */
const QUIETLY = '-Xlog:cds=off -Xlog:cds+dynamic=off'
/** MAVEN_OPTS has no quoting. This also leaves out Windows. */
const PLAIN_PATH = /^[\w./+-]+$/
const OWN_NAME = /^[0-9a-f]{32}\.(jsa|crc)$/
/** Stands for the checksum while Java writes the archive, and stays where that Java cannot. */
const NONE = 'none'

/** An archive is sound if Java ran to its end, even with a build that failed, and harmful if Java did so only without. */
export type Verdict = 'sound' | 'harmful' | 'unknown'

interface ClassArchive {
  readonly options: string
  note(verdict: Verdict): void
}

/** The project's archive, or one to be made if `isRebuild`: a build that is always clean, as in CI, would never gain. */
export function classArchiveFor(launch: Launch, isRebuild: boolean, ctx: Context): ClassArchive | undefined {
  return unlessCacheFails(() => {
    const folder = join(sharedCacheDirectory(), 'maven-classes')
    if (!PLAIN_PATH.test(folder)) return undefined
    const name = join(folder, nameFor(launch, ctx))
    const [archive, checksum] = [`${name}.jsa`, `${name}.crc`]
    const noteNone = (): void => {
      rmSync(archive, { force: true })
      writeFileSync(checksum, NONE)
    }
    const noted = isCurrent(checksum) ? textIfPresent(checksum) : undefined
    if (noted === NONE) return undefined
    const isMade = noted !== undefined && noted === checksumOf(archive)
    if (!isMade && !(isRebuild && makeRoom(folder, archive))) return undefined
    if (!isMade) noteNone()
    const note = (verdict: Verdict): void => {
      if (verdict === 'harmful') noteNone()
      else if (isMade) return
      else if (verdict === 'sound') writeFileSync(checksum, checksumOf(archive))
      else for (const file of [archive, checksum]) rmSync(file, { force: true })
    }
    return {
      options: `-XX:${isMade ? 'SharedArchiveFile' : 'ArchiveClassesAtExit'}=${archive} ${QUIETLY}`,
      note: (verdict) => unlessCacheFails(() => note(verdict)),
    }
  })
}

/** Java passes over an archive of another Java or Maven by itself. The name only sees to it that a new one is made. */
function nameFor({ root, command }: Launch, ctx: Context): string {
  const { JAVA_HOME } = process.env
  const programs = [JAVA_HOME ? join(JAVA_HOME, 'bin', 'java') : 'java', command].map((program) => {
    const file = ctx.which(program)
    return file && [realpathSync(file), statSync(file).mtimeMs]
  })
  const wrapped = textIfPresent(join(root, '.mvn', 'wrapper', 'maven-wrapper.properties'))
  return hash('sha256', JSON.stringify([root, programs, wrapped])).slice(0, 32)
}

/** Java runs an archive unchecked, so it counts only if it is whole and nobody else put it there. */
function checksumOf(archive: string): string {
  return isFile(archive) && statSync(archive).uid === process.getuid?.() ? String(crc32(readFileSync(archive))) : NONE
}

function isCurrent(file: string): boolean {
  return isFile(file) && Date.now() - statSync(file).mtimeMs < LIFETIME_MS
}

function makeRoom(folder: string, archive: string): boolean {
  mkdirSync(folder, { recursive: true })
  const files = readdirSync(folder).flatMap((name) => (OWN_NAME.test(name) ? join(folder, name) : []))
  for (const file of files) if (file === archive || !isCurrent(file)) rmSync(file, { force: true })
  const { bavail, bsize } = statfsSync(folder)
  const archives = files.filter((file) => file.endsWith('.jsa') && isFile(file))
  return archives.length < MOST_ARCHIVES && bavail * bsize >= LEAST_FREE_BYTES
}

/** A full or read-only cache costs only time. */
function unlessCacheFails<T>(work: () => T): T | undefined {
  try {
    return work()
  } catch {
    return undefined
  }
}
