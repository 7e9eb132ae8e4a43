import { baseDirectory, type Computation, type Context, from } from '@lading/engine'
import { type VersionScheme, version, versionScheme } from '../base/keys.ts'
import { linuxStrictVersions } from './keys.ts'

export interface LinuxVersion {
  readonly epoch: number | null
  /** Made of letters, digits and `.+~-`, with a digit first. A dash stands only before a number. */
  readonly version: string
}

interface VersionRules {
  readonly scheme: VersionScheme
  /** As `linuxStrictVersions`. */
  readonly strict: boolean
  /** The package manager puts any number after any word, as rpm and pacman do. dpkg and SemVer do the opposite. */
  readonly numbersLast?: boolean
}

const PRERELEASE_WORD = /^[._]?(?=(?:alpha|beta|milestone|snapshot|build-snapshot|preview|pre|dev|rc|cr|m\d)(?![a-z]))/i
const RELEASE_WORD = /^(?:final|ga|release|sp)\d*(?![a-z\d])/i
const SEMVER = /^([^-+]+)-([^+]+)(\+.*)?$/
const DATE = /^\d{4}-\d\d?-\d\d?(?!\d)/
/** What `git describe` adds to a tag. */
const AFTER_TAG = /(-\d+-g[0-9a-f]{4,})?(-dirty)?$/
/** Maven puts these after the release, and so do people. */
const FIX = /^([\dv.:]+)-(?=(?:(?:hotfix|patch|fix|post)(?:[.-]?\d+)?|p\d+)(?:-SNAPSHOT|$))/i
/** A commit's name, which has no order to keep. */
const HASH = /\bg?(?=[a-f]*\d)[0-9a-f]{7,}\b/i
const MAVEN_ALIASES: Readonly<Record<string, string>> = { a: 'alpha', b: 'beta', m: 'milestone', cr: 'rc' }
/** Above any number that npm takes in a version. */
const AFTER_ALL_NUMBERS = '9'.repeat(16)

/**
 * dpkg and rpm both sort `~` before everything, even the end, so that is what sets a pre-release apart. Installed
 * packages are compared with what this gives, so it can never change.
 */
export function linuxVersionOf(given: string): LinuxVersion {
  const [, epoch, core = '', suffix = ''] = /^(?:(\d{1,9}):)?(?:v?(\d+(?:\.\d+)*))?(.*)$/i.exec(given.trim()) ?? []
  const [head = '', ...parts] = (core ? suffix.replace(PRERELEASE_WORD, '~') : `~${suffix}`).split('-')
  let mapped = (core || '0') + head
  for (const part of parts.filter(Boolean)) mapped += separatorAfter(mapped, part) + part
  return { epoch: epoch === undefined ? null : Number(epoch), version: mapped.replace(/[^A-Za-z0-9.+~-]+/g, '.') }
}

function separatorAfter(start: string, part: string): string {
  if (/^snapshot$/i.test(part) && !/build$/i.test(start)) return '~'
  if (/[~+]/.test(start) || RELEASE_WORD.test(part)) return '.'
  return /^\d/.test(part) ? '-' : '~'
}

/** `linuxVersionOf`, mended where that puts a version out of its scheme's order. */
export function orderedVersionOf(given: string, { scheme, strict, numbersLast = false }: VersionRules): LinuxVersion {
  const [afterTag = '', commits] = AFTER_TAG.exec(given) ?? []
  const tag = given.slice(0, given.length - afterTag.length)
  // A tag with changes is no pre-release, and comes before the next commit.
  const after = afterTag && !commits && (strict || /^[\dv.:]+$/.test(tag)) ? '-0.dirty' : afterTag
  if (!strict) return linuxVersionOf(tag + after)

  const { epoch, version } = linuxVersionOf((scheme === 'semver' ? semverTag(tag, numbersLast) : mavenTag(tag)) + after)
  const revision = (DATE.exec(version)?.[0].lastIndexOf('-') ?? version.indexOf('-')) + 1
  // dpkg and rpm take the last dash for the start of the revision, so it has to be the first as well.
  const oneDash = version.slice(0, revision) + version.slice(revision).replaceAll('-', '.')
  // What follows `beta` in git must come before `beta.1`.
  const described = oneDash.replace(/(~[a-z]+)\.(?=\d+\.(g[0-9a-f]{4,}|dirty))/i, '$1+git')
  if (scheme === 'semver') return { epoch, version: described }
  const worded = withMavenWords(described)
  // To dpkg, `1.0.sp1` is after `1.0.1`.
  return { epoch, version: numbersLast ? worded : worded.replace(/^(\d+(?:\.\d+)?)\.(?=final|ga|release|sp)/i, '$1+') }
}

/** All that follows the first dash is a pre-release, in which numbers come before words. */
function semverTag(tag: string, numbersLast: boolean): string {
  const [, core, given, build = ''] = SEMVER.exec(tag) ?? []
  if (given === undefined) return tag
  // `rc.1`, `rc-1` and `rc1` rise in that order. Only dpkg tells a dot from a plus.
  const [dash, digit] = numbersLast ? ['D', 'N'] : ['.+', '..']
  const joints = new RegExp(`${HASH.source}|(?<=[a-z])(?:-|(?=\\d))`, 'gi')
  const prerelease = given.replace(joints, (found) => (found === '-' ? dash : found || digit))
  if (!numbersLast) return `${core}~${prerelease}${build}`
  const ordered = prerelease.replace(/^(?=\d)/, '~').replace(/\.(?=\d*[a-z])/gi, `.${AFTER_ALL_NUMBERS}.`)
  return `${core}~${ordered}${build.replace(/^\+(?=\d)/, '+build')}`
}

/** A repository names each upload of a snapshot by its time. */
function mavenTag(tag: string): string {
  return tag
    .replace(/-(\d{8}\.\d{6}-\d+)$/, '-SNAPSHOT-$1')
    .replace(FIX, '$1+')
    .replace(/(?<=[.-]sp)-(?=\d)/i, '.')
}

/**
 * Maven's order is alpha, beta, milestone, rc, snapshot in any case, which is the alphabet's in one. To it and to rpm,
 * `rc1`, `rc.1` and `rc-1` are one version, while dpkg and pacman would put `rc.1` after `rc2`.
 */
function withMavenWords(version: string): string {
  const words = `(?<=~)(?!${HASH.source})(?:alpha|beta|milestone|rc|cr|snapshot|preview|dev|[abm](?=\\d))|(?<=\\d\\.)sp`
  return version.replace(new RegExp(`(${words})(?![a-z])(\\d?)`, 'gi'), (_, given: string, digit: string) => {
    const word = given.toLowerCase()
    return (MAVEN_ALIASES[word] ?? word) + (digit && `.${digit}`)
  })
}

/** For a package whose release is taken: the revision joins the version, and sorts before any further number. */
export function withRevisionInside(version: string): string {
  return version.replace(/-(?=[^-]*$)/, DATE.test(version) ? '.' : '.r').replaceAll('-', '.')
}

/** `version` for a package manager, with a warning where that would not keep its order. */
export function checkedVersion(
  numbersLast: boolean,
  strict: Computation<boolean> = linuxStrictVersions,
): Computation<LinuxVersion> {
  return from({ version, scheme: versionScheme, strict, baseDirectory }, async (values, ctx) => {
    const { version, scheme, strict } = values
    const spelled = orderedVersionOf(version, { scheme, strict, numbersLast })
    const right = orderedVersionOf(version, { scheme, strict: true, numbersLast }).version
    // How a word is written matters only beside another version, and nearly every snapshot would be warned of.
    if (withMavenWords(spelled.version) !== withMavenWords(right)) {
      ctx.log.warn(
        `The version ${version} is packaged as ${spelled.version}, which can outrank a later one, or be outranked by an earlier, and so keep that from being installed. linuxStrictVersions.set(true), as in edition 2, spells it ${right}.`,
      )
    }
    const tag = version.replace(AFTER_TAG, '')
    const doubt = scheme === 'semver' ? semverDoubt(tag) : mavenDoubt(tag)
    const overtaken = tag === version ? await overtakenTag(tag, values.baseDirectory, ctx) : undefined
    for (const warning of [doubt, overtaken]) if (warning) ctx.log.warn(warning)
    return spelled
  })
}

/** Following SemVer here would make `rc10` a downgrade from `rc9`, which nobody means. */
function semverDoubt(tag: string): string | undefined {
  const inOrder = /^(\d+|[a-z]+(-[a-z]+)*(-?(\d|0\d+|\d{6,}))?)$/i
  const part = SEMVER.exec(tag)?.[2]
    ?.split('.')
    .find((one) => !inOrder.test(one) && !HASH.test(one))
  if (part === undefined) return undefined
  return `SemVer compares the "${part}" of ${tag} as text, so that rc10 is before rc9. Packages compare numbers by value, so their order can differ. From the next release on, give each number a part of its own, as in rc.10.`
}

function mavenDoubt(tag: string): string | undefined {
  const [, release, rest] = /^([\dv.:]*\d)\.?([ab]\d{1,3}(?![a-z\d]).*)/i.exec(tag) ?? []
  if (release === undefined) return undefined
  return `To Maven, ${tag} is a pre-release, but its package outranks that of ${release}. If it is one, write ${release}-${rest}.`
}

/**
 * `git describe` counts commits in the very place where the tag `1.0-2` or `rc.1.2` has its last number. No spelling can
 * tell which came first, but git can.
 */
async function overtakenTag(tag: string, cwd: string, ctx: Context): Promise<string | undefined> {
  const [, earlier, number = ''] = /^(\w[\w.-]*\d)-(\d+)$/.exec(tag) ?? /^(\w[\w.]*-[\w.-]*\d)\.(\d+)$/.exec(tag) ?? []
  if (earlier === undefined || ctx.which('git') === null) return undefined
  const tags = ['', 'v'].map((prefix) => `--match=${prefix}${earlier}`)
  const { stdout } = await ctx.exec('git', ['describe', '--tags', ...tags, 'HEAD^'], { cwd, allowFailure: true })
  const [, commits = 0] = /-(\d+)-g[0-9a-f]+$/.exec(stdout.trim()) ?? []
  // A plain revision is after the commit that has its number.
  const least = Number(commits) + (/^[\dv.]+$/.test(earlier) ? 0 : 1)
  if (commits === 0 || Number(number) >= least) return undefined
  return `git describe calls the commit before this one ${stdout.trim()}, and a package of that version outranks ${tag}. If you publish those, use ${tag.slice(0, -number.length)}${least}, or raise the version itself.`
}
