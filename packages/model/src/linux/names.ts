import { BuildError } from '@lading/common'
import { from } from '@lading/engine'
import { name, packageDescription, packageSummary, version } from '../base/keys.ts'
import { packageName } from '../packaging/keys.ts'
import { linuxPackageName } from './keys.ts'

/** Accents are dropped, and what `forbidden` matches becomes a dash. */
export function spellName(given: string, forbidden: RegExp, shortest: number): string {
  const plain = given.normalize('NFKD').replace(/\p{M}/gu, '')
  const spelled = plain.replace(forbidden, '-').replace(/^[^a-z0-9]+|-+$/gi, '')
  if (spelled.length >= shortest) return spelled
  throw new BuildError(`"${given}" has too few ASCII letters and digits to be the name of this kind of package.`, {
    key: packageName,
    remedy: "Add a line such as packageName.in(Linux).set('my-app').",
  })
}

const PRERELEASE_WORD = /^[._]?(?=(?:alpha|beta|milestone|snapshot|build-snapshot|preview|pre|dev|rc|cr|m\d)(?![a-z]))/i
const RELEASE_WORD = /^(?:final|ga|release|sp)\d*(?![a-z\d])/i

export interface LinuxVersion {
  readonly epoch: number | null
  /** Made of letters, digits and `.+~-`, with a digit first. A dash stands only before a number. */
  readonly version: string
}

/** dpkg and rpm both sort `~` before everything, even the end, so that is what sets a pre-release apart. */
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

/** Both formats' checkers refuse a summary that is only the name, and a description that is only the summary. */
export const descriptionTexts = from(
  { name, version, linuxPackageName, packageSummary, packageDescription },
  (values) => {
    const summary = values.packageSummary.trim()
    const description = values.packageDescription.replace(/\r\n?/g, '\n').replace(/^\s*\n|\s+$/g, '')
    if (/[^\P{Cc}\n\t]/u.test(description)) {
      throw new BuildError('packageDescription holds a control character, which a deb or an rpm cannot carry.', {
        key: packageDescription,
        remedy: 'Remove it. Line breaks and tabs are fine.',
      })
    }
    return {
      summary: ['', values.name, values.linuxPackageName].includes(summary) ? `Application ${values.name}` : summary,
      description: ['', summary].includes(description)
        ? `This package installs ${values.name} ${values.version}.`
        : description,
    }
  },
)
