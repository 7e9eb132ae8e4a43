import { BuildError } from '@lading/common'
import type { Compression, FileEntry } from '../entry.ts'
import { childElements, type WixElement } from '../wix/element.ts'
import { MOST_CABINET_FILES } from '../wix/limits.ts'
import type { MsiArchitecture } from '../wix/model.ts'
import { Database, type Row } from './database.ts'
import { addDialogs } from './dialog-set.ts'
import { ROOTS } from './registry.ts'
import { addSequence, SEQUENCE_TABLES, type Step } from './sequences.ts'
import { ShortNames } from './short-names.ts'
import { addStructure, type Item } from './structure.ts'
import type { Summary } from './summary.ts'
import { bitsOf, bracedGuid, choice, innerText, isYes, required, sourceFault } from './vocabulary.ts'

const PLATFORMS = { x86: 'Intel', x64: 'x64', arm64: 'Arm64' }
const UPGRADE_BITS = { MigrateFeatures: 1, OnlyDetect: 2, IncludeMinimum: 256, IncludeMaximum: 512 }
const REMOVAL_ANCHORS = 'InstallValidate InstallInitialize InstallExecute InstallExecuteAgain InstallFinalize'
const LEVELS: Readonly<Record<string, Compression>> = {
  none: 'none',
  low: 'auto',
  medium: 'auto',
  mszip: 'auto',
  high: 'best',
}
/** The attribute that says what a custom action does, and those that say where it finds that. */
const ACTION_KINDS = { DllEntry: 1, ExeCommand: 2, Value: 3, Error: 3, JScriptCall: 5, VBScriptCall: 6 }
const ACTION_SOURCES = { BinaryKey: 0, FileKey: 16, Directory: 32, Property: 48 }
const EXECUTE = { immediate: 0, firstSequence: 0x100, oncePerProcess: 0x200, secondSequence: 0x300 }
const IN_SCRIPT = { deferred: 0x400, rollback: 0x500, commit: 0x600 }
const RETURN = { check: 0, ignore: 0x40, asyncWait: 0x80, asyncNoWait: 0xc0 }

/** Stands for a product code that is derived from the finished package. */
export const AUTOMATIC = '*'

export interface Compiled {
  readonly database: Database
  readonly summary: Summary
  readonly codepage: string | undefined
  /** What each row of the File table holds. */
  readonly contents: readonly FileEntry[]
  /** What the source asks for, if it does. */
  readonly compression: Compression | undefined
}

/** Makes the tables of a preprocessed WiX 3 product. Every fragment is part of it, whether or not it is referred to. */
export async function compile(
  documents: readonly Item[],
  architecture: MsiArchitecture,
  warn: (message: string) => void,
): Promise<Compiled> {
  const below = (all: readonly Item[]): Item[] =>
    all.flatMap(({ element, locate }) => childElements(element).map((child) => ({ element: child, locate })))
  const sections = below(documents)
  const items = below(sections)
  const named = (name: string): WixElement[] => items.flatMap(({ element }) => (element.name === name ? element : []))
  const [product, ...others] = sections.flatMap(({ element }) => (element.name === 'Product' ? element : []))
  if (!product || others.length > 0) {
    throw new BuildError(`The WiX sources have ${product ? 'more than one' : 'no'} <Product>.`, {
      remedy: 'Give wixFiles one source with a product, and any others with fragments.',
    })
  }

  const database = new Database()
  // Windows Installer reads these even when they are empty.
  for (const table of ['Component', 'Error', 'Feature', 'FeatureComponents', 'File', 'Signature'] as const)
    database.rows(table)
  const is64Bit = architecture !== 'x86'
  const contents: FileEntry[] = []
  const summary = addIdentity(product, architecture, database)
  addStructure(items, { database, names: new ShortNames(), is64Bit, contents }, warn)
  const compression = addMedia([...named('Media'), ...named('MediaTemplate')], contents.length, database, warn)

  const secure = named('Property').flatMap((property) => addProperty(property, is64Bit, database))
  for (const upgrade of named('Upgrade')) database.add('Upgrade', ...upgradeRows(upgrade))
  const removals = named('MajorUpgrade').map((upgrade) => addMajorUpgrade(upgrade, product, database))
  secure.unshift(...(database.tables.get('Upgrade') ?? []).map(({ ActionProperty }) => String(ActionProperty)))
  const allSecure = new Set([...(database.property('SecureCustomProperties')?.split(';') ?? []), ...secure])
  if (allSecure.size > 0) database.setProperty('SecureCustomProperties', [...allSecure].join(';'))

  for (const { element, locate } of items) {
    const { name, attributes } = element
    if (name === 'CustomAction') database.add(name, actionRow(element))
    if (name === 'Condition')
      database.add('LaunchCondition', { Condition: innerText(element), Description: attributes.Message })
    if (name === 'Icon' || name === 'Binary') {
      database.add(name, { Name: attributes.Id, Data: locate(required(element, 'SourceFile')) })
    }
  }
  const shown = await addDialogs(items, database, warn)
  for (const table of SEQUENCE_TABLES) {
    const own = table === 'InstallExecuteSequence' ? removals : (shown[table] ?? [])
    const given = named(table.replace('Advt', 'Advertise')).flatMap((sequence) => childElements(sequence).map(stepOf))
    addSequence(database, table, [...own, ...given])
  }
  database.check()
  return { database, summary, contents, compression, codepage: product.attributes.Codepage }
}

function addIdentity(product: WixElement, architecture: MsiArchitecture, database: Database): Summary {
  const [about = { name: 'Package', attributes: {}, children: [] }] = childElements(product, 'Package')
  const scope = choice(about, 'InstallScope', { perMachine: 'perMachine', perUser: 'perUser' }, '')
  const { Id = AUTOMATIC, UpgradeCode, Language = '1033' } = product.attributes
  const properties = {
    ProductCode: Id === AUTOMATIC ? Id : bracedGuid(product, 'Id'),
    ProductName: required(product, 'Name'),
    ProductVersion: required(product, 'Version'),
    ProductLanguage: Language,
    Manufacturer: required(product, 'Manufacturer'),
    UpgradeCode: UpgradeCode && bracedGuid(product, 'UpgradeCode'),
    ALLUSERS: scope === 'perMachine' ? '1' : undefined,
  }
  for (const [Property, Value] of Object.entries(properties)) if (Value) database.add('Property', { Property, Value })
  const { ProductName, Manufacturer } = properties
  const { attributes } = about
  return {
    subject: attributes.Description ?? ProductName,
    author: attributes.Manufacturer ?? Manufacturer,
    keywords: attributes.Keywords ?? 'Installer',
    comments: attributes.Comments ?? `Installs ${ProductName}.`,
    template: `${PLATFORMS[architecture]};${Language}`,
    installerVersion: Math.max(Number(attributes.InstallerVersion) || 0, architecture === 'arm64' ? 500 : 200),
    isPerUser: scope === 'perUser',
  }
}

/** The files fill as many cabinets as they need, all inside the MSI. */
function addMedia(
  media: readonly WixElement[],
  files: number,
  database: Database,
  warn: (message: string) => void,
): Compression | undefined {
  if (media.some((element) => !isYes(element, 'EmbedCab'))) {
    warn('Lading puts every cabinet inside the MSI. Add EmbedCab="yes" to its <Media>.')
  }
  const [first] = media
  const { Cabinet = 'cab1.cab', DiskPrompt, CompressionLevel } = first?.attributes ?? {}
  for (let DiskId = 1; DiskId <= Math.max(1, Math.ceil(files / MOST_CABINET_FILES)); DiskId++) {
    database.add('Media', {
      DiskId,
      LastSequence: Math.min(files, DiskId * MOST_CABINET_FILES),
      DiskPrompt,
      Cabinet: files === 0 ? undefined : `#${DiskId === 1 ? Cabinet : `more${DiskId}.cab`}`,
    })
  }
  return first && CompressionLevel ? choice(first, 'CompressionLevel', LEVELS) : undefined
}

/** Gives its name if it must reach the elevated part of the installation, as the result of a search must. */
function addProperty(element: WixElement, is64Bit: boolean, database: Database): string[] {
  const Property = required(element, 'Id')
  const Value = element.attributes.Value ?? innerText(element)
  if (Value) database.add('Property', { Property, Value })
  const searches = childElements(element)
  for (const search of searches) {
    const { Id: Signature_, Key, Name } = search.attributes
    const Type = choice(search, 'Type', { directory: 0, file: 1, raw: 2 }) | (isYes(search, 'Win64', is64Bit) ? 16 : 0)
    database.add('AppSearch', { Property, Signature_ })
    database.add('RegLocator', { Signature_, Root: choice(search, 'Root', ROOTS), Key, Name, Type })
  }
  return isYes(element, 'Secure', searches.length > 0) ? [Property] : []
}

function upgradeRows(upgrade: WixElement): Row<'Upgrade'>[] {
  const { IncludeMinimum, ...asked } = UPGRADE_BITS
  return childElements(upgrade).map((range) => ({
    UpgradeCode: bracedGuid(upgrade, 'Id'),
    VersionMin: range.attributes.Minimum,
    VersionMax: range.attributes.Maximum,
    Language: range.attributes.Language,
    Attributes: bitsOf(range, asked) | (isYes(range, 'IncludeMinimum', true) ? IncludeMinimum : 0),
    ActionProperty: required(range, 'Property'),
  }))
}

function addMajorUpgrade(element: WixElement, product: WixElement, database: Database): Step {
  const { MigrateFeatures, OnlyDetect, IncludeMinimum, IncludeMaximum } = UPGRADE_BITS
  const [UpgradeCode, version] = [bracedGuid(product, 'UpgradeCode'), required(product, 'Version')]
  const older = { UpgradeCode, ActionProperty: 'WIX_UPGRADE_DETECTED' }
  if (isYes(element, 'AllowDowngrades')) {
    database.add('Upgrade', { ...older, VersionMin: '0', Attributes: MigrateFeatures | IncludeMinimum })
  } else {
    const ActionProperty = 'WIX_DOWNGRADE_DETECTED'
    const Attributes = MigrateFeatures | bitsOf(element, { AllowSameVersionUpgrades: IncludeMaximum })
    database.add('Upgrade', { UpgradeCode, VersionMin: version, Attributes: OnlyDetect, ActionProperty })
    database.add('Upgrade', { ...older, VersionMax: version, Attributes })
    const Description = element.attributes.DowngradeErrorMessage
    if (Description) database.add('LaunchCondition', { Condition: `NOT ${ActionProperty}`, Description })
  }
  const anchors = Object.fromEntries(REMOVAL_ANCHORS.split(' ').map((action) => [`after${action}`, action]))
  return { action: 'RemoveExistingProducts', after: choice(element, 'Schedule', anchors, 'InstallValidate') }
}

function actionRow(element: WixElement): Row<'CustomAction'> {
  const { attributes } = element
  const given = ([name]: [string, number]): boolean => attributes[name] !== undefined
  const [kind, kindBits = 0] = Object.entries(ACTION_KINDS).find(given) ?? []
  // An error has no source, but is numbered as if it were a file.
  const [source = '', sourceBits] = kind === 'Error' ? ['', 16] : (Object.entries(ACTION_SOURCES).find(given) ?? [])
  if (kind === undefined || sourceBits === undefined) throw sourceFault(element, 'does not say what to run or to set')
  const execute = choice(element, 'Execute', { ...EXECUTE, ...IN_SCRIPT }, 0)
  const asSystem = execute >= IN_SCRIPT.deferred && !isYes(element, 'Impersonate', true) ? 0x800 : 0
  const options = execute | asSystem | choice(element, 'Return', RETURN, 0) | bitsOf(element, { HideTarget: 0x2000 })
  const Type = kindBits | sourceBits | options
  return { Action: required(element, 'Id'), Type, Source: attributes[source], Target: attributes[kind] }
}

function stepOf(element: WixElement): Step {
  const { After, Before, Sequence } = element.attributes
  return {
    action: element.name === 'Custom' ? required(element, 'Action') : element.name,
    condition: innerText(element),
    after: After,
    before: Before,
    sequence: Sequence === undefined ? undefined : Number(Sequence),
    isSuppressed: isYes(element, 'Suppress'),
  }
}
