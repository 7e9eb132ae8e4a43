import { createReadStream } from 'node:fs'
import { join, resolve } from 'node:path'
import { BuildError, isFile, isSecret, revealed } from '@lading/common'
import type { MsiJob } from './job.ts'

const [UNSIGNED, SIGNED] = ['${{file}}', '${{signed}}']
/** How a compound file's directory names the stream of an Authenticode signature. */
const SIGNATURE_ENTRY = Buffer.from('\x05DigitalSignature\0', 'utf16le')
const ENTRY_SIZE = 128

/** Runs the user's signer on `msi`, and gives the path of the signed file. */
export async function sign(msi: string, command: NonNullable<MsiJob['signCommand']>, job: MsiJob): Promise<string> {
  const plain = command.flatMap((word) => (isSecret(word) ? [] : word))
  const mentions = (placeholder: string): boolean => plain.some((word) => word.includes(placeholder))
  const signed = mentions(SIGNED) ? join(job.scratchDirectory, 'signed.msi') : msi
  // A renewed certificate must lead to a new signature.
  await job.reads(...plain.map((word) => resolve(job.baseDirectory, word)).filter(isFile))

  const [program = '', ...args] = command.map((word) =>
    isSecret(word) ? revealed(word) : word.split(UNSIGNED).join(msi).split(SIGNED).join(signed),
  )
  await job.exec(program, mentions(UNSIGNED) ? args : [...args, msi], { cwd: job.baseDirectory })
  if (isFile(signed) && (await hasSignature(signed))) return signed
  throw new BuildError('windowsSignCommand succeeded, but the MSI has no signature.', {
    remedy: `Have it sign ${UNSIGNED} in place, or write the signed copy to ${SIGNED}.`,
  })
}

async function hasSignature(msi: string): Promise<boolean> {
  for await (const chunk of createReadStream(msi, { highWaterMark: 8192 * ENTRY_SIZE }) as AsyncIterable<Buffer>) {
    for (let at = chunk.indexOf(SIGNATURE_ENTRY); at >= 0; at = chunk.indexOf(SIGNATURE_ENTRY, at + 1)) {
      if (at % ENTRY_SIZE === 0) return true
    }
  }
  return false
}
