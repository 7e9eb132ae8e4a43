import { createReadStream, readdirSync, readFileSync, renameSync, rmSync, statSync } from 'node:fs'
import { basename, dirname, join, relative } from 'node:path'
import { BuildError, isFile, isSecret, problemsOf, realPathOf, type Secret } from '@lading/common'
import {
  AskedTask,
  type Computation,
  type Context,
  cached,
  from,
  type Setting,
  settingKey,
  taskKey,
} from '@lading/engine'
import {
  armorSignature,
  type Entry,
  type KeySource,
  openSigner,
  type Signer,
  withFolderBeside,
  writeAtomically,
} from '@lading/formats'
import * as z from 'zod/mini'
import { oneLine, packageTimestamp } from '../base/keys.ts'
import { artifactAt } from './artifact.ts'

export type SigningKey = ({ readonly file: string } | { readonly armored: Secret } | { readonly gpg: string }) & {
  readonly passphrase?: Secret
}

const secretOnly = z.custom<Secret>(isSecret)
const passphrase = z.optional(secretOnly)
const shape = z.nullable(
  z.union([
    z.strictObject({ file: oneLine, passphrase }),
    z.strictObject({ armored: secretOnly, passphrase }),
    z.strictObject({ gpg: oneLine, passphrase }),
  ]),
)

export const signingKey = settingKey<SigningKey | null>(
  'signingKey',
  "The OpenPGP key that signs packages: `{ file }`, `{ armored: secret('KEY') }` or `{ gpg: 'KEYID' }`, with a `passphrase: secret('NAME')` if it has one. Default: null.",
  undefined,
  {
    // A schema's error would quote the value, and a wrong one is likely to be the key or the passphrase itself.
    normalize(given, ctx) {
      if (!shape.safeParse(given).success) {
        throw new BuildError('signingKey is not one of its forms. A key or a passphrase must come through secret().', {
          remedy:
            "Write { file: 'release.asc' }, { armored: secret('PGP_KEY') } or { gpg: 'KEYID' }, and add passphrase: secret('PGP_PASSPHRASE') if it has one.",
        })
      }
      return given && 'file' in given ? { ...given, file: ctx.resolve(given.file) } : given
    },
  },
)

/** Never cached: a key in a secret or an agent can change or expire with no file changing. */
export const signer = taskKey<Signer | null>('signer', 'The opened `signingKey`, or null.', undefined, { hidden: true })

/** The key is opened once for all the configurations that share it, since unlocking it is slow by design. */
const openedKey = from({ key: signingKey.in(AskedTask), time: packageTimestamp }, async ({ key, time }, ctx) => {
  if (key === null) return null
  try {
    return await openSigner(await sourceOf(key, ctx), { time, signal: ctx.signal, warn: ctx.log.warn })
  } catch (error) {
    if (!(error instanceof BuildError)) throw error
    throw new BuildError(problemsOf(error).map((problem) => ({ ...problem, key: signingKey })))
  }
})

export const signingSettings: readonly Setting[] = [signingKey.set(null), signer.set(openedKey)]

async function sourceOf(key: SigningKey, ctx: Context): Promise<KeySource> {
  const passphrase = key.passphrase?.reveal()
  if ('gpg' in key) return { gpg: key.gpg, passphrase, label: `gpg's key ${key.gpg}` }
  if ('armored' in key) {
    const label = `The key in the secret ${key.armored.variable}`
    return { bytes: Buffer.from(key.armored.reveal()), file: null, passphrase, label }
  }
  await ctx.reads(key.file)
  if (!isFile(key.file)) {
    throw new BuildError(`The signing key ${key.file} does not exist.`, {
      remedy: 'Correct the path, or write it with: gpg --armor --export-secret-keys KEYID',
    })
  }
  const label = `The key in ${relative(ctx.baseDirectory, key.file)}`
  return { bytes: readFileSync(key.file), file: key.file, passphrase, label }
}

/**
 * How a format is signed: by a file beside it, armored (`.asc`) or binary (`.sig`), or by a function that puts the
 * signature into the finished package before anyone can see it.
 */
export type Signing = '.asc' | '.sig' | ((file: string, signer: Signer, ctx: Context) => Promise<void>)

export const DETACHED = ['.asc', '.sig'] as const

/** Writes `<file>.asc` or `<file>.sig`, and gives its path. */
export async function signDetached(file: string, signer: Signer, kind: '.asc' | '.sig' = '.asc'): Promise<string> {
  const signature = await signer.sign(createReadStream(file, { highWaterMark: 1 << 20 }))
  const bytes = kind === '.asc' ? Buffer.from(armorSignature(signature)) : signature
  await writeAtomically(file + kind, (output) => output.write(bytes))
  return file + kind
}

/** Has `write` work out of sight, so that `output` never holds a package without its own signature. */
export function writeSigned(
  output: string,
  how: { readonly signer: Signer; readonly signing: Signing; readonly entries: readonly Entry[] },
  write: (file: string) => Promise<void>,
  ctx: Context,
): Promise<void> {
  refuseKeyInPackage(how.entries, how.signer)
  return withFolderBeside(output, async (folder) => {
    const file = join(folder, basename(output))
    await write(file)
    if (!isFile(file)) throw new BuildError(`${output} cannot be signed, as it is not a file.`, NOT_A_FILE)
    if (typeof how.signing === 'function') await how.signing(file, how.signer, ctx)
    else await signDetached(file, how.signer, how.signing)
    ctx.signal.throwIfAborted()
    const companions = readdirSync(folder).filter((name) => name !== basename(output))
    if (companions.length > 0) rmSync(output, { force: true })
    for (const name of [...companions, basename(output)]) renameSync(join(folder, name), join(dirname(output), name))
  })
}

const NOT_A_FILE = { key: signingKey, remedy: 'Set signingKey to null in that configuration.' }

function refuseKeyInPackage(entries: readonly Entry[], { file }: Signer): void {
  if (file === null) return
  const [real, { size }] = [realPathOf(file), statSync(file)]
  const held = entries.find(
    (entry) =>
      entry.type === 'file' &&
      entry.size === size &&
      entry.content.kind === 'disk' &&
      realPathOf(entry.content.file) === real,
  )
  if (!held) return
  throw new BuildError(`The package would hold its own private signing key, as ${held.path}.`, {
    key: signingKey,
    remedy: `Keep the key outside the project, or add secretFiles.append({ drop: '**/${basename(file)}' }).`,
  })
}

/** For a format that writes its package all by itself. It can only be signed afterwards. */
export function signedAfterwards(task: Computation<string>): Computation<string> {
  const isDue = ({ path, signer }: { path: string; signer: Signer | null }): boolean =>
    signer !== null && !artifactAt(path) && isFile(path)
  const hasLeftover = ({ path, signer }: { path: string; signer: Signer | null }): boolean =>
    signer === null && !artifactAt(path) && isFile(`${path}.asc`)
  const signed = from({ path: task, signer }, async (values, ctx) => {
    if (values.signer && isDue(values)) await signDetached(values.path, values.signer)
    else if (values.signer && !isFile(values.path)) ctx.log.warn(`${values.path} is not a file, so it is not signed.`)
    return values.path
  })
  return cached(signed, {
    inputs: (values) => (isDue(values) || hasLeftover(values) ? [values.path] : []),
    outdates: (values) => (hasLeftover(values) ? [`${values.path}.asc`] : []),
    outputs: (values) => (isDue(values) ? [`${values.path}.asc`] : []),
    outputKind: 'product',
  })
}
