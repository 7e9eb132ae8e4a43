import { copyFileSync, existsSync } from 'node:fs'
import { join } from 'node:path'
import { BuildError } from '@lading/common'
import { replaceAtomically } from '../io/atomic.ts'
import type { MsiJob } from './job.ts'
import { filesNamedBy, readSource } from './source.ts'
import { buildWithWix3, buildWithWix4 } from './wix-toolset.ts'
import { buildWithWixl } from './wixl.ts'

export async function writeMsi(file: string, given: MsiJob): Promise<void> {
  const warned = new Set<string>()
  const warn = (message: string): void => {
    if (!warned.has(message)) given.warn(message)
    warned.add(message)
  }
  const job = { ...given, warn }
  const { toolset } = job
  await job.reads(...job.sources)
  const sources = job.sources.map((source) => readSource(source, job))
  await job.reads(...sources.flatMap((source) => [...filesNamedBy(source, job)]))

  // WiX takes the kind of package from the extension, so it cannot write the temporary file itself.
  const msi = join(job.scratchDirectory, 'package.msi')
  if (toolset.kind === 'wix3') await buildWithWix3(toolset, sources, msi, job)
  else if (toolset.kind === 'wix4') await buildWithWix4(toolset, sources, msi, job)
  else await buildWithWixl(toolset, sources, msi, job)
  if (!existsSync(msi)) {
    throw new BuildError('WiX reported success, but wrote no MSI.', {
      remedy: 'Remove any option that changes its output, such as -out.',
    })
  }
  await replaceAtomically(file, async (temporary) => copyFileSync(msi, temporary))
}
