import { basename } from 'node:path'
import { digestFile } from '../digests/index.ts'
import { writeAtomically } from '../io/atomic.ts'
import { newestDebChange } from './changelog.ts'
import { continuation, stanza } from './control.ts'
import type { DebMetadata } from './types.ts'

export async function writeChanges(deb: string, file: string, metadata: DebMetadata, changelog: string): Promise<void> {
  const change = newestDebChange(changelog, 'The changelog')
  const { size, md5, sha1, sha256 } = await digestFile(deb, 'md5', 'sha1', 'sha256')
  const text = stanza({
    Format: '1.8',
    Date: change.date,
    Source: metadata.name,
    Binary: metadata.name,
    Architecture: metadata.architecture,
    Version: metadata.version,
    Distribution: change.distribution,
    Urgency: change.urgency,
    Maintainer: metadata.maintainer,
    'Changed-By': change.author,
    Description: continuation([`${metadata.name} - ${metadata.summary}`]),
    Changes: continuation(change.lines),
    'Checksums-Sha1': continuation([`${sha1} ${size} ${basename(deb)}`]),
    'Checksums-Sha256': continuation([`${sha256} ${size} ${basename(deb)}`]),
    Files: continuation([`${md5} ${size} ${metadata.section} ${metadata.priority} ${basename(deb)}`]),
  })
  await writeAtomically(file, (output) => output.write(Buffer.from(text)))
}
