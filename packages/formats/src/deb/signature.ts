import { appendFileSync } from 'node:fs'
import type { Signer } from '../pgp/types.ts'
import { contentOfMembers, debMembers } from './reader.ts'

/** debsig-verify checks a last member, `_gpgorigin`, against the content of the others, end to end. */
export async function signDeb(file: string, signer: Signer): Promise<void> {
  const members = debMembers(file)
  const signature = await signer.sign(contentOfMembers(file, members))
  const fields = ['_gpgorigin'.padEnd(16), `${members[0]?.mtime}`.padEnd(12), '0     0     100644  ']
  const header = `${fields.join('')}${`${signature.length}`.padEnd(10)}\`\n`
  appendFileSync(file, Buffer.concat([Buffer.from(header), signature, Buffer.from('\n'.repeat(signature.length % 2))]))
}
