import { constants, existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs'
import { copyFile } from 'node:fs/promises'
import { basename, extname, join } from 'node:path'
import { digestFile } from '@lading/formats/digests'
import { withFolderBeside } from '@lading/formats/io'
import { cycloneDx, type Subject } from '@lading/formats/sbom'
import { type Context, originOfArtifact, type Platform, type Signer, signDetached } from 'lading/plugin'
import type { SbomComponent } from '../keys.ts'
import { scannerFor, writeSbom } from '../sbom/task.ts'
import { CHECKSUMS, MANIFEST, portableName, type ReleaseFile, type ReleaseManifest } from './manifest.ts'
import { ANY_PLATFORM, type OutgoingPackage, signBeside } from './packages.ts'

interface ReleaseJob {
  readonly packages: readonly OutgoingPackage[]
  readonly folder: string
  readonly signer: Signer | null
  readonly subject: Subject
  /** The path of the zip's SBOM. */
  readonly sbom: string
  readonly stated: readonly SbomComponent[]
}

/** Fills a hidden folder and then renames it, so that the release is whole or absent. */
export async function writeRelease(job: ReleaseJob, ctx: Context): Promise<string> {
  if (job.signer === null)
    ctx.log.warn(
      "The release is not signed, and rpm 6 refuses unsigned packages. Add signingKey.set({ file: 'release.asc' }).",
    )
  await withFolderBeside(job.folder, async (work) => {
    const fresh = join(work, 'new')
    mkdirSync(fresh)
    await fill(fresh, job, ctx)
    ctx.signal.throwIfAborted()
    if (existsSync(job.folder)) renameSync(job.folder, join(work, 'old'))
    renameSync(fresh, job.folder)
  })
  return job.folder
}

async function fill(folder: string, job: ReleaseJob, ctx: Context): Promise<void> {
  const { signer, subject } = job
  const listed = async (
    file: string,
    role: ReleaseFile['role'],
    format: string,
    platform: Platform,
  ): Promise<ReleaseFile> => {
    const { size, sha256 } = await digestFile(join(folder, file), 'sha256')
    return { file, role, format, platform, size, sha256 }
  }
  const sboms = await writeSboms(folder, job, ctx)
  const files: ReleaseFile[] = []
  for (const [index, each] of job.packages.entries()) {
    ctx.progress(index, job.packages.length)
    ctx.signal.throwIfAborted()
    const { file, format, platform, name, version, variant } = each
    await copyFile(each.path, join(folder, file), constants.COPYFILE_FICLONE)
    const signature = await placeSignature(each, folder, signer)
    files.push({
      ...(await listed(file, 'package', format, platform)),
      name,
      version,
      variant,
      signature,
      sbom: sboms.get(file),
    })
    if (signature && signature !== 'embedded')
      files.push(await listed(signature, 'signature', extname(signature).slice(1), platform))
  }
  for (const file of new Set(sboms.values())) files.push(await listed(file, 'sbom', 'cyclonedx', ANY_PLATFORM))

  const manifest: ReleaseManifest = {
    formatVersion: 1,
    name: subject.name,
    version: subject.version,
    date: new Date(subject.time * 1000).toISOString().replace('.000', ''),
    signedBy: signer?.fingerprint ?? null,
    files,
  }
  writeFileSync(join(folder, MANIFEST), `${JSON.stringify(manifest, null, 2)}\n`)
  const summed = [...files, { file: MANIFEST, ...(await digestFile(join(folder, MANIFEST), 'sha256')) }]
  writeFileSync(join(folder, CHECKSUMS), summed.map(({ sha256, file }) => `${sha256}  ${file}\n`).join(''))
  if (signer) await signDetached(join(folder, CHECKSUMS), signer)
}

async function placeSignature(
  { file, signature, format }: OutgoingPackage,
  folder: string,
  signer: Signer | null,
): Promise<string | undefined> {
  if (signature === null || signature === 'embedded') return signature ?? undefined
  if (signature === 'due') return signer ? basename(await signBeside(join(folder, file), format, signer)) : undefined
  await copyFile(signature, join(folder, file + extname(signature)))
  return file + extname(signature)
}

/** The name of each package's SBOM. One that holds other software than the zip, such as another runtime, gets its own. */
async function writeSboms(folder: string, job: ReleaseJob, ctx: Context): Promise<Map<string, string>> {
  const { subject, stated } = job
  const main = portableName(basename(job.sbom))
  const known = new Map([[softwareIn(readFileSync(job.sbom, 'utf8')), main]])
  const scanner = await scannerFor(ctx)
  const names = new Map<string, string>()
  for (const { path, file } of job.packages) {
    const entries = originOfArtifact(path)?.entries
    if (!entries) continue
    const found = await scanner.scan(entries)
    const software = softwareIn(await cycloneDx(subject, found, stated))
    if (!known.has(software)) {
      known.set(software, `${file}.cdx.json`)
      await writeSbom(join(folder, `${file}.cdx.json`), { subject, found, stated }, ctx)
    }
    names.set(file, known.get(software) ?? main)
  }
  if (names.size === 0) for (const { file } of job.packages) names.set(file, main)
  if ([...names.values()].includes(main)) await copyFile(job.sbom, join(folder, main))
  return names
}

/** What an SBOM lists, apart from where in the package each thing lies. */
function softwareIn(sbom: string): string {
  const { components = [] }: { components?: readonly object[] } = JSON.parse(sbom)
  return JSON.stringify(components.map((component) => ({ ...component, evidence: undefined })))
}
