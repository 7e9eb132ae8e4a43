import { createHash } from 'node:crypto'
import { createReadStream, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { BuildError } from '@lading/common'
import { guidOf } from './guid.ts'
import type { MsiJob, WixToolset } from './job.ts'
import type { WixSource } from './source.ts'
import { splitDefines, warnOfUnusedOptions } from './wix-toolset.ts'
import { adaptForWixl, type Deferred, DOLLAR, DOLLAR_VARIABLE } from './wixl-source.ts'
import {
  codepageTable,
  completeTables,
  formatTable,
  parseTable,
  SUMMARY,
  SUMMARY_FIELD,
  setSummary,
  type Table,
  type Tables,
} from './wixl-tables.ts'
import { parseWixDocument, serializeXml, withoutDeclaration } from './xml.ts'

type Msitools = Extract<WixToolset, { kind: 'wixl' }>

/** Cabinets and the summary hold local times. */
const ENVIRONMENT = { TZ: 'UTC', G_FILENAME_ENCODING: 'UTF-8', LANGUAGE: 'en' }
/** These hold streams, which msiinfo would write out as files, and no text but ids. */
const UNTOUCHED_TABLES = ['_ForceCodepage', 'Binary', 'Icon', 'MsiFileHash', 'FeatureComponents']

/** wixl builds what it can of the sources; msibuild then completes its tables, and makes the bytes reproducible. */
export async function buildWithWixl(
  tools: Msitools,
  sources: readonly WixSource[],
  msi: string,
  job: MsiJob,
): Promise<void> {
  const { defines, others } = splitDefines(job.candleOptions)
  warnOfUnusedOptions(
    'wixl',
    { candleOptions: others, lightOptions: job.lightOptions, wixBuildOptions: job.wixBuildOptions },
    job,
  )

  const deferred: Deferred = { environment: [], features: [], customSteps: [] }
  const adapted: string[] = []
  for (const [index, source] of sources.entries()) {
    const copy = join(job.scratchDirectory, `${index}.wxs`)
    writeFileSync(copy, forPreprocessor(source.text))
    const variables = defines.flatMap((define) => ['-D', define.includes('=') ? define : `${define}=`])
    const expanded = await runWixl(tools, [...variables, '-I', dirname(source.file), '-E', copy], job)
    writeFileSync(copy, serializeXml(adaptForWixl(parseWixDocument(expanded, source.file), source.file, deferred, job)))
    adapted.push(copy)
  }
  await runWixl(tools, ['-o', msi, ...adapted], job)

  const tables = await exportTables(tools, msi, job)
  const before = new Map([...tables].map(([name, table]) => [name, formatTable(table)]))
  completeTables(tables, deferred, job)
  const changed = [...tables].flatMap(([name, table]) => (formatTable(table) === before.get(name) ? [] : [table]))
  await importTables(tools, msi, [codepageTable(tables, deferred.codepage), ...changed], job)

  // Windows takes two files with one package code for the same file, so the code follows every byte.
  setSummary(tables, SUMMARY_FIELD.packageCode, `{${guidOf('package', await digestOf(msi))}}`)
  await importTables(tools, msi, [tables.get(SUMMARY) ?? []], job)
}

/** The text is UTF-8 by now, whatever its declaration says, and its literal dollars must outlast the preprocessor. */
function forPreprocessor(text: string): string {
  return withoutDeclaration(text).replace(/\$\$|\$(?!\()/g, () => DOLLAR)
}

async function runWixl({ wixl }: Msitools, args: string[], job: MsiJob): Promise<string> {
  const common = ['-a', job.architecture === 'x86' ? 'x86' : 'x64', '-D', `${DOLLAR_VARIABLE}=$`]
  const options = { cwd: job.stageDirectory, env: ENVIRONMENT, allowFailure: true }
  const { exitCode, stdout, stderr } = await job.exec(wixl, [...common, ...args], options)
  if (exitCode !== 0) throw wixlFailure(stderr)
  for (const line of stderr.split('\n').filter((text) => text.trim() !== '')) {
    const [, element, attribute] = /class 'WixlWix(\w+)' has no property named '(\w+)'/.exec(line) ?? []
    job.warn(element ? `wixl ignores the attribute ${attribute} of <${element}>.` : `wixl: ${withoutLogPrefix(line)}`)
  }
  return stdout
}

function wixlFailure(stderr: string): BuildError {
  const [, parent, child] = /unhandled child (\w+) node (\w+)/.exec(stderr) ?? []
  const complaint = stderr.trim().split('\n').map(withoutLogPrefix).join('\n') || 'it gave no reason.'
  return new BuildError(child ? `wixl does not know <${child}> inside <${parent}>.` : `wixl failed: ${complaint}`, {
    remedy:
      'Correct the WiX source. wixl knows only a part of WiX 3: for the rest, build with the WiX toolset on Windows.',
  })
}

function withoutLogPrefix(line: string): string {
  return line.replace(/^.*\*\*: [\d:.]+: /, '')
}

async function exportTables({ msiinfo }: Msitools, msi: string, job: MsiJob): Promise<Tables> {
  const ask = async (...args: string[]): Promise<string> =>
    (await job.exec(msiinfo, args, { cwd: job.scratchDirectory, env: ENVIRONMENT })).stdout
  const names = (await ask('tables', msi)).split('\n').filter((name) => name && !UNTOUCHED_TABLES.includes(name))
  const exported = names.sort().map(async (name) => [name, parseTable(await ask('export', msi, name))] as const)
  return new Map(await Promise.all(exported))
}

async function importTables({ msibuild }: Msitools, msi: string, tables: readonly Table[], job: MsiJob): Promise<void> {
  const files = tables.map((table, index) => {
    const file = join(job.scratchDirectory, `${index}.idt`)
    writeFileSync(file, formatTable(table))
    return file
  })
  await job.exec(msibuild, [msi, '-i', ...files], { cwd: job.scratchDirectory, env: ENVIRONMENT })
}

async function digestOf(file: string): Promise<string> {
  const hash = createHash('sha256')
  for await (const chunk of createReadStream(file)) hash.update(chunk)
  return hash.digest('hex')
}
