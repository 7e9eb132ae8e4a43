import { BuildError } from '@lading/common'
import type { Database } from './database.ts'
import type { TableName } from './schema.ts'

export type SequenceTable = Extract<TableName, `${string}Sequence`>

/** An action that the source places, or a standard one that it changes. */
export interface Step {
  readonly action: string
  readonly condition?: string | undefined
  readonly sequence?: number | undefined
  readonly after?: string | undefined
  readonly before?: string | undefined
  readonly isSuppressed?: boolean
}

/** The numbers that Microsoft suggests. Those with none have no usual place. */
export const STANDARD_ACTIONS: ReadonlyMap<string, number | undefined> = new Map(
  `FindRelatedProducts:25 AppSearch:50 LaunchConditions:100 CCPSearch:500 RMCCPSearch:600 ValidateProductID:700
  CostInitialize:800 FileCost:900 IsolateComponents:950 CostFinalize:1000 SetODBCFolders:1100 MigrateFeatureStates:1200
  ExecuteAction:1300 InstallValidate:1400 InstallInitialize:1500 AllocateRegistrySpace:1550 ProcessComponents:1600
  UnpublishComponents:1700 MsiUnpublishAssemblies:1750 UnpublishFeatures:1800 StopServices:1900 DeleteServices:2000
  UnregisterComPlus:2100 SelfUnregModules:2200 UnregisterTypeLibraries:2300 RemoveODBC:2400 UnregisterFonts:2500
  RemoveRegistryValues:2600 UnregisterClassInfo:2700 UnregisterExtensionInfo:2800 UnregisterProgIdInfo:2900
  UnregisterMIMEInfo:3000 RemoveIniValues:3100 RemoveShortcuts:3200 RemoveEnvironmentStrings:3300
  RemoveDuplicateFiles:3400 RemoveFiles:3500 RemoveFolders:3600 CreateFolders:3700 MoveFiles:3800
  InstallAdminPackage:3900 InstallFiles:4000 PatchFiles:4090 DuplicateFiles:4210 BindImage:4300 CreateShortcuts:4500
  RegisterClassInfo:4600 RegisterExtensionInfo:4700 RegisterProgIdInfo:4800 RegisterMIMEInfo:4900
  WriteRegistryValues:5000 WriteIniValues:5100 WriteEnvironmentStrings:5200 RegisterFonts:5300 InstallODBC:5400
  RegisterTypeLibraries:5500 SelfRegModules:5600 RegisterComPlus:5700 InstallServices:5800 StartServices:5900
  RegisterUser:6000 RegisterProduct:6100 PublishComponents:6200 MsiPublishAssemblies:6250 PublishFeatures:6300
  PublishProduct:6400 InstallExecute:6500 InstallExecuteAgain:6550 InstallFinalize:6600
  DisableRollback ForceReboot RemoveExistingProducts ResolveSource ScheduleReboot`
    .split(/\s+/)
    .map((item) => item.split(':'))
    .map(([action = '', number]) => [action, number === undefined ? undefined : Number(number)]),
)

const COSTING = 'CostInitialize FileCost CostFinalize'
const TRANSACTION = 'InstallValidate InstallInitialize InstallFinalize'
const SEARCHES = {
  Upgrade: 'FindRelatedProducts MigrateFeatureStates',
  AppSearch: 'AppSearch',
  LaunchCondition: 'LaunchConditions',
}

/** What each sequence always runs, and what it runs for a table that has rows. */
const NEEDED: Readonly<Record<SequenceTable, readonly [string, Partial<Record<TableName, string>>?]>> = {
  AdminExecuteSequence: [`${COSTING} ${TRANSACTION} InstallAdminPackage InstallFiles`],
  AdminUISequence: [`${COSTING} ExecuteAction`],
  AdvtExecuteSequence: [
    `CostInitialize CostFinalize ${TRANSACTION} PublishFeatures PublishProduct`,
    { Shortcut: 'CreateShortcuts' },
  ],
  InstallUISequence: [`ValidateProductID ${COSTING} ExecuteAction`, SEARCHES],
  InstallExecuteSequence: [
    `ValidateProductID ${COSTING} ${TRANSACTION} ProcessComponents UnpublishFeatures RegisterUser RegisterProduct PublishFeatures PublishProduct`,
    {
      ...SEARCHES,
      CreateFolder: 'RemoveFolders CreateFolders',
      Environment: 'RemoveEnvironmentStrings WriteEnvironmentStrings',
      File: 'RemoveFiles InstallFiles',
      Registry: 'RemoveRegistryValues WriteRegistryValues',
      RemoveFile: 'RemoveFiles',
      ServiceControl: 'StopServices DeleteServices StartServices',
      ServiceInstall: 'InstallServices',
      Shortcut: 'RemoveShortcuts CreateShortcuts',
    },
  ],
}

export const SEQUENCE_TABLES = Object.keys(NEEDED) as SequenceTable[]

/** Fills a sequence, once the other tables are known. Of two steps for one action, the later says where it goes. */
export function addSequence(database: Database, table: SequenceTable, given: readonly Step[]): void {
  const [always, byTable = {}] = NEEDED[table]
  const needed = Object.entries(byTable).flatMap(([name, actions]) => (database.has(name as TableName) ? actions : []))
  const anchors = given.map(anchorOf).filter((name) => STANDARD_ACTIONS.get(name ?? '') !== undefined)
  const standard = [always, ...needed, ...anchors].join(' ').split(' ')
  const steps = new Map<string, Step>(standard.map((action) => [action, { action }]))
  for (const step of given) {
    const isPlaced = (step.sequence ?? anchorOf(step)) !== undefined
    steps.set(step.action, isPlaced ? step : { ...steps.get(step.action), ...step, ...placeOf(steps.get(step.action)) })
  }

  const defined = new Set(['CustomAction', 'Dialog'].flatMap((name) => namesIn(database, name as TableName)))
  const numbers = numbered([...steps.values()])
  for (const { action, condition, isSuppressed, ...place } of steps.values()) {
    if (isSuppressed) continue
    if (!STANDARD_ACTIONS.has(action) && !defined.has(action)) refuse(`${table} runs ${action}, which is not defined.`)
    const anchor = anchorOf(place)
    const fault = anchor ? `is placed by ${anchor}, which has no place` : 'has no After, Before or Sequence'
    const Sequence = numbers.get(action) ?? refuse(`In ${table}, ${action} ${fault}.`)
    const usual = STANDARD_ACTIONS.has(action) && action.endsWith('Services') ? 'VersionNT' : undefined
    database.add(table, { Action: action, Condition: condition ?? usual, Sequence })
  }
}

/** An action goes right beside the one that places it. Negative numbers are the ways in which a run can end. */
function numbered(steps: readonly Step[]): Map<string, number> {
  const around = (action: string): string[] => [
    ...steps.filter((step) => step.before === action && !step.after).flatMap((step) => around(step.action)),
    action,
    ...steps.filter((step) => step.after === action).flatMap((step) => around(step.action)),
  ]
  const fixed = steps.flatMap((step) => {
    const number = step.sequence ?? STANDARD_ACTIONS.get(step.action)
    return number === undefined || anchorOf(step) ? [] : { action: step.action, number }
  })
  const numbers = new Map<string, number>()
  let last = Number.NEGATIVE_INFINITY
  for (const { action, number } of fixed.sort((a, b) => a.number - b.number)) {
    const group = around(action)
    for (const [index, member] of group.entries()) {
      last = Math.max(last + 1, number + index - group.indexOf(action))
      numbers.set(member, last)
    }
  }
  return numbers
}

type Place = Pick<Step, 'after' | 'before' | 'sequence'>

function anchorOf({ after, before }: Place): string | undefined {
  return after ?? before
}

function placeOf({ after, before, sequence }: Place = {}): Place {
  return { after, before, sequence }
}

function namesIn(database: Database, table: TableName): unknown[] {
  return (database.tables.get(table) ?? []).map((row) => row.Action ?? row.Dialog)
}

function refuse(message: string): never {
  throw new BuildError(message, { remedy: 'Correct the WiX source.' })
}
