// The order is what keeps clients safe, wherever a run is killed: packages, the state, the lists that name packages,
// the signed files that name lists, and only then deletions. All after the state follows from it, so any run repairs.

import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { withEarlierCertifications } from '@lading/formats/pgp'
import {
  aptIndexes,
  aptRelease,
  type IndexFile,
  type PoolFile,
  rpmIndexes,
  rpmRepomd,
} from '@lading/formats/repository'
import { armorSignature, BuildError, type Context, isFile, type Signer, signingKey, withLock } from 'lading/plugin'
import { readManifest } from '../folder/manifest.ts'
import { clientFiles } from './clients.ts'
import { downloadPage } from './page.ts'
import { type Arrival, arrivalsOf, refuseOtherBytes, withRelease } from './releases.ts'
import { type Records, recordPath, Site } from './site.ts'
import {
  KEY_FILE,
  newState,
  readState,
  refuseForeignFiles,
  STATE_FOLDER,
  type State,
  type StoredRelease,
} from './state.ts'

const INDEXES_KEPT = 4
const LONGEST_WAIT_SECONDS = 30

interface RepositoryJob {
  readonly directory: string
  /** With no slash at its end. */
  readonly url: string
  readonly keep: number | null
  readonly signer: Signer
  /** The release's folder. */
  readonly release: string
  readonly buildName: string
  readonly product: Pick<StoredRelease, 'title' | 'summary' | 'description' | 'homepage'>
}

export async function updateRepository(job: RepositoryJob, ctx: Context): Promise<string> {
  const { directory } = job
  const manifest = readManifest(job.release)
  const arrivals = await arrivalsOf(job.release, manifest, job.signer)
  if (!arrivals.some(({ stored }) => stored.name)) {
    ctx.log.warn(
      'The release has no deb and no rpm, so the repository gets only downloads. Set maintainer, or add them to releasePackages.',
    )
  }
  refuseForeignFiles(directory)
  const waiting = {
    signal: ctx.signal,
    onWait: () => ctx.log.info(`Waiting for another run that writes ${directory}.`),
  }
  await withLock(join(directory, STATE_FOLDER, 'locks'), 'repository', waiting, async () => {
    const site = new Site(directory)
    const found = readState(directory)
    const before = found ?? newState(job.buildName)
    refuseOtherKey(before, job)
    refuseOtherBytes(arrivals, before.releases)
    if (!found) {
      ctx.log.info(`Starting a new repository in ${directory}. Keep that folder: later releases are added to it.`)
      await site.saveState(before)
    }
    const { name, version } = manifest
    const files = await store(arrivals, before, site, ctx)
    const releases = withRelease(before.releases, { name, version, ...job.product, added: now(), files }, job.keep)
    for (const gone of before.releases.filter(
      (old) => !releases.some((kept) => kept.name === old.name && kept.version === old.version),
    )) {
      ctx.log.info(`${gone.name} ${gone.version} leaves the repository, as repositoryKeep is ${job.keep}.`)
    }
    await publishState(before, releases, site, job, ctx)
  })
  return directory
}

const now = (): number => Math.floor(Date.now() / 1000)

function refuseOtherKey({ keys: [current] }: State, { signer, directory }: RepositoryJob): void {
  if (!current || current.fingerprint === signer.fingerprint || !isFile(join(directory, KEY_FILE))) return
  throw new BuildError(
    `The repository is signed by ${current.fingerprint}, and its users would refuse ${signer.fingerprint}.`,
    {
      key: signingKey,
      remedy: `Use that key. To change keys on purpose, delete ${join(directory, KEY_FILE)}, and have every user fetch it again.`,
    },
  )
}

/** Copies in what is new or lost. A signature or an SBOM that is there already stays as it is. */
async function store(
  arrivals: readonly Arrival[],
  state: State,
  site: Site,
  ctx: Context,
): Promise<StoredRelease['files']> {
  const known = new Map(state.releases.flatMap(({ files }) => files).map((file) => [file.path, file]))
  for (const [index, { source, stored }] of arrivals.entries()) {
    ctx.progress(index, arrivals.length)
    const earlier = known.get(stored.path)
    if (!earlier || (!site.has(earlier) && earlier.sha256 === stored.sha256))
      await site.copyIn(source, stored, ctx.signal)
  }
  return arrivals.map(({ stored }) => known.get(stored.path) ?? stored)
}

async function publishState(
  before: State,
  releases: StoredRelease[],
  site: Site,
  job: RepositoryJob,
  ctx: Context,
): Promise<void> {
  const { signer } = job
  const served = releases.map((each) => ({ ...each, files: each.files.filter((file) => site.has(file)) }))
  for (const { path } of releases.flatMap(({ files }) => files).filter((file) => !site.has(file))) {
    ctx.log.warn(
      `${path} is missing from the repository, or cut short, so it is not listed. Put it back to list it again.`,
    )
  }
  // A repository that once had a format keeps its index, since users' machines go on asking for it.
  const had = (folder: string): boolean => before.indexes.flat().some((path) => path.startsWith(`${folder}/`))
  const [debs, rpms] = [await poolOf('deb', 'apt', served, site), await poolOf('rpm', 'rpm', served, site)]
  const apt = debs.length > 0 || had('apt') ? aptIndexes(debs) : []
  const rpm = rpms.length > 0 || had('rpm') ? rpmIndexes(rpms) : []
  const under = (folder: string, files: readonly IndexFile[]): IndexFile[] =>
    files.map(({ path, bytes }) => ({ path: `${folder}/${path}`, bytes }))
  const indexes = [...under('apt', apt), ...under('rpm', rpm)]

  const state = await nextState(
    before,
    releases,
    indexes.map(({ path }) => path),
    signer,
    ctx,
  )
  // Signed before anything is committed, since this is where a smartcard or a passphrase fails.
  const tops = await signTopFiles({ apt, rpm }, state, signer)
  ctx.signal.throwIfAborted()
  await site.saveState(state)
  await site.write(KEY_FILE, state.keys.map(({ publicKey }) => publicKey).join(''))
  for (const { path, bytes } of indexes) await site.write(path, bytes)
  for (const [folder, files] of Object.entries(tops)) site.writeTogether(folder, files)

  const clients = { id: state.id, url: job.url, hasApt: apt.length > 0, hasRpm: rpm.length > 0 }
  for (const [name, text] of Object.entries(clientFiles(clients))) await site.write(name, text)
  await site.write('index.html', downloadPage(served, clients, signer.fingerprint))
  for (const path of state.discarded) site.remove(path)
  await site.saveState({ ...state, discarded: [] })
}

async function poolOf<F extends keyof Records>(
  format: F,
  folder: string,
  releases: readonly StoredRelease[],
  site: Site,
): Promise<(PoolFile & { record: Records[F] })[]> {
  const files = new Map(releases.flatMap((each) => each.files).map((file) => [file.path, file]))
  const pool: (PoolFile & { record: Records[F] })[] = []
  for (const file of [...files.values()].filter(({ path }) => path.startsWith(`${folder}/`))) {
    pool.push({ ...file, path: file.path.slice(folder.length + 1), record: await site.recordOf(format, file) })
  }
  return pool
}

async function nextState(
  before: State,
  releases: StoredRelease[],
  paths: string[],
  signer: Signer,
  ctx: Context,
): Promise<State> {
  const { fingerprint, signingFingerprint } = signer
  const known = before.keys.find((key) => key.fingerprint === fingerprint)?.publicKey ?? signer.publicKey
  const publicKey = known === signer.publicKey ? known : await withEarlierCertifications(signer.publicKey, known)
  const [formerKey] = before.keys
  if (formerKey && formerKey.signingFingerprint !== signingFingerprint) {
    ctx.log.warn(
      `Another key or subkey now signs the repository. Users whose ${KEY_FILE} lacks it must fetch that file again.`,
    )
  }
  const keys = [
    { fingerprint, signingFingerprint, publicKey },
    ...before.keys.filter((key) => key.fingerprint !== fingerprint),
  ]
  const isSame =
    `${before.indexes[0]}` === `${paths}` &&
    formerKey?.publicKey === publicKey &&
    formerKey.signingFingerprint === signingFingerprint
  const indexes = isSame ? before.indexes : [paths, ...before.indexes].slice(0, INDEXES_KEPT)
  const next = {
    ...before,
    keys,
    releases,
    indexes,
    updated: isSame ? before.updated : await timeAfter(before.updated, ctx),
  }
  const inUse = new Set(pathsOf(next))
  return {
    ...next,
    discarded: [...new Set([...before.discarded, ...pathsOf(before)])].filter((path) => !inUse.has(path)),
  }
}

function pathsOf({ releases, indexes }: State): string[] {
  return [...indexes.flat(), ...releases.flatMap(({ files }) => files).flatMap((file) => [file.path, recordPath(file)])]
}

/** apt passes over an index that is no newer than the one that it has, and refuses one from the future. */
async function timeAfter(previous: number, ctx: Context): Promise<number> {
  if (previous - now() > LONGEST_WAIT_SECONDS) {
    throw new BuildError(
      `The repository was last written at ${new Date(previous * 1000).toISOString()}, which is in the future.`,
      {
        remedy: 'Correct the clock of this machine or wait: apt would pass over an index with an earlier date.',
      },
    )
  }
  while (now() <= previous) await sleep(100, undefined, { signal: ctx.signal })
  return now()
}

/** By folder. The file that clients read first comes last. */
async function signTopFiles(
  { apt, rpm }: { apt: readonly IndexFile[]; rpm: ReturnType<typeof rpmIndexes> },
  { id, updated }: State,
  signer: Signer,
): Promise<Record<string, Record<string, string>>> {
  const detached = async (text: string): Promise<string> =>
    armorSignature(await signer.sign(Buffer.from(text), updated))
  const tops: Record<string, Record<string, string>> = {}
  if (apt.length > 0) {
    const Release = aptRelease(apt, id, updated)
    tops['apt/dists/stable'] = {
      'Release.gpg': await detached(Release),
      Release,
      InRelease: await signer.clearSign(Release, updated),
    }
  }
  if (rpm.length > 0) {
    const repomd = rpmRepomd(rpm, updated)
    tops['rpm/repodata'] = { 'repomd.xml.asc': await detached(repomd), 'repomd.xml': repomd }
  }
  return tops
}
