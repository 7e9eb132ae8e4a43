import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { existsSync, readFileSync, writeFileSync } from 'node:fs'
import { type AddressInfo, createServer } from 'node:net'
import { join } from 'node:path'
import { onTestFinished } from 'vitest'
import { type Files, listFiles, readText, tempDirectory, writeFiles } from '#support/files.ts'
import { buildFile, createProject } from '#support/project.ts'
import { attempt, type RunOptions, run } from '#support/tools.ts'
import { eventually } from '#support/wait.ts'

export function filesHolding(text: string, ...directories: string[]) {
  return directories
    .flatMap((directory) => listFiles(directory).map((path) => join(directory, path)))
    .filter((file) => (['utf8', 'utf16le'] as const).some((encoding) => readFileSync(file).includes(text, 0, encoding)))
}

export const PASSPHRASE = 'correct horse battery'
export const GPG_TOOLS = ['gpg', 'gpgconf', 'gpgv']

interface KeyOptions {
  /** A signing subkey of this kind, under a primary key that only certifies. */
  subkey?: string
  passphrase?: string
  /** Options for gpg while it makes the primary key, and the subkey. */
  flags?: string[]
  subkeyFlags?: string[]
  expiry?: string
  subkeyExpiry?: string
}

/** The `!` stops gpg's clock. A running one can date a key after the moment at which its subkey is asked for. */
export const LONG_AGO = ['--faked-system-time', '20200101T000000!']

/** A key as GnuPG makes it, in a home of its own. Call `stopAgent` after using that home. */
export function makeKey(algorithm: string, options: KeyOptions = {}) {
  const { subkey, passphrase = '', flags = [], subkeyFlags = flags, expiry = 'never', subkeyExpiry = 'never' } = options
  // The fewest rounds of hashing, since the default is slow by design.
  const home = tempDirectory({ 'gpg-agent.conf': 's2k-count 65536\n' })
  const common = ['--homedir', home, '--batch', '--pinentry-mode', 'loopback', '--passphrase', passphrase]
  const gpg = (...args: string[]) => run('gpg', [...common, ...args])
  const fingerprints = () => gpg('--with-colons', '--list-keys').match(/(?<=^fpr:+)\w+/gm) as string[]
  gpg(...flags, '--quick-generate-key', 'Ops <ops@example.org>', algorithm, subkey ? 'cert' : 'sign', expiry)
  const [fingerprint] = fingerprints()
  if (subkey) gpg(...subkeyFlags, '--quick-add-key', fingerprint, subkey, 'sign', subkeyExpiry)
  const exported = (name: string, ...args: string[]) => {
    gpg('--output', join(home, name), ...args)
    return join(home, name)
  }
  const key = {
    home,
    fingerprint,
    signingFingerprint: fingerprints().at(-1) as string,
    // With a subkey, the primary's secret stays at home, as is the custom.
    file: exported('private.asc', '--armor', subkey ? '--export-secret-subkeys' : '--export-secret-keys'),
    binaryFile: exported('private.gpg', '--export-secret-keys'),
    publicFile: exported('public.asc', '--armor', '--export'),
    keyring: exported('public.gpg', '--export'),
    stopAgent: () => void run('gpgconf', ['--homedir', home, '--kill', 'all']),
  }
  key.stopAgent()
  return key
}

export type Key = ReturnType<typeof makeKey>

export const gpgv = (key: Key, ...files: string[]) => attempt('gpgv', ['--keyring', key.keyring, ...files]).status

/** A copy with one bit changed: in the middle, unless a position is given. A negative one counts from the end. */
export function flipped(file: string, position?: number) {
  const bytes = readFileSync(file)
  bytes[position === undefined ? bytes.length >> 1 : (position + bytes.length) % bytes.length] ^= 1
  const copy = join(tempDirectory(), 'flipped')
  writeFileSync(copy, bytes)
  return copy
}

export const MAINTAINER = "maintainer.set('Ops <ops@example.org>')"

/** A small Node app, version 1.0.0. */
export function app(settings: string, { files = {} as Files, options = '', preamble = '' } = {}) {
  return createProject({
    'package.json': JSON.stringify({ name: 'shop', version: '1.0.0', bin: 'main.js', files: ['main.js'] }),
    'main.js': "console.log('open')\n",
    'build.config.ts': buildFile(`${options} plugins: [NodeApp], settings: [\n${settings}]`, preamble),
    ...files,
  })
}

export const signedBy = (key: Key) => `signingKey.set({ file: '${key.file}' })`

export const readJson = (...segments: string[]) => JSON.parse(readText(...segments))

/** Does not block, so that a server in this process can answer. */
export async function finish(project: ReturnType<typeof createProject>, args: string[], options: RunOptions = {}) {
  const { exited, output } = project.start(args, options)
  return { status: await exited, ...output }
}

/** nginx over `root` for one test, on a loopback port. `inside` is a command that enters another network first. */
export async function nginx(root: string, { port = 0, inside = [] as string[], settings = '' } = {}) {
  const listening = port || (await freePort())
  const work = tempDirectory()
  const temporaries = ['client_body', 'proxy', 'fastcgi', 'uwsgi', 'scgi'].map(
    (kind) => `${kind}_temp_path ${work}/${kind};`,
  )
  writeFiles(work, {
    'nginx.conf': `daemon off; master_process off; pid ${work}/pid; events {}
      http { access_log ${work}/log; ${temporaries.join(' ')} server { listen 127.0.0.1:${listening}; root ${root}; ${settings} } }`,
  })
  const [command, ...args] = [...inside, 'nginx', '-e', join(work, 'errors'), '-c', join(work, 'nginx.conf')]
  const server = spawn(command, args, { stdio: 'ignore' })
  onTestFinished(() => void server.kill())
  await eventually(() => existsSync(join(work, 'log'))).toBe(true)
  return { origin: `http://127.0.0.1:${listening}`, log: () => readText(work, 'log') }
}

async function freePort() {
  const server = createServer().listen(0, '127.0.0.1')
  await once(server, 'listening')
  const { port } = server.address() as AddressInfo
  await once(server.close(), 'close')
  return port
}
