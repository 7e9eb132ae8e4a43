import { chmodSync, copyFileSync, lutimesSync, mkdirSync, mkdtempSync } from 'node:fs'
import { join } from 'node:path'
import { BuildError, codeOf } from '@lading/common'
import { syncDirectory } from '../directory/sync.ts'
import { type Entry, impliedDirectory } from '../entry.ts'
import { replaceAtomically, writeAtomically } from '../io/atomic.ts'
import { removeQuietly } from '../io/temporary.ts'
import { truncateUtf8 } from '../text/truncate.ts'
import type { DmgOptions } from './options.ts'
import { writeUdif } from './udif.ts'

const VOLUME_ID_SIZE = 32

export async function writeDmg(entries: readonly Entry[], file: string, options: DmgOptions): Promise<void> {
  mkdirSync(options.scratchDirectory, { recursive: true })
  const work = mkdtempSync(join(options.scratchDirectory, 'dmg-'))
  const volume = join(work, 'volume')
  const staging = { ...options, cacheDirectory: undefined }
  try {
    await syncDirectory(entries, volume, staging)
    chmodSync(volume, 0o755)
    // Staging sets the times of files alone.
    for (const { path, mtime = options.mtime } of [
      impliedDirectory(''),
      ...entries.filter(({ type }) => type !== 'file'),
    ]) {
      lutimesSync(join(volume, path), mtime, mtime)
    }
    await ((options.platform ?? process.platform) === 'darwin' ? withHdiutil : withXorriso)(work, file, options)
  } finally {
    // Emptying it this way also gets past read-only directories.
    await syncDirectory([], volume, { mtime: 0 }).catch(() => undefined)
    removeQuietly(work)
  }
}

async function withHdiutil(work: string, file: string, options: DmgOptions): Promise<void> {
  const level = options.compression === 'none' ? 0 : (options.level ?? 6)
  const format = level === 0 ? ['-format', 'UDRO'] : ['-format', 'UDZO', '-imagekey', `zlib-level=${level}`]
  const source = ['-srcfolder', 'volume', '-volname', options.volumeName, '-fs', 'HFS+']
  // hdiutil insists on the .dmg ending, so it cannot write the temporary file itself.
  await options.exec('hdiutil', ['create', ...source, ...format, 'image.dmg'], { cwd: work })
  await replaceAtomically(file, async (temporary) => copyFileSync(join(work, 'image.dmg'), temporary))
}

/** ISO 9660 with Rock Ridge, which keeps long names, case, modes and symlinks. */
async function withXorriso(work: string, file: string, options: DmgOptions): Promise<void> {
  const args = [
    ['-no_rc', '-charset', 'UTF-8', '-local_charset', 'UTF-8', '-report_about', 'WARNING'],
    ['-outdev', 'stdio:image.iso', '-padding', '0', '-compliance', 'iso_9660_level=3'],
    // The default preparer names xorriso's version.
    ['-volid', truncateUtf8(options.volumeName, VOLUME_ID_SIZE), '-preparer_id', 'LADING', '-uid', '0', '-gid', '0'],
    ['-map', 'volume', '/', '-volume_date', 'all_file_dates', 'set_to_mtime'],
  ].flat()
  const env = { SOURCE_DATE_EPOCH: `${Math.floor(options.mtime)}`, TZ: 'UTC', LC_ALL: 'C' }
  await options.exec('xorriso', args, { cwd: work, env }).catch(explainMissingXorriso)
  await writeAtomically(file, (output) => writeUdif(join(work, 'image.iso'), output, options), options)
}

function explainMissingXorriso(error: unknown): never {
  if (!isMissingProgram(error)) throw error
  throw new BuildError('A dmg needs xorriso on systems other than macOS, and it is not on PATH.', {
    remedy: 'Install it, for example with `apt-get install xorriso`, or build the dmg on macOS.',
    cause: error,
  })
}

function isMissingProgram(error: unknown): boolean {
  return error instanceof Error && (codeOf(error) === 'ENOENT' || isMissingProgram(error.cause))
}
