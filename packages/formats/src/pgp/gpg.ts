import { spawn } from 'node:child_process'
import { buffer } from 'node:stream/consumers'
import { pipeline } from 'node:stream/promises'
import { BuildError, codeOf } from '@lading/common'
import type { SignedData } from './types.ts'

/** A smartcard and a pinentry serve one request at a time. */
let turn: Promise<unknown> = Promise.resolve()

/** GnuPG, for a key in an agent or on a smartcard. */
export class Gpg {
  readonly #passphrase: string | undefined
  readonly #signal: AbortSignal

  constructor(passphrase: string | undefined, signal: AbortSignal) {
    this.#passphrase = passphrase?.replace(/\r?\n$/, '')
    this.#signal = signal
  }

  /** The fingerprints of the keys and subkeys that it can use. */
  async secretKeys(id: string): Promise<string[]> {
    const listing = await this.#run(['--with-colons', '--list-secret-keys', '--', id.replace(/!$/, '')], [], {
      message: `gpg has no private key for ${id}.`,
      remedy: 'See "gpg --list-secret-keys", and check GNUPGHOME. For a smartcard, run "gpg --card-status" once.',
    })
    const rows = String(listing)
      .split(/\r?\n/)
      .map((line) => line.split(':'))
    // A # in the fifteenth field marks a secret that is kept elsewhere.
    return rows.flatMap((row, index) =>
      (row[0] === 'sec' || row[0] === 'ssb') && row[14] !== '#' ? (rows[index + 1]?.[9] ?? []) : [],
    )
  }

  publicKey(id: string): Promise<Uint8Array> {
    return this.#run(['--export-options', 'export-minimal', '--export', '--', id], [], {
      message: `gpg could not export the public key of ${id}.`,
      remedy: 'Import it with "gpg --import".',
    })
  }

  sign(fingerprint: string, data: SignedData, time: number, isText: boolean): Promise<Uint8Array> {
    const passphrase = this.#passphrase
    const args = [
      ...(passphrase === undefined ? [] : ['--pinentry-mode', 'loopback', '--passphrase-fd', '0']),
      ...['--local-user', `${fingerprint}!`, '--digest-algo', 'SHA512', '--faked-system-time', `${time}!`],
      // Another subkey may be newer than the signature's date.
      ...['--ignore-time-conflict', isText ? '--textmode' : '--no-textmode', '--output', '-', '--detach-sign'],
    ]
    async function* input(): AsyncIterable<Uint8Array> {
      if (passphrase !== undefined) yield Buffer.from(`${passphrase}\n`)
      yield* data instanceof Uint8Array ? [data] : data
    }
    const failure = {
      message: `gpg could not sign with ${fingerprint}.`,
      remedy:
        passphrase === undefined
          ? "To be asked for the passphrase or PIN, export GPG_TTY=$(tty). With no terminal, add passphrase: secret('PGP_PASSPHRASE') to signingKey."
          : 'Check the passphrase, and that the smartcard is in, if there is one.',
    }
    const signed = turn.then(() => this.#run(args, input(), failure))
    turn = signed.catch(() => {})
    return signed
  }

  async #run(
    args: readonly string[],
    input: Iterable<Uint8Array> | AsyncIterable<Uint8Array>,
    failure: { message: string; remedy: string },
  ): Promise<Buffer> {
    const child = spawn('gpg', ['--batch', '--no-armor', ...args], { signal: this.#signal })
    const ended = new Promise((resolve, reject) => child.on('close', resolve).on('error', reject))
    // When gpg stops reading, its exit code says why.
    const fed = pipeline(input, child.stdin).catch((error: unknown) => error)
    try {
      const [code, stdout, stderr, fault] = await Promise.all([ended, buffer(child.stdout), buffer(child.stderr), fed])
      if (code !== 0 || stdout.length === 0) throw new BuildError([{ ...failure, output: String(stderr) }])
      if (fault && args.includes('--detach-sign')) throw fault
      return stdout
    } catch (error) {
      if (child.pid !== undefined || codeOf(error) !== 'ENOENT') throw error
      throw new BuildError('gpg was not found.', { remedy: 'Install GnuPG, or give signingKey a file or armored key.' })
    }
  }
}
