import { createHash } from 'node:crypto'
import { createReadStream, readFileSync, rmdirSync, rmSync, statSync } from 'node:fs'
import { join, posix } from 'node:path'
import { gunzipSync, gzipSync } from 'node:zlib'
import {
  type DebRecord,
  finishSwap,
  type RpmRecord,
  readDebRecord,
  readRpmRecord,
  replaceTogether,
} from '@lading/formats/repository'
import { BuildError, isFile, writeAtomically } from 'lading/plugin'
import { STATE_FILE, STATE_FOLDER, type State, type StoredFile, stateText } from './state.ts'

export interface Records {
  readonly deb: DebRecord
  readonly rpm: RpmRecord
}

/** A cache, so that earlier packages are never read again. The number is its version. */
export const recordPath = ({ sha256 }: StoredFile): string => `${STATE_FOLDER}/records-1/${sha256}.json.gz`

async function readRecord<F extends keyof Records>(format: F, file: string): Promise<Records[F]> {
  return (format === 'deb' ? await readDebRecord(file) : readRpmRecord(file)) as Records[F]
}

/** The repository's folder. Each file is replaced whole, and only if it differs, so that a sync moves only what is new. */
export class Site {
  readonly directory: string

  constructor(directory: string) {
    this.directory = directory
  }

  has({ path, size }: StoredFile): boolean {
    return statSync(join(this.directory, path), { throwIfNoEntry: false })?.size === size
  }

  async write(path: string, content: string | Uint8Array): Promise<void> {
    if (this.#holds(path, content)) return
    await writeAtomically(join(this.directory, path), (output) => output.write(Buffer.from(content)))
  }

  saveState(state: State): Promise<void> {
    return this.write(STATE_FILE, stateText(state))
  }

  writeTogether(folder: string, files: Readonly<Record<string, string>>): void {
    finishSwap(join(this.directory, folder))
    if (Object.entries(files).every(([name, text]) => this.#holds(`${folder}/${name}`, text))) return
    replaceTogether(join(this.directory, folder), files)
  }

  copyIn(source: string, { path, sha256 }: StoredFile, signal: AbortSignal): Promise<void> {
    return writeAtomically(join(this.directory, path), async (output) => {
      const hash = createHash('sha256')
      for await (const chunk of createReadStream(source, { highWaterMark: 1 << 20, signal })) {
        hash.update(chunk)
        await output.write(chunk)
      }
      if (hash.digest('hex') === sha256) return
      throw new BuildError(`${source} has changed since the release was made.`, {
        remedy: 'Change a package in its own packaging task, so that it is signed and summed afterwards.',
      })
    })
  }

  async recordOf<F extends keyof Records>(format: F, file: StoredFile): Promise<Records[F]> {
    try {
      return JSON.parse(String(gunzipSync(readFileSync(join(this.directory, recordPath(file))))))
    } catch {
      const record = await readRecord(format, join(this.directory, file.path))
      await this.write(recordPath(file), gzipSync(JSON.stringify(record)))
      return record
    }
  }

  remove(path: string): void {
    rmSync(join(this.directory, path), { force: true })
    try {
      for (let folder = posix.dirname(path); folder !== '.'; folder = posix.dirname(folder))
        rmdirSync(join(this.directory, folder))
    } catch {
      // It still holds something.
    }
  }

  #holds(path: string, content: string | Uint8Array): boolean {
    const file = join(this.directory, path)
    return isFile(file) && readFileSync(file).equals(Buffer.from(content))
  }
}
