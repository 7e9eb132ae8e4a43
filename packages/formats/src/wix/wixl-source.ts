import { relative } from 'node:path'
import { BuildError } from '@lading/common'
import type { WixElement } from './element.ts'
import type { MsiJob } from './job.ts'
import { locate } from './source.ts'
import { unescapeLinkerVariables } from './text.ts'

/** wixl's preprocessor drops a lone `$` and misreads `$$(` and `$$$$`, so each literal one goes through a variable. */
export const DOLLAR_VARIABLE = 'LadingDollar'
export const DOLLAR = `$(var.${DOLLAR_VARIABLE})`

/** What wixl cannot read, and is written into the tables afterwards. */
export interface Deferred {
  readonly environment: { readonly component: string; readonly attributes: WixElement['attributes'] }[]
  readonly features: WixElement['attributes'][]
  readonly customSteps: { readonly table: string; readonly attributes: WixElement['attributes'] }[]
  majorUpgrade?: WixElement['attributes']
  codepage?: string | undefined
  author?: string | undefined
}

/** Rewrites a preprocessed WiX 3 source as one that wixl accepts, and adds what it takes out to `deferred`. */
export function adaptForWixl(root: WixElement, file: string, deferred: Deferred, job: MsiJob): WixElement {
  const adapt = (element: WixElement, parent: WixElement): WixElement[] => {
    const { name } = element
    if (name === 'Environment') {
      deferred.environment.push({ component: parent.attributes.Id ?? '', attributes: element.attributes })
      return []
    }
    if (name === 'Custom') deferred.customSteps.push({ table: parent.name, attributes: element.attributes })
    if (name === 'UI' || name === 'UIRef' || name === 'WixVariable') {
      job.warn(lossOf(element))
      return []
    }
    const attributes = Object.entries(acceptedAttributes(element, deferred, job)).map(([key, value]) => {
      const text = key === 'Source' || key === 'SourceFile' ? pathFromStage(value, file, job) : toAscii(value)
      return [key, text.replaceAll('$', () => DOLLAR)]
    })
    const children = element.children.flatMap((child): (WixElement | string)[] =>
      typeof child === 'string' ? [toAscii(child.trim()).replaceAll('$', () => DOLLAR)] : adapt(child, element),
    )
    return [{ name, attributes: Object.fromEntries(attributes), children }]
  }
  return adapt(root, root)[0] as WixElement
}

function acceptedAttributes(
  { name, attributes }: WixElement,
  deferred: Deferred,
  job: MsiJob,
): WixElement['attributes'] {
  const without = (...names: string[]): Record<string, string> =>
    Object.fromEntries(Object.entries(attributes).filter(([key]) => !names.includes(key)))
  switch (name) {
    case 'Product':
      deferred.codepage = attributes.Codepage
      return without('Codepage')
    case 'Package':
      deferred.author = attributes.Manufacturer
      return attributes
    case 'MajorUpgrade':
      deferred.majorUpgrade = attributes
      return without('AllowSameVersionUpgrades', 'Schedule')
    case 'Feature':
      deferred.features.push(attributes)
      return attributes
    case 'Component':
      // Unlike candle, wixl does not take Win64 from the architecture. With nothing else, the key path is the directory.
      return { Win64: job.architecture === 'x86' ? 'no' : 'yes', ...without('KeyPath') }
    case 'CustomAction':
      // WiX's default. wixl's would run a deferred action as the system.
      return { Impersonate: 'yes', ...attributes }
    case 'RegistrySearch':
      return { Win64: job.architecture === 'x86' ? 'no' : 'yes', ...attributes }
    case 'File':
      // The default name would come from the source's path, which is not made ASCII.
      return { Name: (attributes.Source ?? attributes.Id ?? '').replace(/^.*[/\\]/, ''), ...attributes }
    case 'Media':
      if ((attributes.CompressionLevel ?? 'mszip') !== 'mszip') {
        job.warn('wixl has one level of compression, so the setting compression has no effect on the MSI.')
      }
      return without('CompressionLevel')
    default:
      return attributes
  }
}

function lossOf({ name, attributes }: WixElement): string {
  const remedy = 'Build it with the WiX toolset on Windows for that.'
  if (name !== 'WixVariable') return `wixl cannot make dialogs, so the MSI installs without asking anything. ${remedy}`
  if (attributes.Id === 'WixUILicenseRtf')
    return `wixl cannot make a licence dialog, so the MSI does not show ${attributes.Value}. ${remedy}`
  return `wixl has no WixVariable, so ${attributes.Id} is left out. ${remedy}`
}

function pathFromStage(path: string, source: string, job: MsiJob): string {
  const found = locate(path, source, job)
  if (found !== undefined) return relative(job.stageDirectory, found)
  throw new BuildError(`${source} names the file ${path}, which does not exist.`, {
    remedy: "Give its path in the package, or one that starts at the source's or the project's directory.",
  })
}

/** wixl crashes on text outside Windows-1252. So it sees codes, which `fromAscii` turns back in the finished tables. */
function toAscii(text: string): string {
  return unescapeLinkerVariables(text)
    .replace(/[\t\r\n]+/g, ' ')
    .replace(/[^ -~]|~(?=u[\da-f]+~)/gu, (character) => `~u${character.codePointAt(0)?.toString(16)}~`)
}

export function fromAscii(text: string): string {
  return text.replace(/~u([\da-f]+)~/g, (_, code: string) => String.fromCodePoint(Number.parseInt(code, 16)))
}
