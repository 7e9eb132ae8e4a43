import { BuildError } from '@lading/common'
import { childElements, type WixElement } from '../wix/element.ts'
import { STANDARD_ACTIONS } from './sequences.ts'

// The part of WiX 3 that Lading compiles itself, and the reading of attributes.

const PLACE = 'After Before Sequence Suppress Overridable'
const SEQUENCE = ['', `Custom ${[...STANDARD_ACTIONS.keys()].join(' ')}`] as const
const SEQUENCES = 'InstallExecute InstallUI AdminExecute AdminUI AdvertiseExecute'
  .split(' ')
  .map((of) => `${of}Sequence`)
const SECTION = `Binary ComponentGroup Condition CustomAction Directory DirectoryRef Feature Icon Media MediaTemplate
  Property UI UIRef Upgrade WixVariable ${SEQUENCES.join(' ')}`

/** Each element's attributes, and its children. */
const ELEMENTS: Readonly<Record<string, readonly [string, string?]>> = {
  ...Object.fromEntries(SEQUENCES.map((name) => [name, SEQUENCE])),
  ...Object.fromEntries([...STANDARD_ACTIONS.keys()].map((name) => [name, [PLACE] as const])),
  Wix: ['RequiredVersion', 'Product Fragment'],
  Product: ['Id Name UpgradeCode Language Codepage Version Manufacturer', `Package MajorUpgrade ${SECTION}`],
  Fragment: ['Id', SECTION],
  Package: [
    `Id Keywords Manufacturer InstallerVersion Languages Compressed SummaryCodepage Comments Description InstallScope
    InstallerDescription InstallerComments`,
  ],
  Binary: ['Id SourceFile'],
  Component: [
    'Id Guid Directory KeyPath Win64 Permanent NeverOverwrite Transitive',
    `Condition CreateFolder Environment File ProgId RegistryKey RegistryValue RemoveFolder ServiceControl ServiceInstall
    Shortcut`,
  ],
  ComponentGroup: ['Id Directory', 'Component ComponentRef ComponentGroupRef'],
  ComponentGroupRef: ['Id'],
  ComponentRef: ['Id'],
  Condition: ['Message'],
  CreateFolder: ['Directory', 'PermissionEx'],
  Custom: [`Action ${PLACE}`],
  CustomAction: [
    `Id BinaryKey FileKey Property Directory DllEntry ExeCommand JScriptCall VBScriptCall Value Error Execute Impersonate
    Return HideTarget`,
  ],
  Directory: ['Id Name', 'Directory Component'],
  DirectoryRef: ['Id', 'Directory Component'],
  Environment: ['Id Name Value Action Part Permanent System Separator'],
  Extension: ['Id ContentType Advertise', 'Verb MIME'],
  Feature: [
    'Id Level Title Description Display ConfigurableDirectory AllowAdvertise Absent',
    'Feature ComponentRef ComponentGroupRef',
  ],
  File: ['Id Name Source KeyPath DiskId Vital', 'Shortcut'],
  Icon: ['Id SourceFile'],
  MajorUpgrade: ['AllowDowngrades AllowSameVersionUpgrades DowngradeErrorMessage Schedule'],
  Media: ['Id Cabinet EmbedCab DiskPrompt CompressionLevel'],
  MediaTemplate: ['EmbedCab CompressionLevel'],
  MIME: ['ContentType Default Advertise'],
  PermissionEx: ['Id Sddl'],
  ProgId: ['Id Description Advertise', 'Extension'],
  Property: ['Id Value Secure', 'RegistrySearch'],
  RegistryKey: ['Id Root Key', 'RegistryKey RegistryValue'],
  RegistrySearch: ['Id Root Key Name Type Win64'],
  RegistryValue: ['Id Root Key Name Type Value KeyPath', 'MultiStringValue'],
  MultiStringValue: [''],
  RemoveFolder: ['Id On Directory'],
  ServiceArgument: [''],
  ServiceControl: ['Id Name Start Stop Remove Wait', 'ServiceArgument'],
  ServiceDependency: ['Id Group'],
  ServiceInstall: [
    `Id Name DisplayName Type Interactive Start ErrorControl Vital LoadOrderGroup Account Password Arguments Description
    EraseDescription`,
    'ServiceDependency',
  ],
  Shortcut: ['Id Name Directory Target Arguments Description Icon IconIndex WorkingDirectory Advertise'],
  UIRef: ['Id'],
  Upgrade: ['Id', 'UpgradeVersion'],
  UpgradeVersion: ['Property Minimum Maximum IncludeMinimum IncludeMaximum OnlyDetect MigrateFeatures Language'],
  Verb: ['Id Command TargetFile Argument'],
  WixVariable: ['Id Value Overridable'],
}

export const USE_WIX = "build it on Windows with the WiX toolset and msiWriter.set('wix')"

/** Refuses each element that Lading cannot compile, and tells of each attribute that it passes over. */
export function checkVocabulary(root: WixElement, file: string, warn: (message: string) => void): void {
  const words = (text = ''): Set<string> => new Set(text.split(/\s+/))
  const rules = new Map(Object.entries(ELEMENTS).map(([name, [own, inner]]) => [name, [words(own), words(inner)]]))
  const unknown = new Set<string>()
  const visit = (element: WixElement): void => {
    const [attributes, children] = rules.get(element.name) ?? []
    // What stands in UI is judged with the dialogs.
    if (!attributes || !children) return
    for (const name of Object.keys(element.attributes)) {
      if (!attributes.has(name) && !/^xmlns\b/.test(name)) {
        warn(`Lading ignores the attribute ${name} of <${element.name}>. If the MSI needs it, ${USE_WIX}.`)
      }
    }
    for (const child of childElements(element)) {
      if (children.has(child.name)) visit(child)
      else unknown.add(`${file}: Lading does not know <${child.name}> inside <${element.name}>.`)
    }
  }
  visit(root)
  if (unknown.size === 0) return
  throw new BuildError([...unknown].map((message) => ({ message, remedy: `Correct it, leave it out, or ${USE_WIX}.` })))
}

export function sourceFault({ name, attributes }: WixElement, fault: string): BuildError {
  const id = attributes.Id === undefined ? '' : ` Id="${attributes.Id}"`
  return new BuildError(`<${name}${id}> ${fault}.`, { remedy: 'Correct the WiX source.' })
}

export function required(element: WixElement, name: string): string {
  const value = element.attributes[name]
  if (value === undefined) throw sourceFault(element, `lacks the attribute ${name}`)
  return value
}

/** The meaning of an attribute that is one of a few words, in any case. Without `fallback` it is required. */
export function choice<T>(element: WixElement, name: string, meanings: Readonly<Record<string, T>>, fallback?: T): T {
  if (fallback !== undefined && element.attributes[name] === undefined) return fallback
  const given = required(element, name)
  const word = Object.keys(meanings).find((other) => other.toLowerCase() === given.toLowerCase())
  if (word !== undefined) return meanings[word] as T
  throw sourceFault(element, `has ${name}="${given}", which is none of ${Object.keys(meanings).join(', ')}`)
}

export function isYes(element: WixElement, name: string, fallback = false): boolean {
  return choice(element, name, { yes: true, no: false }, fallback)
}

/** The bits whose attributes say yes. */
export function bitsOf(element: WixElement, bits: Readonly<Record<string, number>>): number {
  return Object.entries(bits).reduce((sum, [name, bit]) => (isYes(element, name) ? sum | bit : sum), 0)
}

export function bracedGuid(element: WixElement, name: string): string {
  const bare = required(element, name).replace(/[{}]/g, '').toUpperCase()
  if (/^[\dA-F]{8}(-[\dA-F]{4}){3}-[\dA-F]{12}$/.test(bare)) return `{${bare}}`
  throw sourceFault(element, `has ${name}="${element.attributes[name]}", which is not a GUID`)
}

export function innerText({ children }: WixElement): string | undefined {
  const text = children.filter((child) => typeof child === 'string').join('')
  return text.replace(/\s*[\t\r\n]\s*/g, ' ').trim() || undefined
}
