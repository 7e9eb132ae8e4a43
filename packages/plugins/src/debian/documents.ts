import { relative } from 'node:path'
import { newestDebChange } from '@lading/formats/deb'
import {
  type Computation,
  from,
  homepage,
  isProjectFile,
  type Key,
  license,
  maintainer,
  packageTimestamp,
  readProjectText,
  sourceDirectory,
  systemPackageName,
  text,
} from 'lading/plugin'
import { Debian, debianChangelog, debianCopyright, debianVersion } from './keys.ts'

/** The file that the key names, or else the one of this name in src/debian, or else nothing. */
function usersDocument(key: Key<string | null>, name: string): Computation<{ source: string; text: string } | null> {
  return from({ named: key, folder: sourceDirectory.in(Debian) }, async ({ named, folder }, ctx) => {
    const file = named ?? ctx.resolve(folder, name)
    if (named === null && !(await isProjectFile(file, ctx))) return null
    return { source: relative(ctx.baseDirectory, file), text: await readProjectText(file, ctx) }
  })
}

const author = from({ maintainer }, (values) => values.maintainer?.trim() || 'unknown')

export const changelogText = from(
  { own: usersDocument(debianChangelog, 'changelog'), systemPackageName, debianVersion, author, packageTimestamp },
  ({ own, systemPackageName: name, debianVersion: version, author, packageTimestamp }, ctx) => {
    if (own === null) {
      const date = new Date(packageTimestamp * 1000).toUTCString().replace('GMT', '+0000')
      return `${name} (${version}) stable; urgency=medium\n\n  * Version ${version}.\n\n -- ${author}  ${date}\n`
    }
    const newest = newestDebChange(own.text, own.source).version
    if (newest !== version) ctx.log.warn(`${own.source} starts at version ${newest}, but the package is ${version}.`)
    return own.text
  },
)

/** Debian policy 12.5 has a package point to these texts, rather than repeat them. */
const COMMON_LICENSE = /\b(?:Apache-2\.0|CC0-1\.0|MPL-(?:1\.1|2\.0)|GFDL-1\.[23]|LGPL-2\.1|L?GPL-[23])/g

const copyrightText = from(
  { own: usersDocument(debianCopyright, 'copyright'), author, license, homepage, packageTimestamp },
  ({ own, author, license, homepage, packageTimestamp }) => {
    if (own !== null) return own.text
    const lines = [
      `Copyright ${new Date(packageTimestamp * 1000).getUTCFullYear()} ${author}`,
      ...(homepage === null ? [] : [`Source: ${homepage}`]),
      `License: ${license ?? 'not stated'}`,
      ...(license?.match(COMMON_LICENSE) ?? []).map((name) => `Its text is in /usr/share/common-licenses/${name}.`),
    ]
    return `${lines.join('\n')}\n`
  },
)

export const documentMappings = from(
  { systemPackageName, debianVersion, changelogText, copyrightText },
  ({ systemPackageName: name, debianVersion: version, ...texts }) => {
    // With a revision in its version, a package has an upstream, whose own changelog has the plain name.
    const changelog = version.includes('-') ? 'changelog.Debian.gz' : 'changelog.gz'
    return [
      text(texts.copyrightText, `/usr/share/doc/${name}/copyright`),
      text(texts.changelogText, `/usr/share/doc/${name}/${changelog}`, { gzip: true }),
    ]
  },
)
