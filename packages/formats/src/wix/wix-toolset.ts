import { cpSync, existsSync, mkdirSync, writeFileSync } from 'node:fs'
import { basename, dirname, join, resolve, sep } from 'node:path'
import { BuildError, isFile, problemsOf } from '@lading/common'
import { syncDirectory } from '../directory/index.ts'
import { changedWhileRead } from '../io/errors.ts'
import { readXmlText } from '../text/decode.ts'
import { descendants } from './element.ts'
import type { MsiJob, WixToolset } from './job.ts'
import { NAMESPACES } from './product.ts'
import { readSource, SourceFiles, type WixSource } from './source.ts'

// WiX looks for a file in its working directory before any bind path. So it links in an empty one, where the project's
// `conf/app.conf` cannot take the place of the package's.

type Toolset<Kind> = Extract<WixToolset, { kind: Kind }>

const TAKES_PATH =
  /^[-/](b|bindpath|cc|cabcache|cub|i|includepath|lib|loc|pdb|pdbout|intermediatefolder|(contents|outputs|builtoutputs|tracking)file)$/i
const OWN_WRITER = "msiWriter.set('builtin') needs no WiX."

export async function buildWithToolset(toolset: WixToolset, msi: string, job: MsiJob): Promise<void> {
  const sources = job.sources.map((source) => readSource(source, job))
  const files = new SourceFiles(job)
  for (const { root, file } of sources) files.noteNamedBy([root], file)
  await files.declareReads()

  // A copy of its own, since another build may fill the stage while WiX reads it.
  const stageDirectory = job.readsStage ? job.stageDirectory : join(job.scratchDirectory, 'stage')
  const { mtime, signal } = job.options
  if (!job.readsStage) await syncDirectory(job.entries, stageDirectory, { mtime, signal })
  mkdirSync(emptyDirectory(job))
  if (toolset.kind === 'wix3') await buildWithWix3(toolset, sources, msi, { ...job, stageDirectory })
  else await buildWithWix4(toolset, sources, msi, { ...job, stageDirectory })

  const changed = sources.find(({ file, text }) => readXmlText(file) !== text)
  if (changed) throw changedWhileRead(changed.file)
  if (existsSync(msi)) return
  throw new BuildError('WiX reported success, but wrote no MSI.', {
    remedy: 'Remove any option that changes its output, such as -out.',
  })
}

/** WiX 3: candle compiles each source, and light links them. */
async function buildWithWix3(
  tools: Toolset<'wix3'>,
  sources: readonly WixSource[],
  msi: string,
  job: MsiJob,
): Promise<void> {
  const objects: string[] = []
  for (const [index, { file }] of sources.entries()) {
    // Numbered, since two sources may have one name.
    const object = join(job.scratchDirectory, `${index}-${basename(file, '.wxs')}.wixobj`)
    const extensions = missingExtensions(['WixUtilExtension'], job.candleOptions)
    await runTool(
      tools.candle,
      ['-nologo', '-arch', job.architecture, ...extensions, ...job.candleOptions, '-out', object, file],
      job.baseDirectory,
      job,
    )
    objects.push(object)
  }
  const extensions = missingExtensions(['WixUIExtension', 'WixUtilExtension'], job.lightOptions)
  const suppressed = expectedComplaints(sources).map((check) => `-sice:${check}`)
  const options = ['-nologo', '-spdb', ...bindPaths(sources, job), ...extensions, ...suppressed]
  await runTool(
    tools.light,
    [...options, ...anchored(job.lightOptions, job), '-out', msi, ...objects],
    emptyDirectory(job),
    job,
  )
  warnOfUnusedOptions('candle and light', { wixBuildOptions: job.wixBuildOptions }, job)
}

/** WiX 4 and later. Extensions are installed one by one there, so only those that the sources use are asked for. */
async function buildWithWix4(
  tools: Toolset<'wix4'>,
  sources: readonly WixSource[],
  msi: string,
  job: MsiJob,
): Promise<void> {
  const used = ['UI', 'Util'].filter((name) =>
    sources.some(({ text }) => text.includes(`${NAMESPACES[4]}/${name.toLowerCase()}`)),
  )
  const { defines, others } = splitDefines(job.candleOptions)
  const args = [
    ['build', '-arch', job.architecture, '-pdbtype', 'none', '-intermediatefolder', join(job.scratchDirectory, 'wix')],
    bindPaths(sources, job),
    missingExtensions(
      used.map((name) => `WixToolset.${name}.wixext`),
      job.wixBuildOptions,
    ),
    defines.flatMap((define) => ['-d', define]),
    anchored(job.wixBuildOptions, job),
    ['-out', msi, ...sources.flatMap((source, index) => asFromProject(source, index, job))],
  ]
  // Extensions that were added without -g.
  const local = join(job.baseDirectory, '.wix')
  if (existsSync(local)) cpSync(local, join(emptyDirectory(job), '.wix'), { recursive: true })
  await runTool(tools.wix, args.flat(), emptyDirectory(job), job)
  warnOfUnusedOptions('wix build', { candleOptions: others, lightOptions: job.lightOptions }, job)
}

/** Every back end understands candle's `-dName=value`. */
export function splitDefines(candleOptions: readonly string[]): { defines: string[]; others: string[] } {
  const isDefine = (option: string): boolean => /^[-/]d./.test(option)
  return {
    defines: candleOptions.filter(isDefine).map((option) => option.slice(2)),
    others: candleOptions.filter((option) => !isDefine(option)),
  }
}

export function warnOfUnusedOptions(tool: string, unused: Record<string, readonly string[]>, job: MsiJob): void {
  for (const [key, options] of Object.entries(unused)) {
    if (options.length > 0)
      job.warn(`The MSI is built with ${tool}, so these ${key} have no effect: ${options.join(' ')}`)
  }
}

/**
 * ICE61 objects to an upgrade between equal versions, and ICE40 to REINSTALLMODE: both are meant.
 * The other three would have a registry key for each file and folder in a user's profile.
 */
function expectedComplaints(sources: readonly WixSource[]): string[] {
  const isPerUser = sources.some(({ root }) =>
    descendants(root).some(({ attributes }) => attributes.InstallScope === 'perUser'),
  )
  return ['ICE40', 'ICE61', ...(isPerUser ? ['ICE38', 'ICE64', 'ICE91'] : [])]
}

function missingExtensions(needed: readonly string[], options: readonly string[]): string[] {
  const isGiven = (name: string): boolean => options.some((option) => option.toLowerCase().includes(name.toLowerCase()))
  return needed.flatMap((name) => (isGiven(name) ? [] : ['-ext', name]))
}

function bindPaths(sources: readonly WixSource[], job: MsiJob): string[] {
  const directories = new Set([job.stageDirectory, ...sources.map(({ file }) => dirname(file)), job.baseDirectory])
  return [...directories].flatMap((directory) => ['-b', directory])
}

function emptyDirectory({ scratchDirectory }: MsiJob): string {
  return join(scratchDirectory, 'empty')
}

/** Paths in the user's options start at the project's directory, as all others do. */
function anchored(options: readonly string[], { baseDirectory }: MsiJob): string[] {
  return options.map((option, index) => {
    const [, label = '', path = ''] = /^(@|\w+=)?(.*)$/s.exec(option) ?? []
    const flag = options[index - 1] ?? ''
    const isDefine = /^[-/]d(efine)?$/.test(flag)
    const isPath = TAKES_PATH.test(flag) || (!isDefine && isFile(resolve(baseDirectory, path)))
    return isPath ? label + resolve(baseDirectory, path) : option
  })
}

/** The arguments for a source. One that asks for the working directory means the project's, and gets a copy that says so. */
function asFromProject({ file, text }: WixSource, index: number, job: MsiJob): string[] {
  if (!text.includes('$(sys.CURRENTDIR)')) return [file]
  const places: Record<string, string> = {
    CURRENTDIR: job.baseDirectory + sep,
    SOURCEFILEDIR: dirname(file) + sep,
    SOURCEFILEPATH: file,
  }
  const copy = join(job.scratchDirectory, `${index}-${basename(file)}`)
  const filled = text.replace(/\$\(sys\.(\w+)\)/g, (whole, name) => places[name]?.replaceAll('&', '&amp;') ?? whole)
  writeFileSync(copy, filled.replace(/^<\?xml[^>]*>/, ''))
  return ['-i', dirname(file), copy]
}

async function runTool(tool: string, args: string[], cwd: string, job: MsiJob): Promise<void> {
  const { stdout, stderr } = await job.exec(tool, args, { cwd }).catch((error: unknown) => {
    const [{ output = '' } = {}] = problemsOf(error)
    if (!output.includes('WIX7015')) throw error
    throw new BuildError(
      'WiX 7 builds nothing until its licence is accepted, and that asks a fee of most businesses.',
      {
        output,
        remedy: `Lading does not accept it for you. Read it, and if you agree, run \`wix eula accept wix7\`. ${OWN_WRITER}`,
      },
    )
  })
  for (const line of `${stdout}\n${stderr}`.split(/\r?\n/)) {
    if (/\bwarning [A-Z]+\d+/.test(line)) job.warn(line.trim())
  }
}
