import { copyFile } from 'node:fs/promises'
import { extname, join } from 'node:path'
import { digestFile } from '@lading/formats/digests'
import { BuildError, type Context, isFile, type Signer } from 'lading/plugin'
import { CHECKSUMS, MANIFEST, readManifest } from '../folder/manifest.ts'
import { ANY_PLATFORM, describePackage, signBeside } from '../folder/packages.ts'
import type { Delivery, Parcel, Project, Publisher } from './delivery.ts'
import { githubPublisher } from './github.ts'
import { httpPublisher } from './http-upload.ts'
import { mavenPublisher } from './maven.ts'
import { refusePlainHttp } from './remote.ts'
import type { PublishTarget } from './targets.ts'

export interface PublishJob {
  readonly targets: readonly PublishTarget[]
  readonly isDryRun: boolean
  readonly project: Project
  readonly signer: Signer | null
}

async function measured(parcel: Omit<Parcel, 'size' | 'md5' | 'sha1' | 'sha256'>): Promise<Parcel> {
  return { ...parcel, ...(await digestFile(parcel.path, 'md5', 'sha1', 'sha256')) }
}

export async function publishFile(path: string, job: PublishJob, ctx: Context): Promise<string> {
  const { signature: state, ...built } = describePackage(path, job.project)
  let signature = state === 'embedded' || state === 'due' ? null : state
  if (state === 'due' && job.signer) {
    const copy = join(ctx.scratchDirectory, built.file)
    await copyFile(path, copy)
    signature = await signBeside(copy, built.format, job.signer)
  }
  const name = signature === null ? undefined : built.file + extname(signature)
  const parcels = [await measured({ ...built, role: 'package', signature: name })]
  if (signature && name) parcels.push(await measured({ ...built, path: signature, file: name, role: 'signature' }))
  return deliver({ ...job, parcels }, job, ctx)
}

export async function publishFolder(folder: string, job: PublishJob, ctx: Context): Promise<string> {
  const parcels: Parcel[] = []
  for (const listed of readManifest(folder).files) {
    const parcel = await measured({ ...listed, path: join(folder, listed.file) })
    if (parcel.sha256 !== listed.sha256) {
      throw new BuildError(`${parcel.path} has changed since the release was made.`, {
        remedy: 'Change a package in its own packaging task, so that it is signed and summed afterwards.',
      })
    }
    parcels.push(parcel)
  }
  for (const file of [MANIFEST, `${CHECKSUMS}.asc`, CHECKSUMS].filter((name) => isFile(join(folder, name)))) {
    parcels.push(
      await measured({ path: join(folder, file), file, role: 'index', format: 'index', platform: ANY_PLATFORM }),
    )
  }
  return deliver({ ...job, parcels }, job, ctx)
}

/** Tasks that run side by side would each add to the same Maven metadata, or each make the same GitHub release. */
let turn: Promise<unknown> = Promise.resolve()

async function deliver(delivery: Delivery, { targets, isDryRun }: PublishJob, ctx: Context): Promise<string> {
  const publishers = targets.map((target): Publisher => {
    refusePlainHttp(target)
    if (target.kind === 'mavenRepository') return mavenPublisher(target, delivery, ctx)
    return target.kind === 'httpUpload' ? httpPublisher(target, delivery, ctx) : githubPublisher(target, delivery, ctx)
  })
  if (isDryRun) {
    ctx.log.info('This is a dry run, and nothing is sent.')
    return publishers.flatMap(({ plan }) => plan.map(({ file, url }) => `${file} -> ${url}`)).join('\n')
  }
  const sent = turn.then(async () => {
    const urls: string[] = []
    for (const publisher of publishers) urls.push(...(await publisher.send()))
    return urls.join('\n')
  })
  turn = sent.catch(() => {})
  return sent
}
