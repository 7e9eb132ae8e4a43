// What a repository remembers, in state/repository.json. Every later Lading must read it, and keep every path in it.

import { existsSync, readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { BuildError, describeIssues, isFile } from 'lading/plugin'
import * as z from 'zod/mini'

export const STATE_FOLDER = 'state'
export const STATE_FILE = `${STATE_FOLDER}/repository.json`
export const KEY_FILE = 'key.asc'
const FORMAT_VERSION = 1
const OWN_NAMES = ['apt', 'rpm', 'downloads', 'index.html', KEY_FILE]

/** Paths in the state get deleted, so none may lead out of the repository's own folders. */
const ownPath = z.string().check(z.regex(/^(apt|rpm|downloads|state)(\/(?!\.\.?(\/|$))[^/\\]+)+$/))

const storedFile = z.looseObject({
  path: ownPath,
  role: z.string(),
  format: z.string(),
  /** Such as `linux-arm64`, or '' for any. */
  platform: z.string(),
  size: z.number(),
  sha256: z.string().check(z.regex(/^[0-9a-f]{64}$/)),
  /** For a deb or an rpm: the name to install. */
  name: z.optional(z.string()),
})

const storedRelease = z.looseObject({
  name: z.string(),
  version: z.string(),
  title: z.string(),
  summary: z.string(),
  description: z.string(),
  homepage: z.nullable(z.string()),
  /** When it was added, in seconds since 1970. */
  added: z.number(),
  files: z.array(storedFile),
})

const stateSchema = z.looseObject({
  formatVersion: z.literal(FORMAT_VERSION),
  /** Names the files on users' machines, and is apt's Origin, so it never changes. */
  id: z.string().check(z.regex(/^[a-z0-9][a-z0-9.-]*$/)),
  /** The one that signs now comes first. The others may have signed packages that are still here. */
  keys: z.array(z.looseObject({ fingerprint: z.string(), signingFingerprint: z.string(), publicKey: z.string() })),
  /** The date of the indexes, in seconds since 1970. */
  updated: z.number(),
  /** The paths of the current index files, and then of some earlier ones, which clients may still be asking for. */
  indexes: z.array(z.array(ownPath)),
  releases: z.array(storedRelease),
  /** To be deleted once no top file leads to them. */
  discarded: z.array(ownPath),
})

export type StoredFile = z.infer<typeof storedFile>
export type StoredRelease = z.infer<typeof storedRelease>
export type State = z.infer<typeof stateSchema>

export function newState(name: string): State {
  const id =
    name
      .toLowerCase()
      .replace(/[^a-z0-9.-]+/g, '-')
      .replace(/^[.-]+|-+$/g, '') || 'packages'
  return { formatVersion: FORMAT_VERSION, id, keys: [], updated: 0, indexes: [], releases: [], discarded: [] }
}

/** Through the schema, which orders the fields, so that the same state is the same text. */
export function stateText(state: State): string {
  return `${JSON.stringify(stateSchema.parse(state), null, 1)}\n`
}

/** Undefined for a folder with no repository in it yet. */
export function readState(directory: string): State | undefined {
  const file = join(directory, STATE_FILE)
  if (!isFile(file)) return undefined
  let stored: { formatVersion?: unknown } | undefined
  try {
    stored = JSON.parse(readFileSync(file, 'utf8'))
  } catch (error) {
    if (!(error instanceof SyntaxError)) throw error
  }
  if (Number(stored?.formatVersion) > FORMAT_VERSION) {
    throw new BuildError(`A newer Lading wrote the repository in ${directory}.`, { remedy: 'Upgrade Lading.' })
  }
  const { data, error } = stateSchema.safeParse(stored)
  if (data) return data
  throw new BuildError(`${file} is damaged: ${stored ? describeIssues(error?.issues ?? []) : 'it is not JSON'}.`, {
    remedy: 'Restore it from the server or a backup. Nothing was changed.',
  })
}

/** A site of someone else's, or a repository whose state was left behind, would lose its page or its releases. */
export function refuseForeignFiles(directory: string): void {
  // In this order: another run writes the state before any of the others.
  const taken = existsSync(directory) ? readdirSync(directory).filter((name) => OWN_NAMES.includes(name)) : []
  if (taken.length === 0 || isFile(join(directory, STATE_FILE))) return
  throw new BuildError(
    `${directory} holds ${taken.join(', ')}, but no ${STATE_FILE}, so Lading will not write there.`,
    {
      remedy:
        'If this is a copy of your repository, copy its state folder too. Otherwise give repositoryDirectory a folder of its own.',
    },
  )
}
