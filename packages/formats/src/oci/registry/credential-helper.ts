import { once } from 'node:events'
import { text } from 'node:stream/consumers'
import { codeOf } from '@lading/common'
import spawn from 'cross-spawn'
import * as z from 'zod/mini'
import type { RegistryOptions } from '../types.ts'

export type Credentials = { readonly secret: string; readonly source: string } & (
  | { readonly kind: 'password'; readonly username: string }
  | { readonly kind: 'refresh-token' | 'access-token' }
)

const answerSchema = z.object({ Username: z.string(), Secret: z.string() })

/** A helper that fails is only warned of, since a public image needs no login. */
export async function askHelper(
  name: string,
  server: string,
  { log, signal }: RegistryOptions,
): Promise<Credentials | undefined> {
  const source = `docker-credential-${name}`
  try {
    const { exitCode, stdout, stderr } = await runHelper(source, server, signal)
    if (exitCode === 0) return credentialsFrom(stdout, source)
    if (/credentials not found/i.test(stdout + stderr)) return undefined
    // The protocol puts the reason on standard output, but a helper may also fail after printing its answer.
    const reason = `${stdout.replace(/\{.*/s, '')}\n${stderr}`.trim()
    log.warn(`${source} exited with code ${exitCode} for ${server}. ${reason}`)
  } catch (error) {
    signal?.throwIfAborted()
    const code = codeOf(error)
    const what = code === 'ENOENT' ? 'is not on PATH' : code ? `cannot run (${code})` : 'gave no Username and Secret'
    log.warn(`Docker's configuration names ${source} for ${server}, but it ${what}.`)
  }
  return undefined
}

function credentialsFrom(answer: string, source: string): Credentials | undefined {
  const { Username: username, Secret: secret } = answerSchema.parse(JSON.parse(answer.trim()))
  if (secret === '') return undefined
  return username === '<token>'
    ? { kind: 'refresh-token', secret, source }
    : { kind: 'password', username, secret, source }
}

/** Not through `ctx.exec`, which logs what a program prints. */
async function runHelper(
  program: string,
  input: string,
  signal: AbortSignal | undefined,
): Promise<{ exitCode: unknown; stdout: string; stderr: string }> {
  const child = spawn(program, ['get'], { signal })
  child.stdin?.on('error', () => undefined).end(input)
  const read = async (stream: NodeJS.ReadableStream | null): Promise<string> => (stream ? text(stream) : '')
  const [[exitCode], stdout, stderr] = await Promise.all([once(child, 'close'), read(child.stdout), read(child.stderr)])
  return { exitCode, stdout, stderr }
}
