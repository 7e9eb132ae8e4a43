import { createReadStream } from 'node:fs'
import { writeAtomically } from '../io/atomic.ts'
import type { Signer } from '../pgp/types.ts'
import { binary, encodeHeader, SIGNATURE_REGION } from './header.ts'
import { readRpm } from './reader.ts'

/** EdDSA goes under the tag of DSA. */
export const PGP_TAGS = { ed25519: 267, rsa: 268 } as const

/** A signature's length is not known beforehand, so the file is copied rather than left with padding that nothing signs. */
export async function signRpm(file: string, signer: Signer): Promise<void> {
  const { lead, signature, main } = readRpm(file)
  const data = await signer.sign(main.bytes)
  const header = encodeHeader(SIGNATURE_REGION, [
    ...[...signature.fields.values()].filter(({ tag }) => tag !== SIGNATURE_REGION),
    binary(PGP_TAGS[signer.algorithm], data),
  ])
  await writeAtomically(file, async (output) => {
    await output.write(Buffer.concat([lead, header, new Uint8Array(-header.length & 7)]))
    for await (const chunk of createReadStream(file, { start: main.start, highWaterMark: 1 << 20 })) {
      await output.write(chunk)
    }
  })
}
