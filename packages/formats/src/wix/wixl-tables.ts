import { BuildError } from '@lading/common'
import type { WixElement } from './element.ts'
import type { MsiJob } from './job.ts'
import { codepageFor, unescapeLinkerVariables, WESTERN_CODEPAGE } from './text.ts'
import { type Deferred, fromAscii } from './wixl-source.ts'

/** A table as msiinfo exports it and msibuild imports it: three lines of header, then the rows. */
export type Table = string[][]
export type Tables = Map<string, Table>

export const SUMMARY = '_SummaryInformation'
export const SUMMARY_FIELD = {
  author: '4',
  template: '7',
  packageCode: '9',
  created: '12',
  saved: '13',
  application: '18',
}

const HEADER_LINES = 3
const FEATURE_BITS = { disallowAdvertise: 8, disallowAbsent: 16 }
const UPGRADE_BITS = { maximumInclusive: 512 }
/** Each follows the standard action whose sequence number is one less. */
const UPGRADE_SCHEDULES: Readonly<Record<string, string>> = {
  afterInstallValidate: '1401',
  afterInstallInitialize: '1501',
  afterInstallFinalize: '6601',
}

export function parseTable(text: string): Table {
  return text.split('\r\n').flatMap((line) => (line === '' ? [] : [line.split('\t')]))
}

export function formatTable(table: Table): string {
  return table.map((row) => `${row.join('\t')}\r\n`).join('')
}

/** Puts into wixl's tables what it could not, and takes out what differs from one build to the next. */
export function completeTables(tables: Tables, deferred: Deferred, job: MsiJob): void {
  for (const [name, table] of tables)
    tables.set(
      name,
      table.map((row) => row.map(fromAscii)),
    )
  addEnvironment(tables, deferred.environment)
  for (const { Id, Absent, AllowAdvertise } of deferred.features) {
    const bits =
      (Absent === 'disallow' ? FEATURE_BITS.disallowAbsent : 0) |
      (AllowAdvertise === 'no' ? FEATURE_BITS.disallowAdvertise : 0)
    for (const row of rowsOf(tables, 'Feature', Id)) row[7] = String(Number(row[7]) | bits)
  }
  if (deferred.majorUpgrade) completeUpgrade(tables, deferred.majorUpgrade, job)
  placeCustomSteps(tables, deferred.customSteps)

  const time = new Date(job.mtime * 1000).toISOString().slice(0, 19).replaceAll('-', '/').replace('T', ' ')
  setSummary(tables, SUMMARY_FIELD.created, time)
  setSummary(tables, SUMMARY_FIELD.saved, time)
  if (deferred.author) setSummary(tables, SUMMARY_FIELD.author, deferred.author)
  setSummary(tables, SUMMARY_FIELD.application, 'Lading')
  setSummary(tables, SUMMARY_FIELD.packageCode, '{00000000-0000-0000-0000-000000000000}')
  // But for this word, a package for ARM is like one for x64, and wixl knows no ARM.
  if (job.architecture === 'arm64') {
    for (const row of rowsOf(tables, SUMMARY, SUMMARY_FIELD.template))
      row[1] = String(row[1]).replace(/^[^;]*/, 'Arm64')
  }
}

/** The table that sets the database's code page. It must be imported before any text that needs it. */
export function codepageTable(tables: Tables, given: string | undefined): Table {
  const needed = codepageFor([...tables.values()].join())
  const codepage = given?.toLowerCase().replace('utf-8', '65001').replace('windows-', '') ?? needed
  if (!/^\d+$/.test(codepage) || (codepage === WESTERN_CODEPAGE && needed !== codepage)) {
    throw new BuildError(`The product's text does not fit its Codepage, ${given}.`, {
      remedy: 'Remove that attribute, or set it to 65001.',
    })
  }
  return [[], [], [codepage, '_ForceCodepage']]
}

export function setSummary(tables: Tables, field: string, value: string): void {
  for (const row of rowsOf(tables, SUMMARY, field)) row[1] = value
}

function rowsOf(tables: Tables, name: string, key?: string): Table {
  const rows = tables.get(name)?.slice(HEADER_LINES) ?? []
  return key === undefined ? rows : rows.filter((row) => row[0] === key)
}

function addEnvironment(tables: Tables, variables: Deferred['environment']): void {
  if (variables.length === 0) return
  tables.set('Environment', [
    ['Environment', 'Name', 'Value', 'Component_'],
    ['s72', 'l255', 'L255', 's72'],
    ['Environment', 'Environment'],
    ...variables.map(({ component, attributes }) => [
      attributes.Id ?? '',
      ...environmentColumns(attributes),
      component,
    ]),
  ])
  for (const action of [
    ['RemoveEnvironmentStrings', '', '3300'],
    ['WriteEnvironmentStrings', '', '5200'],
  ]) {
    if (rowsOf(tables, 'InstallExecuteSequence', action[0]).length === 0)
      tables.get('InstallExecuteSequence')?.push(action)
  }
}

/** Prefixes of the name say what to do, and `[~]` in the value stands for what the variable held. */
function environmentColumns(attributes: WixElement['attributes']): [name: string, value: string] {
  const { Name = '', Action = '', Part, Permanent, System, Separator = ';' } = attributes
  const action = { create: '+', set: '=', remove: '!' }[Action] ?? ''
  const name = `${action}${Permanent === 'yes' ? '' : '-'}${System === 'yes' ? '*' : ''}${Name}`
  const value = unescapeLinkerVariables(attributes.Value ?? '').replace(/[\t\r\n]+/g, ' ')
  if (Part === 'first') return [name, `${value}${Separator}[~]`]
  return [name, Part === 'last' ? `[~]${Separator}${value}` : value]
}

function completeUpgrade(tables: Tables, attributes: WixElement['attributes'], job: MsiJob): void {
  const { AllowSameVersionUpgrades, Schedule = 'afterInstallValidate' } = attributes
  for (const row of rowsOf(tables, 'Upgrade')) {
    const removesOlder = row[6] === 'WIX_UPGRADE_DETECTED' && row[2] !== ''
    if (removesOlder && AllowSameVersionUpgrades === 'yes')
      row[4] = String(Number(row[4]) | UPGRADE_BITS.maximumInclusive)
  }
  const sequence = UPGRADE_SCHEDULES[Schedule]
  if (sequence === undefined)
    job.warn(`wixl cannot schedule an upgrade ${Schedule}, so the old version is removed first.`)
  else for (const row of rowsOf(tables, 'InstallExecuteSequence', 'RemoveExistingProducts')) row[2] = sequence
}

/** wixl puts an action anywhere after the one that it should follow, even last. WiX puts it right there. */
function placeCustomSteps(tables: Tables, steps: Deferred['customSteps']): void {
  const waiting = new Set(steps)
  const place = (step: Deferred['customSteps'][number]): void => {
    const { Action, After, Before } = step.attributes
    const anchor = After ?? Before
    if (!waiting.delete(step) || anchor === undefined) return
    for (const other of waiting) if (other.table === step.table && other.attributes.Action === anchor) place(other)
    const [[row], [anchorRow]] = [rowsOf(tables, step.table, Action), rowsOf(tables, step.table, anchor)]
    if (row && anchorRow) row[2] = String(Number(anchorRow[2]) + (After === undefined ? -1 : 1))
  }
  steps.forEach(place)
}
