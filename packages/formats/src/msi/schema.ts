// The tables of the Windows Installer reference that Lading writes. A column is its type as in an .idt file, with `*` in
// front for a primary key, and then any of: its category, `>Table.column` that it refers to, `low..high`, and `=a;set`.

const ID = '*s72 Identifier'
const COMPONENT = 's72 Identifier >Component'
const ANY_NUMBER = '-2147483647..2147483647'
const SIZE = 'i2 0..32767'
const CONTROL = { Dialog_: `${ID} >Dialog`, Control_: '*s50 Identifier >Control.2' }
const SEQUENCE = { Action: ID, Condition: 'S255 Condition', Sequence: 'I2 -4..32767' }
const STREAM = { Name: ID, Data: 'v0 Binary' }
const CATEGORIES = `Text Formatted Template Condition Guid Path Version Language Identifier Binary UpperCase LowerCase
  Filename Paths AnyPath WildCardFilename RegPath CustomSource Property Cabinet Shortcut FormattedSDDLText Integer
  DoubleInteger TimeDate DefaultDir`

const SCHEMA = {
  _Validation: {
    Table: '*s32 Identifier',
    Column: '*s32 Identifier',
    Nullable: 's4 =Y;N',
    MinValue: `I4 ${ANY_NUMBER}`,
    MaxValue: `I4 ${ANY_NUMBER}`,
    KeyTable: 'S255 Text',
    KeyColumn: 'I2 1..32',
    Category: `S32 =${CATEGORIES.replace(/\s+/g, ';')}`,
    Set: 'S255 Text',
    Description: 'S255 Text',
  },
  AdminExecuteSequence: SEQUENCE,
  AdminUISequence: SEQUENCE,
  AdvtExecuteSequence: SEQUENCE,
  InstallExecuteSequence: SEQUENCE,
  InstallUISequence: SEQUENCE,
  AppSearch: { Property: ID, Signature_: `${ID} >Signature;RegLocator` },
  Binary: STREAM,
  CheckBox: { Property: ID, Value: 'S64 Formatted' },
  Component: {
    Component: ID,
    ComponentId: 'S38 Guid',
    Directory_: 's72 Identifier >Directory',
    Attributes: 'i2',
    Condition: 'S255 Condition',
    KeyPath: 'S72 Identifier >File;Registry',
  },
  Control: {
    Dialog_: CONTROL.Dialog_,
    Control: '*s50 Identifier',
    Type: 's20 Identifier',
    X: SIZE,
    Y: SIZE,
    Width: SIZE,
    Height: SIZE,
    Attributes: 'I4 0..2147483647',
    Property: 'S72 Identifier',
    Text: 'L0 Formatted',
    Control_Next: 'S50 Identifier >Control.2',
    Help: 'L50 Text',
  },
  ControlCondition: {
    ...CONTROL,
    Action: '*s50 =Default;Disable;Enable;Hide;Show',
    Condition: '*s255 Condition',
  },
  ControlEvent: {
    ...CONTROL,
    Event: '*s50 Formatted',
    Argument: '*s255 Formatted',
    Condition: '*S255 Condition',
    Ordering: 'I2 0..32767',
  },
  CreateFolder: { Directory_: `${ID} >Directory`, Component_: `*${COMPONENT}` },
  CustomAction: { Action: ID, Type: 'i2 1..32767', Source: 'S72 CustomSource', Target: 'S255 Formatted' },
  Dialog: {
    Dialog: ID,
    HCentering: 'i2 0..100',
    VCentering: 'i2 0..100',
    Width: SIZE,
    Height: SIZE,
    Attributes: 'I4 0..2147483647',
    Title: 'L128 Formatted',
    Control_First: 's50 Identifier >Control.2',
    Control_Default: 'S50 Identifier >Control.2',
    Control_Cancel: 'S50 Identifier >Control.2',
  },
  Directory: { Directory: ID, Directory_Parent: 'S72 Identifier >Directory', DefaultDir: 'l255 DefaultDir' },
  Environment: { Environment: ID, Name: 'l255 Text', Value: 'L255 Formatted', Component_: COMPONENT },
  Error: { Error: `*${SIZE}`, Message: 'L0 Template' },
  EventMapping: { ...CONTROL, Event: '*s50 Identifier', Attribute: 's50 Identifier' },
  Feature: {
    Feature: '*s38 Identifier',
    Feature_Parent: 'S38 Identifier >Feature',
    Title: 'L64 Text',
    Description: 'L255 Text',
    Display: 'I2 0..32767',
    Level: SIZE,
    Directory_: 'S72 UpperCase >Directory',
    Attributes: 'i2 =0;2;8;10;16;18;24;26',
  },
  FeatureComponents: { Feature_: '*s38 Identifier >Feature', Component_: `*${COMPONENT}` },
  File: {
    File: ID,
    Component_: COMPONENT,
    FileName: 'l255 Filename',
    FileSize: 'i4 0..2147483647',
    Version: 'S72 Version >File',
    Language: 'S20 Language',
    Attributes: 'I2 0..32767',
    Sequence: 'i4 1..2147483647',
  },
  Icon: STREAM,
  LaunchCondition: { Condition: '*s255 Condition', Description: 'l255 Formatted' },
  ListBox: { Property: ID, Order: '*i2 1..32767', Value: 's64 Formatted', Text: 'L64 Text' },
  Media: {
    DiskId: '*i2 1..32767',
    LastSequence: 'i4 0..2147483647',
    DiskPrompt: 'L64 Text',
    Cabinet: 'S255 Cabinet',
    VolumeLabel: 'S32 Text',
    Source: 'S72 Property',
  },
  MsiFileHash: {
    File_: `${ID} >File`,
    Options: SIZE,
    HashPart1: 'i4',
    HashPart2: 'i4',
    HashPart3: 'i4',
    HashPart4: 'i4',
  },
  MsiLockPermissionsEx: {
    MsiLockPermissionsEx: ID,
    LockObject: 's72 Identifier',
    Table: 's32 Identifier =CreateFolder;File;Registry;ServiceInstall',
    SDDLText: 's0 FormattedSDDLText',
    Condition: 'S255 Condition',
  },
  Property: { Property: ID, Value: 'l0 Text' },
  Registry: {
    Registry: ID,
    Root: 'i2 -1..3',
    Key: 'l255 RegPath',
    Name: 'L255 Formatted',
    Value: 'L0 Formatted',
    Component_: COMPONENT,
  },
  RegLocator: { Signature_: ID, Root: 'i2 0..3', Key: 's255 RegPath', Name: 'S255 Formatted', Type: 'I2 0..18' },
  RemoveFile: {
    FileKey: ID,
    Component_: COMPONENT,
    FileName: 'L255 WildCardFilename',
    DirProperty: 's72 Identifier',
    InstallMode: 'i2 =1;2;3',
  },
  ServiceControl: {
    ServiceControl: ID,
    Name: 'l255 Formatted',
    Event: 'i2 0..187',
    Arguments: 'L255 Formatted',
    Wait: 'I2 0..1',
    Component_: COMPONENT,
  },
  ServiceInstall: {
    ServiceInstall: ID,
    Name: 's255 Formatted',
    DisplayName: 'L255 Formatted',
    ServiceType: `i4 ${ANY_NUMBER}`,
    StartType: 'i4 0..4',
    ErrorControl: `i4 ${ANY_NUMBER}`,
    LoadOrderGroup: 'S255 Formatted',
    Dependencies: 'S255 Formatted',
    StartName: 'S255 Formatted',
    Password: 'S255 Formatted',
    Arguments: 'S255 Formatted',
    Component_: COMPONENT,
    Description: 'L255 Text',
  },
  Shortcut: {
    Shortcut: ID,
    Directory_: 's72 Identifier >Directory',
    Name: 'l128 Filename',
    Component_: COMPONENT,
    Target: 's72 Shortcut',
    Arguments: 'S255 Formatted',
    Description: 'L255 Text',
    Hotkey: 'I2 0..32767',
    Icon_: 'S72 Identifier >Icon',
    IconIndex: 'I2 -32767..32767',
    ShowCmd: 'I2 =1;3;7',
    WkDir: 'S72 Identifier',
  },
  Signature: {
    Signature: ID,
    FileName: 's255 Text',
    MinVersion: 'S20 Text',
    MaxVersion: 'S20 Text',
    MinSize: 'I4 0..2147483647',
    MaxSize: 'I4 0..2147483647',
    MinDate: 'I4 0..2147483647',
    MaxDate: 'I4 0..2147483647',
    Languages: 'S255 Language',
  },
  TextStyle: { TextStyle: ID, FaceName: 's32 Text', Size: SIZE, Color: 'I4 0..16777215', StyleBits: 'I2 0..15' },
  UIText: { Key: ID, Text: 'L255 Text' },
  Upgrade: {
    UpgradeCode: '*s38 Guid',
    VersionMin: '*S20 Text',
    VersionMax: '*S20 Text',
    Language: '*S255 Language',
    Attributes: '*i4 0..2147483647',
    Remove: 'S255 Formatted',
    ActionProperty: 's72 UpperCase',
  },
}

export type TableName = keyof typeof SCHEMA
export type ColumnName<T extends TableName> = keyof (typeof SCHEMA)[T]

export interface Column {
  readonly name: string
  readonly kind: 'text' | 'number' | 'stream'
  /** Characters, with 0 for any number of them, or bytes. */
  readonly width: number
  readonly isKey: boolean
  readonly isNullable: boolean
  readonly isLocalizable: boolean
  readonly category: string | undefined
  readonly keyTable: string | undefined
  readonly keyColumn: number | undefined
  readonly range: readonly number[]
  readonly set: string | undefined
}

export function columnsOf(table: TableName): Column[] {
  return Object.entries(SCHEMA[table]).map(([name, definition]) => {
    const [type = '', ...rules] = definition.split(' ')
    const letter = type.replace(/[*\d]/g, '')
    const rule = (pattern: RegExp): string | undefined => rules.find((text) => pattern.test(text))
    const [keyTable, keyColumn = '1'] = rule(/^>/)?.slice(1).split('.') ?? []
    return {
      name,
      kind: /i/i.test(letter) ? 'number' : letter === 'v' ? 'stream' : 'text',
      width: Number(type.replace(/\D/g, '')),
      isKey: type.startsWith('*'),
      isNullable: letter === letter.toUpperCase(),
      isLocalizable: /l/i.test(letter),
      category: rule(/^[A-Z]/),
      keyTable,
      keyColumn: keyTable === undefined ? undefined : Number(keyColumn),
      range: rule(/\.\./)?.split('..').map(Number) ?? [],
      set: rule(/^=/)?.slice(1),
    }
  })
}
