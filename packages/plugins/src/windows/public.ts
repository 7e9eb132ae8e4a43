export type {
  WindowsComponent,
  WindowsFeature,
  WixElement,
  WixTree,
  WixTreeItem,
  WixTreeOptions,
} from '@lading/formats/wix'
export { wixElement, wixFileName, wixId, wixTree } from '@lading/formats/wix'
export {
  addDirectoryToPath,
  addShortcuts,
  componentFile,
  type WindowsFeatureOptions,
  windowsFeature,
} from './features.ts'
export * from './keys.ts'
export { WindowsPlugin } from './plugin.ts'
