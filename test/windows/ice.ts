import { run } from '#support/tools.ts'
import { exported, properties } from './support.ts'

// The rules of Microsoft's ICE reference that bear on the tables that Lading writes. The tables are read by msiinfo.

type Row = Record<string, string>

const SHORT = String.raw`[^\\?|><:/*"+,;=[\] .]{1,8}(\.[^\\?|><:/*"+,;=[\] .]{1,3})?`
const FILENAME = String.raw`${SHORT}(\|[^\\?|><:/*"]+)?`
const GUID = /^\{[\dA-F]{8}(-[\dA-F]{4}){3}-[\dA-F]{12}\}$/
const CATEGORIES: Record<string, RegExp> = {
  Identifier: /^[A-Za-z_][\w.]*$/,
  UpperCase: /^[^a-z]*$/,
  Guid: GUID,
  Filename: new RegExp(`^${FILENAME}$`),
  DefaultDir: new RegExp(String.raw`^(\.|SourceDir|${FILENAME})$`),
  Version: /^\d+(\.\d+){0,3}$/,
  Language: /^\d+(,\d+)*$/,
  Cabinet: /^#[\w.]+$/,
  RegPath: /^[^\\](.*[^\\])?$/,
}
const ORDER = `AppSearch LaunchConditions CostInitialize FileCost CostFinalize MigrateFeatureStates InstallValidate
  InstallInitialize ProcessComponents StopServices DeleteServices RemoveRegistryValues RemoveShortcuts RemoveFiles
  RemoveFolders CreateFolders InstallFiles CreateShortcuts WriteRegistryValues InstallServices StartServices
  RegisterProduct PublishFeatures PublishProduct InstallFinalize`.split(/\s+/)
const SEQUENCES = ['AdminExecute', 'AdminUI', 'AdvtExecute', 'InstallExecute', 'InstallUI'].map((of) => `${of}Sequence`)

/** What the rules find, each as `ICE03 …`. Those that Lading breaks on purpose are among them. */
export function iceFindings(msi: string): string[] {
  const names = run('msiinfo', ['tables', msi]).match(/^(?!_Summary|_Force)\w+$/gm) ?? []
  const tables = new Map(names.map((name) => [name, exported(msi, name)]))
  const rows = (name: string): Row[] => tables.get(name)?.rows ?? []
  const column = (name: string, of: string): string[] => rows(name).map((row) => row[of])
  const byKey = (name: string) => new Map(rows(name).map((row) => [Object.values(row)[0], row]))
  const [property, summary] = [properties(msi), properties(msi, '_SummaryInformation')]
  const [components, directories, registry] = ['Component', 'Directory', 'Registry'].map(byKey)
  const findings: string[] = []
  const demand = (rule: number, holds: unknown, what: string) =>
    holds || findings.push(`ICE${String(rule).padStart(2, '0')} ${what}`)
  const distinct = (values: string[]) => new Set(values).size === values.length
  const has = (row: Row, bits: number, of = 'Attributes') => (Number(row[of]) & bits) === bits
  const above = (id: string): string[] => (id ? [id, ...above(directories.get(id)?.Directory_Parent ?? '')] : [])
  const place = (table: string, action: string) => Number(byKey(table).get(action)?.Sequence ?? Number.NaN)

  for (const [name, { columns, types, keys }] of tables) {
    demand(3, distinct(rows(name).map((row) => keys.map((key) => row[key]).join('\t'))), `${name} repeats a key`)
    for (const [index, of] of columns.entries()) {
      const rule = rows('_Validation').find(({ Table, Column }) => Table === name && Column === of)
      demand(3, rule, `${name}.${of} is not in _Validation`)
      const targets = (rule?.KeyTable.split(';') ?? []).flatMap((target) => tables.get(target) ?? [])
      const at = Number(rule?.KeyColumn) - 1
      const known = new Set(targets.flatMap((target) => target.rows.map((row) => row[target.columns[at]])))
      const size = (type: string) => type.toLowerCase().replace('l', 's')
      demand(
        32,
        targets.every((target) => size(target.types[at]) === size(types[index])),
        `${name}.${of}`,
      )
      const width = /^[sl]/i.test(types[index]) ? Number(types[index].slice(1)) : 0
      for (const value of rule ? new Set(column(name, of)) : []) {
        const checks = [
          CATEGORIES[rule.Category]?.test(value) ?? true,
          width === 0 || value.length <= width,
          !rule.MinValue || (Number(value) >= Number(rule.MinValue) && Number(value) <= Number(rule.MaxValue)),
          !rule.Set || rule.Set.split(';').includes(value),
          !rule.KeyTable || rule.Category === 'Version' || known.has(value),
        ]
        demand(3, value === '' ? rule.Nullable === 'Y' : !checks.includes(false), `${name}.${of} is "${value}"`)
      }
    }
  }
  for (const { Table, Column } of rows('_Validation')) demand(6, tables.get(Table)?.columns.includes(Column), Column)

  for (const name of ['ProductName', 'ProductLanguage', 'ProductCode', 'ProductVersion', 'Manufacturer']) {
    demand(5, property[name], name)
  }
  demand(16, property.ProductName.length <= 63, 'ProductName')
  demand(24, GUID.test(property.ProductCode) && GUID.test(property.UpgradeCode), 'codes')
  demand(24, /^\d+(\.\d+){1,3}$/.test(property.ProductVersion), 'ProductVersion')
  demand(39, GUID.test(summary[9]) && /^(Intel|x64|Arm64);\d+$/.test(summary[7]) && Number(summary[15]) < 16, 'summary')
  demand(40, !property.REINSTALLMODE, 'REINSTALLMODE')
  demand(40, tables.has('Error'), 'Error')
  demand(80, summary[7].endsWith(`;${property.ProductLanguage}`), 'language')
  demand(80, Number(summary[14]) >= (summary[7].startsWith('Arm64') ? 500 : 200), 'schema')
  demand(66, !tables.has('MsiLockPermissionsEx') || Number(summary[14]) >= 500, 'schema')
  demand(56, rows('Directory').filter((row) => !row.Directory_Parent).length === 1, 'roots')
  demand(56, directories.get('TARGETDIR')?.DefaultDir === 'SourceDir', 'TARGETDIR')
  demand(71, column('Media', 'DiskId').includes('1'), 'Media')
  const lastSequence = Math.max(...column('Media', 'LastSequence').map(Number))
  demand(
    4,
    rows('File').every(({ Sequence }) => Number(Sequence) <= lastSequence),
    'Sequence',
  )

  const [files, featured] = [byKey('File'), new Set(column('FeatureComponents', 'Component_'))]
  demand(8, distinct(column('Component', 'ComponentId').filter(Boolean)), 'GUIDs')
  for (const row of rows('Component')) {
    const { Component: id, KeyPath, Directory_ } = row
    const key = (has(row, 4) ? registry : files).get(KeyPath)
    const isCreated = rows('CreateFolder').some((made) => made.Component_ === id && made.Directory_ === Directory_)
    demand(KeyPath ? 2 : 18, KeyPath ? key?.Component_ === id : isCreated, id)
    demand(21, featured.has(id), id)
    demand(92, row.ComponentId || !has(row, 16), id)
    demand(80, has(row, 256) !== summary[7].startsWith('Intel'), id)
    demand(80, !above(Directory_).includes(has(row, 256) ? 'ProgramFilesFolder' : 'ProgramFiles64Folder'), id)
    const inProfile = above(Directory_).some((folder) => /^(LocalAppData|ProgramMenu|Desktop)Folder$/.test(folder))
    demand(38, !inProfile || key?.Root === '1', id)
    demand(43, !column('Shortcut', 'Component_').includes(id) || key?.Root === '1', id)
    const roots = rows('Registry').flatMap(({ Component_, Root }) => (Component_ === id ? Root : []))
    demand(57, !(roots.includes('2') && (inProfile || roots.includes('1'))), id)
  }
  for (const { Directory: id } of rows('Directory')) {
    const inProfile = above(id)
      .slice(1)
      .some((folder) => /^(LocalAppData|ProgramMenu)Folder$/.test(folder))
    demand(64, !inProfile || column('RemoveFile', 'DirProperty').includes(id), id)
  }
  for (const part of [0, -1]) {
    const pathOf = (directory: string, name: string) => `${directory}/${name.split('|').at(part)}`.toLowerCase()
    const paths = [
      ...rows('File').map((row) => pathOf(components.get(row.Component_).Directory_, row.FileName)),
      ...rows('Directory').flatMap((row) =>
        row.DefaultDir === '.' ? [] : pathOf(row.Directory_Parent, row.DefaultDir),
      ),
    ]
    demand(30, distinct(paths), part === 0 ? 'short names' : 'long names')
  }
  const hashed = new Set(column('MsiFileHash', 'File_'))
  for (const { File, Version, Language } of rows('File')) demand(60, !Version || (Language && !hashed.has(File)), File)
  for (const row of rows('Feature')) {
    demand(47, column('FeatureComponents', 'Feature_').filter((id) => id === row.Feature).length < 1600, row.Feature)
    demand(14, row.Feature_Parent || !has(row, 2), row.Feature)
    demand(10, !has(row, 4) || !has(byKey('Feature').get(row.Feature_Parent) ?? {}, 8), row.Feature)
  }
  for (const { Name } of rows('Icon')) {
    demand(36, property.ARPPRODUCTICON === Name || column('Shortcut', 'Icon_').includes(Name), Name)
  }
  for (const { Value } of rows('Registry'))
    demand(70, !/^#[^#%]/.test(Value) || /^#([-+]?\d+|x[\da-f]+|\[\w+\])$/i.test(Value), Value)
  for (const { Value } of rows('Environment')) demand(65, !/^\[~\].*;$|^;.*\[~\]$/.test(Value), Value)
  for (const name of column('AppSearch', 'Property')) demand(52, name === name.toUpperCase(), name)
  for (const { ActionProperty: name, VersionMax, ...row } of rows('Upgrade')) {
    demand(61, property.SecureCustomProperties.split(';').includes(name) && !property[name], name)
    demand(61, has(row, 2) || VersionMax !== property.ProductVersion || !has(row, 512), 'removes the same version')
  }
  for (const { LockObject } of rows('MsiLockPermissionsEx')) {
    demand(104, column('CreateFolder', 'Directory_').includes(LockObject), LockObject)
  }
  for (const { Component_ } of rows('ServiceInstall')) {
    demand(2, /\.exe$/.test(files.get(components.get(Component_).KeyPath)?.FileName ?? ''), 'the key path of a service')
  }

  const execute = (action: string) => place('InstallExecuteSequence', action)
  for (const table of SEQUENCES) {
    const numbers = ORDER.map((action) => place(table, action)).filter(Number.isFinite)
    demand(
      27,
      numbers.every((number, index) => index === 0 || numbers[index - 1] < number),
      table,
    )
    demand(82, distinct(column(table, 'Sequence')), table)
    const needed = table.includes('UI')
      ? ['ExecuteAction']
      : ['InstallValidate', 'InstallInitialize', 'InstallFinalize']
    for (const action of ['CostInitialize', 'CostFinalize', ...needed]) {
      demand(26, byKey(table).has(action), `${table} ${action}`)
      demand(84, !byKey(table).get(action)?.Condition, `${table} ${action}`)
    }
    demand(13, table.includes('UI') || !column(table, 'Action').some((action) => byKey('Dialog').has(action)), table)
    for (const action of rows('CustomAction').filter(({ Action }) => byKey(table).has(Action))) {
      const [at, setsDirectory] = [place(table, action.Action), action.Type === '51' && directories.has(action.Source)]
      demand(12, !setsDirectory || at < place(table, 'CostFinalize'), action.Action)
      const isInScript = at > place(table, 'InstallInitialize') && at < place(table, 'InstallFinalize')
      demand(77, !has(action, 0x400, 'Type') || isInScript, action.Action)
      demand(68, has(action, 0x400, 'Type') || !has(action, 0x800, 'Type'), action.Action)
    }
  }
  demand(
    96,
    ['PublishFeatures', 'PublishProduct'].every((action) => byKey('AdvtExecuteSequence').has(action)),
    'publish',
  )
  const removal = execute('RemoveExistingProducts')
  const previous = Math.max(
    ...column('InstallExecuteSequence', 'Sequence')
      .map(Number)
      .filter((at) => at < removal),
  )
  const anchors = ['InstallValidate', 'InstallInitialize', 'InstallExecute', 'InstallFinalize'].map(execute)
  demand(63, Number.isNaN(removal) || anchors.includes(previous), 'RemoveExistingProducts')

  if (rows('Dialog').length === 0) return findings
  const events = (dialog: string) => rows('ControlEvent').filter(({ Dialog_ }) => Dialog_ === dialog)
  const ends = (dialog: string) => events(dialog).flatMap((row) => (row.Event === 'EndDialog' ? [row] : []))
  for (const { Dialog, Control_First } of rows('Dialog')) {
    const controls = rows('Control').filter(({ Dialog_ }) => Dialog_ === Dialog)
    const next = new Map(controls.flatMap((row) => (row.Control_Next ? [[row.Control, row.Control_Next]] : [])))
    const visited = new Set<string>()
    for (let at = next.get(Control_First); at && !visited.has(at); at = next.get(at)) visited.add(at)
    demand(23, visited.size === next.size && controls.some(({ Control }) => Control === Control_First), Dialog)
    for (const { Control, Type, Text } of controls) {
      demand(17, Type !== 'PushButton' || events(Dialog).some(({ Control_ }) => Control_ === Control), Control)
      demand(17, Type !== 'Bitmap' || byKey('Binary').has(Text), Control)
      const style = Type === 'ScrollableText' ? undefined : /^\{[\\&](\w+)\}/.exec(Text)?.[1]
      demand(31, byKey('TextStyle').has(style ?? property.DefaultUIFont), Control)
    }
    for (const { Event, Argument } of events(Dialog)) {
      demand(44, !/^(New|Spawn)Dialog$/.test(Event) || byKey('Dialog').has(Argument), Argument)
    }
  }
  const problem = byKey('Dialog').get(property.ErrorDialog) ?? {}
  const answers = ends(problem.Dialog).map(({ Control_, Argument }) => `${Control_}:${Argument}`)
  const expected = 'A:ErrorAbort C:ErrorCancel I:ErrorIgnore N:ErrorNo O:ErrorOk R:ErrorRetry Y:ErrorYes'
  demand(20, has(problem, 0x10000) && problem.Control_First === 'ErrorText', 'the error dialog')
  demand(20, answers.sort().join(' ') === expected, 'the buttons of an error')
  demand(
    20,
    `${ends('FilesInUse')
      .map(({ Argument }) => Argument)
      .sort()}` === 'Exit,Ignore,Retry',
    'FilesInUse',
  )
  demand(20, tables.has('ListBox') && column('Control', 'Property').includes('FileInUseProcess'), 'ListBox')
  for (const table of ['AdminUISequence', 'InstallUISequence']) {
    demand(
      20,
      ['-1', '-2', '-3'].every((end) => column(table, 'Sequence').includes(end)),
      table,
    )
  }
  return findings
}
