import { resolve } from 'node:path'
import { BuildError, isWithin } from '@lading/common'
import {
  baseDirectory,
  type Computation,
  type Context,
  cached,
  configuration,
  type Dependencies,
  from,
  type ValuesOf,
} from '@lading/engine'
import type { Entry, WriteOptions } from '@lading/formats'
import { sharedCacheDirectory } from '../base/cache-directory.ts'
import { outputDirectory, packageTimestamp, version } from '../base/keys.ts'
import { packageSystem } from '../platform.ts'
import { formatConfiguration, noteArtifact, platformOf } from './artifact.ts'
import { compression, packageArchitecture, packageContents, packageName, validatePackage } from './keys.ts'
import { DETACHED, type Signing, signedAfterwards, signer, writeSigned } from './signing.ts'

export interface PackagingJob<V> {
  readonly values: V
  /** The configuration's `packageContents`, validated. */
  readonly entries: readonly Entry[]
  /** The absolute path to write, atomically. Its directory exists. */
  readonly output: string
  readonly options: WriteOptions
}

/**
 * A task that turns the configuration's contents into one file or directory, and gives its path.
 * It validates first, is skipped while nothing changed, and `clean` removes its output.
 * A file that `write` reads, apart from the entries, must be declared with `ctx.reads`, or the output will go stale.
 */
export function packagingTask<D extends Dependencies>(
  deps: D,
  outputName: (values: ValuesOf<D>) => string,
  write: (job: PackagingJob<ValuesOf<D>>, ctx: Context) => Promise<void>,
): Computation<string> {
  return writingTask(deps, outputName, write, () => [])
}

/** How to write one kind of package. */
export interface PackageWriter<D extends Dependencies> {
  /** What an `Artifact` calls it, such as `deb`. */
  readonly format: string
  /** All that the functions below use. */
  readonly deps: D
  /** The package's name and version, where the format has its own. `packageName` and `version` by default. */
  identify?(values: ValuesOf<D>): { readonly name: string; readonly version: string }
  fileName(values: ValuesOf<D>): string
  write(job: PackagingJob<ValuesOf<D>>, ctx: Context): Promise<void>
  /** `.asc` by default. With a `signingKey`, `write` gets another `output`, of the same name in a hidden folder. */
  readonly signing?: Signing
}

/** A `packagingTask` whose file is an `Artifact`, and is signed if there is a `signingKey`. */
export function artifactTask<D extends Dependencies>(writer: PackageWriter<D>): Computation<string> {
  const { signing = '.asc' } = writer
  const names = { plainName: packageName, plainVersion: version, configuration, formatConfiguration }
  const described = { ...names, packageArchitecture, packageSystem, packageContents, packageSigner: signer }
  type Values = ValuesOf<D> & ValuesOf<typeof described>

  const write: PackageWriter<D>['write'] = (job, ctx) => {
    const { packageSigner } = job.values as Values
    if (packageSigner === null) return writer.write(job, ctx)
    const how = { signer: packageSigner, signing, entries: job.entries }
    return writeSigned(job.output, how, (output) => writer.write({ ...job, output }, ctx), ctx)
  }
  const task = writingTask({ ...writer.deps, ...described } as D, writer.fileName, write, (given, path) => {
    const values = given as Values
    const { name, version } = writer.identify?.(given) ?? { name: values.plainName, version: values.plainVersion }
    const detached = values.packageSigner && typeof signing === 'string' ? [path + signing] : []
    noteArtifact(
      { path, format: writer.format, name, version, platform: platformOf(values) },
      {
        entries: values.packageContents.entries,
        variant:
          values.configuration === values.formatConfiguration ? null : (values.configuration?.toLowerCase() ?? null),
        signature: values.packageSigner && (detached[0] ?? 'embedded'),
      },
    )
    return detached
  })
  artifactTasks.add(task)
  return task
}

const artifactTasks = new WeakSet<Computation<string>>()

/** A format's `packageBin`, signed however it is written. */
export function signedPackageTask<D extends Dependencies>(
  given: PackageWriter<D> | Computation<string>,
): Computation<string> {
  if (!('~computation' in given)) return artifactTask(given)
  return artifactTasks.has(given) ? given : signedAfterwards(given)
}

/** `onPlanned` hears of the output whether or not the task is then skipped, and gives any others. */
function writingTask<D extends Dependencies>(
  deps: D,
  outputName: (values: ValuesOf<D>) => string,
  write: (job: PackagingJob<ValuesOf<D>>, ctx: Context) => Promise<void>,
  onPlanned: (values: ValuesOf<D>, output: string) => string[],
): Computation<string> {
  const common = { packageContents, validatePackage, baseDirectory, outputDirectory, packageTimestamp, compression }
  type Values = ValuesOf<typeof common> & ValuesOf<D>
  const outputOf = (values: Values): string => resolve(values.baseDirectory, values.outputDirectory, outputName(values))

  const build = from({ ...deps, ...common }, async (given, ctx) => {
    const values = given as Values
    const { entries } = values.packageContents
    const output = outputOf(values)
    refuseOwnOutput(entries, output)
    await write({ values, entries, output, options: writeOptions(values, ctx) }, ctx)
    return output
  })
  const outputs = (values: Values): string[] => [outputOf(values), ...onPlanned(values, outputOf(values))]
  const outdates = (values: Values): string[] =>
    DETACHED.map((kind) => outputOf(values) + kind).filter((file) => !outputs(values).includes(file))
  return cached(build, {
    outputs: (values) => outputs(values as Values),
    outdates: (values) => outdates(values as Values),
    outputKind: 'product',
  })
}

export function writeOptions(
  values: { packageTimestamp: number; compression: WriteOptions['compression'] },
  ctx: Context,
): WriteOptions {
  return {
    mtime: values.packageTimestamp,
    compression: values.compression,
    cacheDirectory: sharedCacheDirectory(),
    spare: ctx.foreignFiles,
    signal: ctx.signal,
    warn: ctx.log.warn,
    onProgress: ctx.progress,
  }
}

function refuseOwnOutput(entries: readonly Entry[], output: string): void {
  const own = entries.find(
    (entry) => entry.type === 'file' && entry.content.kind === 'disk' && isWithin(entry.content.file, output),
  )
  if (!own) return
  throw new BuildError(`${own.path} is mapped from ${output}, which is what this task writes.`, {
    remedy: 'Remove that mapping: a package cannot hold itself.',
  })
}
