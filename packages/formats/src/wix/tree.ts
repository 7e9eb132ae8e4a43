import { type WixElement, wixElement } from './element.ts'
import { componentGuidOf } from './guid.ts'
import { INSTALL_DIRECTORY, wixFileName, wixId } from './text.ts'

/** A mapping will do. */
export interface WixTreeItem {
  /** Its path below the tree's directory, with forward slashes. */
  readonly to: string
  /** Where WiX finds the file. By default `to`, which it looks for among the staged files. */
  readonly from?: string
  /** `directory` for an empty one. */
  readonly kind?: string
}

export interface WixTreeOptions {
  /** Where the tree is installed, such as `ProgramFiles64Folder/orders`. Each component's GUID derives from it. */
  readonly installPath: string
  /** The id of that directory. `INSTALLDIR` by default. */
  readonly directoryId?: string
}

export interface WixTree {
  /** A `DirectoryRef` that holds the directories, and a component for each item. */
  readonly element: WixElement
  /** For a feature's `ComponentRef` elements, in the order of the items. */
  readonly componentIds: readonly string[]
}

/** Components and directories for a whole tree. Below `INSTALLDIR`, a file and its component have the id `wixId(to)`. */
export function wixTree(items: readonly (WixTreeItem | string)[], options: WixTreeOptions): WixTree {
  const located = items.map((item) => treeComponent(typeof item === 'string' ? { to: item } : item, options))
  const componentIds = located.map(([, { attributes }]) => attributes.Id ?? '')
  return { element: directoryTree(located, options.directoryId), componentIds }
}

/** A component, and the path of its directory. */
export type Located = readonly [directory: string, component: WixElement]

export function treeComponent({ to, from = to, kind }: WixTreeItem, options: WixTreeOptions): Located {
  const [parent, name] = kind === 'directory' ? [to, ''] : split(to)
  const Id = idOf(to, options.directoryId)
  const Guid = componentGuidOf(`${options.installPath}/${to}${kind === 'directory' && to !== '' ? '/' : ''}`)
  if (kind === 'directory')
    return [parent, wixElement('Component', { Id, Guid, KeyPath: 'yes' }, [wixElement('CreateFolder')])]
  const file = wixElement('File', { Id, Name: wixFileName(name), Source: wixFileName(from), KeyPath: 'yes' })
  return [parent, wixElement('Component', { Id, Guid }, [file])]
}

export function directoryTree(components: readonly Located[], directoryId = INSTALL_DIRECTORY): WixElement {
  const top: WixElement[] = []
  const contents = new Map([['', top]])
  const contentOf = (directory: string): WixElement[] => {
    const known = contents.get(directory)
    if (known) return known
    const children: WixElement[] = []
    const [parent, name] = split(directory)
    const Id = idOf(`${directory}/`, directoryId)
    contentOf(parent).push(wixElement('Directory', { Id, Name: wixFileName(name) }, children))
    contents.set(directory, children)
    return children
  }
  for (const [directory, component] of components) contentOf(directory).push(component)
  return wixElement('DirectoryRef', { Id: directoryId }, top)
}

function idOf(path: string, directoryId = INSTALL_DIRECTORY): string {
  return wixId(directoryId === INSTALL_DIRECTORY ? path : `${directoryId}:${path}`)
}

/** A path's directory, which is empty at the top, and its name. */
export function split(path: string): [string, string] {
  const slash = path.lastIndexOf('/')
  return [path.slice(0, Math.max(slash, 0)), path.slice(slash + 1)]
}
