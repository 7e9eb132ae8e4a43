import { copyFileSync } from 'node:fs'
import { join, sep } from 'node:path'
import { replaceAtomically, writeAtomically } from '../io/atomic.ts'
import { compile } from '../msi/compile.ts'
import { checkVocabulary } from '../msi/vocabulary.ts'
import { writeDatabase } from '../msi/writer.ts'
import type { MsiJob } from './job.ts'
import { preprocess } from './preprocessor.ts'
import { sign } from './signing.ts'
import { readSource, SourceFiles } from './source.ts'
import { buildWithToolset, splitDefines, warnOfUnusedOptions } from './wix-toolset.ts'

export async function writeMsi(file: string, given: MsiJob): Promise<void> {
  const warned = new Set<string>()
  const warn = (message: string): void => {
    if (!warned.has(message)) given.warn(message)
    warned.add(message)
  }
  const job = { ...given, warn }
  await job.reads(...job.sources)
  if (!job.toolset && !job.signCommand) return buildInProcess(file, job)

  // WiX and the signers take the kind of package from the extension, so they cannot work on the temporary file.
  const msi = join(job.scratchDirectory, 'package.msi')
  await (job.toolset ? buildWithToolset(job.toolset, msi, job) : buildInProcess(msi, job))
  await replaceAtomically(file, async (temporary) => {
    copyFileSync(job.signCommand ? await sign(msi, job.signCommand, job) : msi, temporary)
    job.options.signal?.throwIfAborted()
  })
}

async function buildInProcess(file: string, job: MsiJob): Promise<void> {
  const { defines, others } = splitDefines(job.candleOptions)
  const { lightOptions, wixBuildOptions, architecture, warn } = job
  warnOfUnusedOptions("Lading's own writer", { candleOptions: others, lightOptions, wixBuildOptions }, job)
  const files = new SourceFiles(job)
  const system = { CURRENTDIR: job.stageDirectory + sep, BUILDARCH: architecture }
  const documents = job.sources.map((source) => {
    const host = { defines, system, warn, include: files.include.bind(files) }
    const element = preprocess(readSource(source, job).root, source, host)
    checkVocabulary(element, source, warn)
    return { element, locate: (path: string) => files.require(path, source) }
  })
  const compiled = await compile(documents, architecture, warn)
  await files.declareReads()
  await writeAtomically(file, (output) => writeDatabase(compiled, output, job.options), job.options)
}
