import { readFileSync } from 'node:fs'
import { dirname, join, posix, relative, sep } from 'node:path'
import { BuildError, hasSecrets, isWithin, secretAmong, tryStat } from '@lading/common'
import { type Context, settingKey } from '@lading/engine'
import type { Entry, FileEntry } from '@lading/formats'
import * as z from 'zod/mini'
import type { Mapping } from '../mappings/mapping.ts'
import { provenanceOf } from '../mappings/provenance.ts'
import { signOfSecret } from './secret-signs.ts'
import type { Settled } from './to-entry.ts'

/** Each names files by a path or a glob, from the project's directory. */
export type SecretRule = { readonly keep: string } | { readonly drop: string } | { readonly public: string }

const pattern = z.string().check(z.regex(/^[^!]/, "expected a path or a glob, with no '!' in front"))

export const secretFiles = settingKey<readonly SecretRule[]>(
  'secretFiles',
  'Rules for files, by source path or glob: `{ keep }` ships a secret privately, `{ drop }` leaves it out, and `{ public }` says that it is none. The last match decides.',
  z.array(
    z.union(
      [z.strictObject({ keep: pattern }), z.strictObject({ drop: pattern }), z.strictObject({ public: pattern })],
      "expected { keep: 'path' }, { drop: 'path' } or { public: 'path' }",
    ),
  ),
)

export const protectSecrets = settingKey<boolean>(
  'protectSecrets',
  "Leaves out a secret that was swept in with the project's files, and gives any other a private mode. Default: false; true in edition 2.",
  z.boolean(),
)

/** Who can read a private file once it is installed. */
type SecretReaders = 'owner' | 'everyone' | { readonly group: string }

export interface SecretPolicy {
  readonly secretFiles: readonly SecretRule[]
  readonly protectSecrets: boolean
  readonly secretReaders: SecretReaders
  readonly baseDirectory: string
  /** The directories that builds write to. */
  readonly written: readonly string[]
}

const MOST_NAMED = 50
const LARGEST_SEARCHED = 4 * 1024 * 1024

/** The entries that ship. Each secret among them is named, left out or made private, as the policy has it. */
export async function screenSecrets(files: Iterable<Settled>, policy: SecretPolicy, ctx: Context): Promise<Entry[]> {
  const rules = await matchersOf(policy.secretFiles)
  // A rule for every .pem must not take away a dependency's certificates.
  const forDependencies = rules.filter(({ path }) => path.includes('node_modules'))
  const entries: Entry[] = []
  const warnings = new Set<string>()
  let modesTell: boolean | undefined
  const isOwnerOnly = ({ mapping, sourceMode = 0o644 }: Settled): boolean => {
    if (!onlyOwnerReads(sourceMode) || provenanceOf.get(mapping)?.hasOwnMode) return false
    modesTell ??= !hasStrictUmask(policy.baseDirectory)
    return modesTell && !policy.written.some((directory) => isWithin(mapping.from ?? '', directory))
  }

  const screen = (file: Settled, entry: FileEntry): Entry | undefined => {
    const { mapping } = file
    const isForeign = isDependency(mapping, policy.baseDirectory)
    if (isForeign && forDependencies.length === 0) return entry
    const source = sourceOf(mapping, policy.baseDirectory)
    const findSign = (): string | undefined =>
      signOfSecret(
        [source, mapping.to],
        mapping.kind === 'text' ? Buffer.from(mapping.content ?? '') : `${mapping.from}`,
      )
    // A rule for the folder `app` must not reach the generated script of that name.
    const held = isForeign ? undefined : secretHeldBy(entry)
    if (mapping.from === undefined && held === undefined && findSign() === undefined) return entry

    const { action, path } = (isForeign ? forDependencies : rules).findLast(({ matches }) => matches(source)) ?? {}
    if (action === 'drop' && provenanceOf.get(mapping)?.isStarted) {
      throw new BuildError(`The app cannot start without ${source}, and the rule { drop: '${path}' } leaves it out.`, {
        key: secretFiles,
        remedy: `Narrow that rule, or follow it with { public: '${source}' }.`,
      })
    }
    if (action === 'drop') return undefined
    if (action === 'keep') return madePrivate(entry, policy.secretReaders)
    if (action === 'public' || isForeign) return entry
    if (held && !(provenanceOf.get(mapping)?.isSwept && policy.protectSecrets)) {
      throw new BuildError(`${source} would be packaged, and it holds ${held}.`, { remedy: remedyFor(mapping, source) })
    }

    const sign =
      (held && `holds ${held}`) ?? findSign() ?? (isOwnerOnly(file) ? 'is readable only by its owner' : undefined)
    if (sign === undefined) return entry
    const { isSwept, hasOwnMode } = provenanceOf.get(mapping) ?? {}
    if (isSwept && policy.protectSecrets) {
      warnings.add(`${source} is left out, since it ${sign}. ${remedyFor(mapping, source)}`)
      return undefined
    }
    // Whoever wrote a private mode knows what the file is.
    if (hasOwnMode && !isSwept && isPrivate(entry)) return entry
    const shipped = policy.protectSecrets && !hasOwnMode ? madePrivate(entry, policy.secretReaders) : entry
    const outcome = `is packaged for ${readersOf(shipped, policy.secretReaders)} to read`
    warnings.add(`${source} ${outcome}, and it ${sign}. ${remedyFor(mapping, source)}`)
    return shipped
  }

  for (const file of files) {
    const entry = file.entry.type === 'file' ? screen(file, file.entry) : file.entry
    if (entry) entries.push(entry)
  }
  for (const [index, warning] of [...warnings].entries()) ctx.log[index < MOST_NAMED ? 'warn' : 'debug'](warning)
  if (warnings.size > MOST_NAMED) {
    ctx.log.warn(`${warnings.size - MOST_NAMED} more files look like secrets. --verbose says what became of each.`)
  }
  return entries
}

/** The value of a `secret()`. Larger files are data or programs, and too slow to search in every run. */
function secretHeldBy({ content, size }: FileEntry): string | undefined {
  if (!hasSecrets() || (content.kind === 'disk' && size > LARGEST_SEARCHED)) return undefined
  return secretAmong(content.kind === 'memory' ? content.bytes : readFileSync(content.file))
}

/** What a dependency or a runtime holds was published by someone else. A workspace's packages are the project's own. */
function isDependency({ from, to, layer }: Mapping, base: string): boolean {
  if (layer === 'runtime' || (layer === 'dependencies' && /(^|\/)node_modules\/|\.jar$/.test(to))) return true
  // From the separator after the project's directory, which a root has in its own name.
  const start = base.endsWith(sep) ? base.length - 1 : base.length
  return from?.includes(`${sep}node_modules${sep}`, isWithin(from, base) ? start : 0) ?? false
}

/** A `text` mapping has no source, and each format puts it somewhere else, so its name stands for it. */
function sourceOf({ from, to }: Mapping, base: string): string {
  if (from === undefined) return posix.basename(to)
  return (from.startsWith(base + sep) ? from.slice(base.length + 1) : relative(base, from)).replaceAll(sep, '/')
}

interface Matcher {
  readonly action: string
  readonly path: string
  matches(source: string): boolean
}

async function matchersOf(rules: readonly SecretRule[]): Promise<Matcher[]> {
  if (rules.length === 0) return []
  const { default: picomatch } = await import('picomatch')
  return rules.flatMap(Object.entries<string>).map(([action, given]) => {
    const path = posix.normalize(given).replace(/\/$/, '')
    const asGlob = picomatch([path, `${path}/**`], { dot: true })
    return { action, path, matches: (source) => `${source}/`.startsWith(`${path}/`) || asGlob(source) }
  })
}

function remedyFor(mapping: Mapping, source: string): string {
  const line = (action: string): string => `secretFiles.append({ ${action}: '${source.replace(/['\\]/g, '\\$&')}' })`
  const origin = mapping.from === undefined ? `It comes from ${provenanceOf.get(mapping)?.place()}. ` : ''
  return `${origin}Ship it as a secret with ${line('keep')}, or leave it out with ${line('drop')}. If it is no secret, write public for keep.`
}

const onlyOwnerReads = (mode: number): boolean => (mode & 0o044) === 0
const isPrivate = ({ mode }: Entry): boolean => (mode & 0o004) === 0

/** Under a umask such as 077, at the checkout or now, every file is owner-only, and that says nothing of any. */
function hasStrictUmask(base: string): boolean {
  if (onlyOwnerReads(~process.umask())) return true
  for (let directory = base; directory !== dirname(directory); directory = dirname(directory)) {
    const [stats] = ['build.config.ts', '.build.config.ts'].flatMap((name) => tryStat(join(directory, name)) ?? [])
    if (stats) return onlyOwnerReads(stats.mode)
  }
  return false
}

/** The app reads it through its group, so that it cannot change it. An owner that the mapping names stays. */
function madePrivate(entry: FileEntry, readers: SecretReaders): FileEntry {
  if (readers === 'everyone' || isPrivate(entry)) return entry
  const hasOwner = entry.user !== 'root' || entry.group !== 'root'
  const group = hasOwner || readers === 'owner' ? entry.group : readers.group
  return { ...entry, group, mode: entry.mode & (group === 'root' ? 0o700 : 0o750) }
}

function readersOf(entry: Entry, readers: SecretReaders): string {
  if (readers === 'everyone' || !isPrivate(entry)) return 'every user'
  return entry.mode & 0o040 ? `only its owner and the group ${entry.group}` : 'only its owner'
}
