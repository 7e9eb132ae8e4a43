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
