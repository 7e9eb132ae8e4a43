import { appendFileSync } from 'node:fs'
import type { Signer } from '../pgp/types.ts'
import { contentOfMembers, debMembers, memberHeader } from './ar.ts'

/** debsig-verify checks a last member, `_gpgorigin`, against the content of the others, end to end. */
export async function signDeb(file: string, signer: Signer): Promise<void> {
  const members = debMembers(file)
  const signature = await signer.sign(contentOfMembers(file, members))
  const header = memberHeader('_gpgorigin', members[0]?.mtime, signature.length)
  appendFileSync(file, Buffer.concat([header, signature, Buffer.from('\n'.repeat(signature.length % 2))]))
}
