import { join } from 'node:path'
import {
  from,
  homepage,
  type Key,
  license,
  maintainer,
  name,
  packageDescription,
  packageSummary,
  type Setting,
  version,
  versionScheme,
} from 'lading/plugin'
import { nodeAppDirectory, packageJson } from './keys.ts'
import { MANIFEST, type Manifest, readManifest } from './manifest.ts'

export const metadataSettings: readonly Setting[] = [
  packageJson.set(
    from({ directory: nodeAppDirectory }, async ({ directory }, ctx) => {
      await ctx.reads(join(directory, MANIFEST))
      return readManifest(directory)
    }),
  ),
  fromManifest(name, (manifest) => manifest.name && flatName(manifest.name)),
  fromManifest(version, versionOf),
  versionScheme.update({ manifest: packageJson, version }, (usual, values) =>
    values.version === versionOf(values.manifest) ? 'semver' : usual,
  ),
  fromManifest(packageSummary, (manifest) => firstLine(manifest.description)),
  fromManifest(homepage, (manifest) => firstLine(manifest.homepage)),
  fromManifest(license, ({ license }) => firstLine(typeof license === 'object' ? license.type : license)),
  fromManifest(maintainer, (manifest) => firstLine(authorOf(manifest))),
  // A description of one line is the summary, and should follow it when the build sets another.
  fromManifest(packageDescription, ({ description = '' }) => (/\n/.test(description.trim()) ? description.trim() : '')),
]

/** `@acme/shop` gives `acme-shop`: names become paths and accounts, which cannot hold a scope's punctuation. */
export function flatName(npmName: string): string {
  return npmName.trim().replace(/^@/, '').replaceAll('/', '-')
}

function versionOf(manifest: Manifest): string | undefined {
  return manifest.version?.trim().replace(/^[=v]+(?=\d)/, '')
}

/** A field that is absent or empty leaves the key's usual default. */
function fromManifest<T extends string | null>(
  key: Key<T | string>,
  read: (manifest: Manifest) => string | undefined,
): Setting {
  return key.update({ manifest: packageJson }, (usual, { manifest }) => read(manifest) || usual)
}

function firstLine(text: string | undefined): string | undefined {
  return text
    ?.trim()
    .split('\n')[0]
    ?.replace(/\p{Cc}/gu, ' ')
    .trim()
}

/** npm writes a person as `Name <address> (site)`, or as an object. */
function authorOf({ author }: Manifest): string | undefined {
  if (typeof author !== 'object') return author?.replace(/\s*\([^()]*\)\s*$/, '')
  return [author.name, author.email && `<${author.email}>`].filter(Boolean).join(' ')
}
