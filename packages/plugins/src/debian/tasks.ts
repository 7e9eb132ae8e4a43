import { type DebMetadata, explodeDeb, signDeb, writeChanges, writeDeb } from '@lading/formats/deb'
import {
  BuildError,
  cached,
  from,
  type PackageWriter,
  packageBin,
  packagingTask,
  syncDirectory,
  withoutEpoch,
} from 'lading/plugin'
import { changelogText } from './documents.ts'
import { debianCompression, debianMetadata, lintianOptions } from './keys.ts'

function fileNameOf({ name, version, architecture }: DebMetadata): string {
  return `${name}_${withoutEpoch(version)}_${architecture}.deb`
}

const debDeps = { debianMetadata, debianCompression }

export const debWriter: PackageWriter<typeof debDeps> = {
  format: 'deb',
  signing(file, signer, ctx) {
    if (signer.signingFingerprint !== signer.fingerprint) {
      ctx.log.info('A subkey signs the deb, so checking it takes debsig-verify 0.30 or later. apt is not affected.')
    }
    return signDeb(file, signer)
  },
  deps: debDeps,
  identify: (values) => values.debianMetadata,
  fileName: (values) => fileNameOf(values.debianMetadata),
  write: ({ values, entries, output, options }) =>
    writeDeb(entries, output, values.debianMetadata, { ...options, codec: values.debianCompression }),
}

export const explodedTask = packagingTask(
  { debianMetadata },
  () => 'exploded',
  async ({ values, entries, output, options }) =>
    syncDirectory(await explodeDeb(entries, values.debianMetadata, options), output, options),
)

const changesFileOf = (deb: string): string => deb.replace(/\.deb$/, '.changes')

export const changesTask = cached(
  from({ deb: packageBin, debianMetadata, changelogText }, async ({ deb, debianMetadata, changelogText }) => {
    await writeChanges(deb, changesFileOf(deb), debianMetadata, changelogText)
    return changesFileOf(deb)
  }),
  { inputs: ({ deb }) => [deb], outputs: ({ deb }) => [changesFileOf(deb)], outputKind: 'product' },
)

const lintianArguments = from(
  { deb: packageBin, lintianOptions, codec: debianCompression.in(packageBin) },
  ({ deb, lintianOptions, codec }) => {
    // lintian reads zstd, but calls it malformed because Debian's own archive does not take it.
    const accepted = (codec as string) === 'zstd' ? ['--suppress-tags', 'malformed-deb-archive'] : []
    return ['--fail-on', 'error', ...accepted, ...lintianOptions, deb]
  },
)

export const lintianTask = from({ args: lintianArguments }, async ({ args }, ctx) => {
  const { exitCode, stdout } = await ctx.exec('lintian', args, {
    echo: true,
    allowFailure: true,
    whenMissing: 'Install it with: apt-get install lintian',
  })
  if (exitCode === 0) return
  throw new BuildError(exitCode === 2 ? 'lintian found errors, shown above.' : 'lintian could not check the package.', {
    remedy: stdout.includes('file-in-usr-marked-as-conffile')
      ? "linuxConfigLayout.set('etc') moves the configuration files out of /usr."
      : "lintian-explain-tags explains a tag, and lintianOptions.append('--suppress-tags', 'a-tag') accepts it.",
  })
})
