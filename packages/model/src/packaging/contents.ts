import { posix, relative } from 'node:path'
import { BuildError, type Problem, problemsOf, spareMemoryFor } from '@lading/common'
import { AskedTask, baseDirectory, type Computation, type Context, from, outwaitTimestamp } from '@lading/engine'
import { type Entry, parentOf, withParents } from '@lading/formats'
import { packageTimestamp } from '../base/keys.ts'
import type { Mapping } from '../mappings/mapping.ts'
import { provenanceOf } from '../mappings/provenance.ts'
import { appTimestamp, withAppTime } from './file-times.ts'
import { outputFoldersOf, places, withoutOwnOutput } from './own-output.ts'
import { protectSecrets, type SecretPolicy, screenSecrets, secretFiles } from './secrets.ts'
import { withSources } from './sources.ts'
import { loadGzip, type Settled, settle } from './to-entry.ts'

/** What a package will hold, and what stands in the way. */
export interface PackageContents {
  readonly entries: readonly Entry[]
  readonly problems: readonly Problem[]
}

interface ContentsOptions {
  /** Destinations are absolute, as in a deb. The entries' paths still have no leading slash. */
  readonly absolute?: boolean
  /** The group that the installed app runs in, and through which it reads its secrets. */
  readonly appGroup?: Computation<string | null>
  /** False where a file cannot be private to the app, as in an MSI. */
  readonly hasModes?: boolean
}

/** The one place where duplicates, parent directories, modes, times and secrets are settled, for every format. */
export function contentsOf(
  mappings: Computation<readonly Mapping[]>,
  options: ContentsOptions = {},
): Computation<PackageContents> {
  const { absolute = false, hasModes = true, appGroup = from({}, () => null) } = options
  const policy = { secretFiles: secretFiles.in(AskedTask), protectSecrets: protectSecrets.in(AskedTask), appGroup }
  const times = { appTime: appTimestamp.in(AskedTask), packageTime: packageTimestamp.in(AskedTask) }
  const deps = { mappings, baseDirectory, places, ...policy, ...times }
  return from(deps, async ({ mappings, places, appGroup: group, appTime, packageTime, ...values }, ctx) => {
    spareMemoryFor(mappings.length)
    const written = outputFoldersOf(places)
    const secretReaders = !hasModes ? 'everyone' : group === null ? 'owner' : { group }
    const secrets: SecretPolicy = { ...values, secretReaders, written }
    const { entries, problems } = await settleMappings(withoutOwnOutput(mappings, places, ctx), absolute, secrets, ctx)
    return { entries: appTime === packageTime ? entries : withAppTime(entries, appTime), problems }
  })
}

async function settleMappings(
  mappings: readonly Mapping[],
  absolute: boolean,
  secrets: SecretPolicy,
  ctx: Context,
): Promise<PackageContents> {
  const problems: Problem[] = []
  const report = (mapping: Mapping, error: unknown): void => {
    const at = provenanceOf.get(mapping)?.place()
    problems.push(...problemsOf(error).map((problem) => ({ ...problem, at })))
  }

  const gzip = mappings.some(({ gzip }) => gzip) ? await loadGzip() : undefined
  const settled = new Map<string, Settled>()
  const newestChange = await withSources((sources) => {
    for (const mapping of mappings) {
      try {
        const problem = provenanceOf.get(mapping)?.problem
        if (problem) throw new BuildError(problem.message, { remedy: problem.remedy })
        const file = settle(mapping, pathOf(mapping, absolute), sources, gzip)
        const earlier = settled.get(file.entry.path)
        if (earlier) noteReplacement(earlier.mapping, mapping, ctx)
        settled.set(file.entry.path, file)
        if (!absolute) warnOfEscapingLink(mapping, ctx)
      } catch (error) {
        report(mapping, error)
      }
    }
    return sources.newestChange
  })

  const blockers = new Set<string>()
  let neighbour = ''
  for (const { mapping, entry } of settled.values()) {
    const { path } = entry
    if (parentOf(path) === neighbour) continue
    neighbour = parentOf(path)
    for (let end = path.lastIndexOf('/'); end > 0; end = path.lastIndexOf('/', end - 1)) {
      const parent = path.slice(0, end)
      if (blockers.has(parent)) break
      blockers.add(parent)
      const holder = settled.get(parent)
      if (holder && holder.entry.type !== 'directory') report(mapping, notADirectory(holder.mapping, mapping))
    }
  }
  await outwaitTimestamp(newestChange)
  return { entries: withParents(await screenSecrets(settled.values(), secrets, ctx)), problems }
}

function pathOf({ to }: Mapping, absolute: boolean): string {
  if (absolute && !to.startsWith('/')) {
    throw new BuildError(`The destination "${to}" is not absolute.`, {
      remedy: `Give its full path on the system, such as /opt/app/${to}.`,
    })
  }
  const path = absolute ? to.slice(1) : to
  if (/^(\.\.(\/|$)|\/|[A-Za-z]:[/\\])|(^|[/\\])\.\.\\|\\\.\.(\/|$)/.test(path)) {
    throw new BuildError(`The destination "${to}" leaves the package.`, {
      remedy: "Give a path inside it, with no leading slash and no '..'.",
    })
  }
  if (path === '' || path.includes('\0')) {
    throw new BuildError(`The destination ${JSON.stringify(to)} names no file.`, {
      remedy: "Give a path such as 'conf/app.conf'.",
    })
  }
  return path
}

function noteReplacement(earlier: Mapping, later: Mapping, ctx: Context): void {
  const directories = [earlier, later].filter(({ kind }) => kind === 'directory')
  if (directories.length === 1) throw notADirectory(earlier.kind === 'directory' ? later : earlier, later)
  const [was, now] = [sourceOf(earlier, ctx), sourceOf(later, ctx)]
  if (directories.length > 0 || was === now) return
  const replacement = `${later.to}: ${now} replaces ${was}`
  const [loser, winner] = [provenanceOf.get(earlier), provenanceOf.get(later)]
  if (!loser?.isFromEnvironment || winner?.isFromEnvironment) ctx.log.info(replacement)
  else
    ctx.log.warn(`${replacement}, the environment's. Give ${loser.place()} the narrower scope of ${winner?.place()}.`)
}

function sourceOf(mapping: Mapping, ctx: Context): string {
  if (mapping.from !== undefined) return relative(ctx.baseDirectory, mapping.from)
  return `the ${mapping.kind} from ${provenanceOf.get(mapping)?.place() ?? 'a plugin'}`
}

function notADirectory(holder: Mapping, needer: Mapping): BuildError {
  const kind = holder.kind === 'symlink' ? 'link' : 'file'
  const origin = holder.from ?? provenanceOf.get(holder)?.place()
  const need = needer.to === holder.to ? 'is also mapped as' : `${needer.to} needs it to be`
  return new BuildError(`${holder.to} is a ${kind} (from ${origin}), but ${need} a directory.`, {
    remedy: 'Give one of them another destination. To put a file into a directory, end its destination with a slash.',
  })
}

function warnOfEscapingLink({ kind, from, to, target = '' }: Mapping, ctx: Context): void {
  if (kind !== 'symlink' || from === undefined) return
  if (posix.isAbsolute(target) || posix.join(posix.dirname(to), target).split('/')[0] === '..') {
    ctx.log.warn(
      `${to} is a link to ${target}, outside the package. Map it with { followSymlinks: true } to package its content.`,
    )
  }
}
