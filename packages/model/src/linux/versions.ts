import { type Computation, from } from '@lading/engine'
import { type VersionScheme, version, versionScheme } from '../base/keys.ts'
import { linuxStrictVersions } from './keys.ts'

export interface LinuxVersion {
  readonly epoch: number | null
  /** Made of letters, digits and `.+~-`, with a digit first. A dash stands only before a number. */
  readonly version: string
}

export interface VersionRules {
  readonly scheme: VersionScheme
  /** As `linuxStrictVersions`. */
  readonly strict: boolean
  /** The package manager puts any number after any word, as rpm and pacman do. dpkg and SemVer do the opposite. */
  readonly numbersLast?: boolean
}

const PRERELEASE_WORD = /^[._]?(?=(?:alpha|beta|milestone|snapshot|build-snapshot|preview|pre|dev|rc|cr|m\d)(?![a-z]))/i
const RELEASE_WORD = /^(?:final|ga|release|sp)\d*(?![a-z\d])/i
const DATE = /^\d{4}-\d\d?-\d\d?(?!\d)/
/** What `git describe` adds to a tag. */
const AFTER_TAG = /(-\d+-g[0-9a-f]{4,})?(-dirty)?$/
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
  return { epoch, version: scheme === 'semver' ? described : withMavenWords(described, numbersLast) }
}

/** All that follows the first dash is a pre-release, in which numbers come before words. */
function semverTag(tag: string, numbersLast: boolean): string {
  const [, core, prerelease, build = ''] = /^([^-+]+)-([^+]+)(\+.*)?$/.exec(tag) ?? []
  if (prerelease === undefined) return tag
  if (!numbersLast) return `${core}~${prerelease}${build}`
  const ordered = prerelease.replace(/^(?=\d)/, '~').replace(/\.(?=\d*[a-z])/gi, `.${AFTER_ALL_NUMBERS}.`)
  return `${core}~${ordered}${build.replace(/^\+(?=\d)/, '+build')}`
}

/** A repository names each upload of a snapshot by its time. */
function mavenTag(tag: string): string {
  return tag.replace(/-(\d{8}\.\d{6}-\d+)$/, '-SNAPSHOT-$1')
}

/** Maven's order is alpha, beta, milestone, rc, snapshot in any case, which is the alphabet's in one. */
function withMavenWords(version: string, numbersLast: boolean): string {
  const folded = version.replace(/(?<=~)(alpha|beta|milestone|rc|cr|snapshot|[abm](?=\d))(?![a-z])/gi, (word) =>
    word.toLowerCase().replace('cr', 'rc'),
  )
  // To dpkg, `1.0.sp1` is after `1.0.1`.
  return numbersLast ? folded : folded.replace(/^(\d+(?:\.\d+)?)\.(?=final|ga|release|sp)/i, '$1+')
}

/** For a package whose release is taken: the revision joins the version, and sorts before any further number. */
export function withRevisionInside(version: string): string {
  return version.replace(/-(?=[^-]*$)/, DATE.test(version) ? '.' : '.r').replaceAll('-', '.')
}

/** `version` for dpkg or rpm, with a warning where only `linuxStrictVersions` would put it in order. */
export function checkedVersion(numbersLast: boolean): Computation<LinuxVersion> {
  return from({ version, scheme: versionScheme, strict: linuxStrictVersions }, ({ version, scheme, strict }, ctx) => {
    const spelled = orderedVersionOf(version, { scheme, strict, numbersLast })
    const right = orderedVersionOf(version, { scheme, strict: true, numbersLast }).version
    // The case of a word matters only beside another version, and nearly every snapshot would be warned of.
    if (withMavenWords(spelled.version, true) !== withMavenWords(right, true)) {
      ctx.log.warn(
        `The version ${version} is packaged as ${spelled.version}, which can outrank a later one and so keep it from being installed. linuxStrictVersions.set(true), as in edition 2, spells it ${right}.`,
      )
    }
    return spelled
  })
}
