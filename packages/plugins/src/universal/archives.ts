import { writeDmg } from '@lading/formats/dmg'
import {
  artifactTask,
  type Codec,
  type Computation,
  type Config,
  type Context,
  dist,
  nestUnder,
  type PackagingJob,
  packageBin,
  packagingTask,
  type Setting,
  stage,
  stagingDirectory,
  syncDirectory,
  writeTarball,
  writeZip,
} from 'lading/plugin'
import {
  type ArchiveOptions,
  archiveName,
  packageOsxDmg,
  packageXzTarball,
  packageZipTarball,
  packageZstdTarball,
  topLevelDirectory,
  universalArchiveOptions,
} from './keys.ts'

type ArchiveJob = PackagingJob<{ archiveName: string; universalArchiveOptions: ArchiveOptions }>

/** The archive tasks and `stage`, for a configuration and all that extend it. */
export function archiveSettings(config: Config): Setting[] {
  return [
    stage.in(config).set(stageTask),
    packageBin.in(config).set(zipTask),
    packageZipTarball.in(config).set(tgzTask),
    packageXzTarball.in(config).set(txzTask),
    packageZstdTarball.in(config).set(tzstTask),
    packageOsxDmg.in(config).set(dmgTask),
    dist.in(config).set(packageBin),
  ]
}

function archiveTask(extension: string, write: (job: ArchiveJob, ctx: Context) => Promise<void>): Computation<string> {
  return artifactTask({
    format: extension,
    deps: { archiveName, topLevelDirectory, universalArchiveOptions },
    fileName: (values) => `${values.archiveName}.${extension}`,
    write: ({ values, entries, output, options }, ctx) =>
      write(
        {
          values,
          entries: values.topLevelDirectory === null ? entries : nestUnder(values.topLevelDirectory, entries),
          output,
          options: { ...options, level: values.universalArchiveOptions.compressionLevel },
        },
        ctx,
      ),
  })
}

function tarballTask(extension: string, codec: Codec): Computation<string> {
  return archiveTask(extension, ({ values, entries, output, options }) => {
    const { owner } = values.universalArchiveOptions
    const everyEntry = owner && {
      user: owner.user ?? (owner.uid ? '' : 'root'),
      group: owner.group ?? (owner.gid ? '' : 'root'),
      uid: owner.uid ?? 0,
      gid: owner.gid ?? 0,
    }
    return writeTarball(entries, output, { ...options, codec, owner: everyEntry })
  })
}

const stageTask = packagingTask(
  { stagingDirectory },
  (values) => values.stagingDirectory,
  ({ entries, output, options }) => syncDirectory(entries, output, options),
)
const zipTask = archiveTask('zip', ({ entries, output, options }) => writeZip(entries, output, options))
const tgzTask = tarballTask('tgz', 'gzip')
const txzTask = tarballTask('txz', 'xz')
const tzstTask = tarballTask('tzst', 'zstd')
const dmgTask = archiveTask('dmg', ({ values, entries, output, options }, { scratchDirectory, exec }) =>
  writeDmg(entries, output, { ...options, volumeName: values.archiveName, scratchDirectory, exec }),
)
