import type { WixElement } from './element.ts'
import type { MsiJob } from './job.ts'

export { DEFAULT_SUFFIX } from './configuration.ts'
export { type WixElement, wixElement } from './element.ts'
export { shortcutName } from './features.ts'
export { productCodeOf, upgradeCodeOf } from './guid.ts'
export type { WixToolset } from './job.ts'
export { longPathProblems, msiContentProblems, msiVersionOf, sizeFault, windowsNameFault } from './limits.ts'
export { withLinksCopied } from './links.ts'
export {
  allComponents,
  MAIN_FEATURE,
  type MsiArchitecture,
  type MsiProduct,
  type MsiService,
  type WindowsComponent,
  type WindowsFeature,
} from './model.ts'
export { productElements, wixDocument } from './product.ts'
export { isServiceOfWindows } from './service.ts'
export { wixFileName, wixId } from './text.ts'
export { type WixTree, type WixTreeItem, type WixTreeOptions, wixTree } from './tree.ts'

/** The elements in a piece of XML. `source` names it in errors. */
export async function parseWixFragment(text: string, source: string): Promise<WixElement[]> {
  return (await import('./xml.ts')).parseXml(text, source)
}

export async function parseWixDocument(text: string, source: string): Promise<WixElement> {
  return (await import('./xml.ts')).parseWixDocument(text, source)
}

export async function serializeWix(root: WixElement): Promise<string> {
  return (await import('./xml.ts')).serializeXml(root)
}

/** Builds an MSI from WiX sources, whole or not at all. */
export async function writeMsi(file: string, job: MsiJob): Promise<void> {
  return (await import('./writer.ts')).writeMsi(file, job)
}
