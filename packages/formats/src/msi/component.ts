import type { FileEntry } from '../entry.ts'
import { childElements, type WixElement } from '../wix/element.ts'
import { automaticGuidOf } from '../wix/guid.ts'
import { wixId } from '../wix/text.ts'
import type { Database, Row } from './database.ts'
import { associationRows, registryRows } from './registry.ts'
import type { ShortNames } from './short-names.ts'
import { bitsOf, bracedGuid, choice, innerText, isYes, required, sourceFault } from './vocabulary.ts'

const BITS = { registryKeyPath: 4, Permanent: 16, Transitive: 64, NeverOverwrite: 128, win64: 256 }
const VITAL_FILE = 512
const WHEN = { install: 1, uninstall: 2, both: 3 }

/** A component, and where it stands. */
export interface Placed {
  readonly element: WixElement
  readonly id: string
  readonly directory: string
  /** The names of the directories that it is written inside, from the root. */
  trail(): string[]
  /** Finds a file that its source names. */
  locate(path: string): FileEntry
}

export interface ComponentTarget {
  readonly database: Database
  readonly names: ShortNames
  readonly is64Bit: boolean
  /** What each row of the File table holds, in order. */
  readonly contents: FileEntry[]
}

interface KeyPath {
  readonly element: WixElement
  readonly id: string
  /** What an automatic GUID is derived from. */
  readonly name: string
}

/** Adds the rows of a component and of all that it holds. An advertised shortcut leads to `feature`. */
export function addComponent(placed: Placed, feature: string, target: ComponentTarget): void {
  const { element, id, directory } = placed
  const keys = childElements(element).flatMap((child) => addResource(child, placed, feature, target) ?? [])
  const [marked, ...rivals] = keys.filter((key) => isYes(key.element, 'KeyPath'))
  if (rivals.length > 0) throw sourceFault(element, 'has more than one key path')
  const key = marked ?? (isYes(element, 'KeyPath') ? undefined : keys[0])
  const { registryKeyPath, win64, ...asked } = BITS
  const [condition] = childElements(element, 'Condition')
  target.database.add('Component', {
    Component: id,
    ComponentId: guidOf(placed, key ?? keys[0]),
    Directory_: directory,
    Attributes:
      bitsOf(element, asked) |
      (isYes(element, 'Win64', target.is64Bit) ? win64 : 0) |
      (key?.element.name === 'RegistryValue' ? registryKeyPath : 0),
    Condition: condition && innerText(condition),
    KeyPath: key?.id,
  })
}

function guidOf({ element, id, trail }: Placed, key: KeyPath | undefined): string | undefined {
  const { Guid = '*' } = element.attributes
  if (Guid !== '*') return Guid === '' ? undefined : bracedGuid(element, 'Guid')
  if (!key) throw sourceFault(element, 'has no file or registry value from which to derive its Guid')
  return `{${automaticGuidOf([...trail(), id, key.name].join('/'))}}`
}

/** Gives what could be the key path. */
function addResource(
  element: WixElement,
  placed: Placed,
  feature: string,
  target: ComponentTarget,
): KeyPath[] | undefined {
  const { database } = target
  const Component_ = placed.id
  const { Directory = placed.directory } = element.attributes
  switch (element.name) {
    case 'File':
      return [addFile(element, placed, feature, target)]
    case 'RegistryKey':
    case 'RegistryValue':
      return registryRows(element, Component_).map(([value, row]) => {
        database.add('Registry', row)
        const { Root, Key = '' } = value.attributes
        return { element: value, id: String(row.Registry), name: Root === undefined ? '' : `${Root}/${Key}` }
      })
    case 'ProgId':
      return void database.add('Registry', ...associationRows(element, Component_))
    case 'Shortcut':
      return void addShortcut(element, placed, feature, target)
    case 'CreateFolder':
      for (const { attributes } of childElements(element)) {
        const id = attributes.Id ?? wixId(`${Component_}|${Directory}`)
        const lock = { MsiLockPermissionsEx: id, LockObject: Directory, Table: 'CreateFolder' }
        database.add('MsiLockPermissionsEx', { ...lock, SDDLText: attributes.Sddl })
      }
      return void database.add('CreateFolder', { Directory_: Directory, Component_ })
    case 'RemoveFolder': {
      const [FileKey, InstallMode] = [required(element, 'Id'), choice(element, 'On', WHEN)]
      return void database.add('RemoveFile', { FileKey, Component_, DirProperty: Directory, InstallMode })
    }
    case 'Environment':
      return void database.add('Environment', { ...environmentRow(element), Component_ })
    case 'ServiceInstall':
      return void database.add('ServiceInstall', { ...serviceRow(element), Component_ })
    case 'ServiceControl':
      return void database.add('ServiceControl', { ...serviceControlRow(element), Component_ })
    default:
      return undefined
  }
}

function fileNameOf(file: WixElement): string {
  const { Name, Source } = file.attributes
  return Name ?? (Source ?? required(file, 'Id')).replace(/^.*[/\\]/, '')
}

export function fileIdOf(file: WixElement): string {
  const name = fileNameOf(file)
  return file.attributes.Id ?? (/^[A-Za-z_][\w.]{0,71}$/.test(name) ? name : wixId(name))
}

function addFile(element: WixElement, placed: Placed, feature: string, target: ComponentTarget): KeyPath {
  const [id, name] = [fileIdOf(element), fileNameOf(element)]
  const entry = placed.locate(element.attributes.Source ?? name)
  target.database.add('File', {
    File: id,
    Component_: placed.id,
    FileName: target.names.for(placed.directory, name),
    FileSize: entry.size,
    Attributes: isYes(element, 'Vital', true) ? VITAL_FILE : 0,
    Sequence: target.contents.push(entry),
  })
  for (const shortcut of childElements(element)) {
    addShortcut(shortcut, placed, isYes(shortcut, 'Advertise', true) ? feature : `[#${id}]`, target)
  }
  return { element, id, name }
}

function addShortcut(element: WixElement, placed: Placed, usualTarget: string, target: ComponentTarget): void {
  const { Directory = placed.directory, Target = usualTarget, ...attributes } = element.attributes
  target.database.add('Shortcut', {
    Shortcut: required(element, 'Id'),
    Directory_: Directory,
    Name: target.names.for(`${Directory}.lnk`, required(element, 'Name')),
    Component_: placed.id,
    Target,
    Arguments: attributes.Arguments,
    Description: attributes.Description,
    Icon_: attributes.Icon,
    IconIndex: attributes.IconIndex,
    WkDir: attributes.WorkingDirectory,
  })
}

/** Prefixes of the name say what to do, and `[~]` in the value stands for what the variable held. */
function environmentRow(element: WixElement): Row<'Environment'> {
  const { Value = '', Separator = ';' } = element.attributes
  const action = choice(element, 'Action', { create: '+', set: '=', remove: '!' }, '')
  const flags = `${isYes(element, 'Permanent') ? '' : '-'}${isYes(element, 'System') ? '*' : ''}`
  const parts = { all: Value, first: `${Value}${Separator}[~]`, last: `[~]${Separator}${Value}` }
  return {
    Environment: required(element, 'Id'),
    Name: `${action}${flags}${required(element, 'Name')}`,
    Value: choice(element, 'Part', parts, Value),
  }
}

function serviceRow(element: WixElement): Row<'ServiceInstall'> {
  const { Id, Name, DisplayName, LoadOrderGroup, Account, Password, Arguments, Description } = element.attributes
  const needs = childElements(element).map((need) => `${isYes(need, 'Group') ? '+' : ''}${required(need, 'Id')}[~]`)
  return {
    ServiceInstall: Id ?? Name,
    Name,
    DisplayName,
    ServiceType: choice(element, 'Type', { ownProcess: 16, shareProcess: 32 }) | bitsOf(element, { Interactive: 256 }),
    StartType: choice(element, 'Start', { auto: 2, demand: 3, disabled: 4 }),
    ErrorControl:
      choice(element, 'ErrorControl', { ignore: 0, normal: 1, critical: 3 }) | bitsOf(element, { Vital: 0x8000 }),
    LoadOrderGroup,
    Dependencies: needs.length > 0 ? `${needs.join('')}[~]` : undefined,
    StartName: Account,
    Password,
    Arguments,
    Description: isYes(element, 'EraseDescription') ? '[~]' : Description,
  }
}

/** The low four bits say what happens on installation, and the next four the same for removal. */
function serviceControlRow(element: WixElement): Row<'ServiceControl'> {
  const when = (name: string): number => choice(element, name, { install: 0x01, uninstall: 0x10, both: 0x11 }, 0)
  return {
    ServiceControl: required(element, 'Id'),
    Name: element.attributes.Name,
    Event: when('Start') | (when('Stop') << 1) | (when('Remove') << 3),
    Arguments: childElements(element).map(innerText).join('[~]'),
    Wait: choice<number | null>(element, 'Wait', { yes: 1, no: 0 }, null),
  }
}
