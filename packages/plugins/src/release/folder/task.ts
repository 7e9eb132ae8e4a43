import { basename, resolve } from 'node:path'
import {
  BuildError,
  baseDirectory,
  cached,
  from,
  isFile,
  outputDirectory,
  signer,
  Universal,
  withoutEpoch,
} from 'lading/plugin'
import { releasePackages, sbom, sbomComponents } from '../keys.ts'
import { sbomSubject } from '../sbom/task.ts'
import { portableName } from './manifest.ts'
import { describePackage, withDistinctNames } from './packages.ts'

const packages = from({ paths: releasePackages, subject: sbomSubject, sbom: sbom.in(Universal) }, (values, ctx) => {
  if (values.paths.length === 0) {
    throw new BuildError('releasePackages is empty.', {
      key: releasePackages,
      remedy: 'Add a line such as releasePackages.append(packageBin.in(Debian)).',
    })
  }
  const paths = [...new Set(values.paths.map((path) => ctx.resolve(path)))]
  const described = paths.map((path) => describePackage(path, values.subject))
  return withDistinctNames(described, [portableName(basename(values.sbom))])
})

// Not target/release, which is Cargo's, and that of a configuration called Release.
const folder = from({ baseDirectory, outputDirectory, subject: sbomSubject }, ({ subject, ...values }) =>
  resolve(
    values.baseDirectory,
    values.outputDirectory,
    'releases',
    portableName(`${subject.name}-${withoutEpoch(subject.version)}`),
  ),
)

export const releaseFolder = cached(
  from(
    { packages, folder, signer, subject: sbomSubject, sbom: sbom.in(Universal), stated: sbomComponents },
    async (job, ctx) => (await import('./write.ts')).writeRelease(job, ctx),
  ),
  {
    inputs: (job) => [
      job.sbom,
      ...job.packages.flatMap(({ path, signature }) => [path, ...(signature && isFile(signature) ? [signature] : [])]),
    ],
    outputs: (job) => [job.folder],
    outputKind: 'intermediate',
  },
)
