import { DEFAULT_SUFFIX } from './configuration.ts'
import { wixElement as el, type WixElement } from './element.ts'
import { componentGuidOf } from './guid.ts'
import { MOST_COMPONENTS } from './limits.ts'
import type { MsiContent, MsiProduct } from './model.ts'
import { folderFor, serviceElements } from './service.ts'
import { wixId } from './text.ts'
import { directoryTree, type Located, split, treeComponent } from './tree.ts'

/** For those of PATH, shortcuts, the service and the build's own XML. */
const SPARE_COMPONENTS = 500
/** Windows judges a component by one file, and that should be each one that has a version. */
const PROGRAM = /\.(dll|exe|node|ocx|sys)$/i

interface Payload {
  readonly element: WixElement
  /** The components that install these files and empty directories. */
  idsOf(paths: readonly string[]): string[]
}

/** A component for each file and empty directory. Where that would be too many, those of one directory and `owner` share. */
export function payloadOf(
  leaves: MsiContent['entries'],
  owner: (path: string) => string,
  { product, content, installPath }: { product: MsiProduct; content: MsiContent; installPath: string },
): Payload {
  const { service } = content
  const kept = new Set(content.keptFiles)
  const files = leaves.flatMap(({ path, type }) => (type === 'directory' ? [] : path))
  const folders = new Set(leaves.flatMap(({ path, type }) => (type === 'directory' ? path : [])))
  const directories = new Set([...folders].flatMap(andAbove))
  if (service) directories.add(service.writableFolder)
  const isCrowded = files.length + kept.size + directories.size > MOST_COMPONENTS - SPARE_COMPONENTS

  const groups = new Map<string, string[]>()
  for (const path of files) {
    const shares = isCrowded && !kept.has(path) && !PROGRAM.test(path)
    const key = shares ? `${split(path)[0]}|${owner(path)}` : path
    if (groups.get(key)?.push(path) === undefined) groups.set(key, [path])
  }

  const component = (to: string, from = to, kind = 'file'): Located =>
    treeComponent({ to, from, kind }, { installPath })
  const fileComponents = (paths: readonly string[]): Located[] => {
    const [path = ''] = paths
    const [directory, first] = component(path)
    if (paths.length > 1) return [[directory, shared(paths.map((member) => component(member)[1]))]]
    if (path === service?.wrapper) {
      return [[directory, { ...first, children: [...first.children, ...serviceElements(service, product.title)] }]]
    }
    if (!kept.has(path)) return [[directory, first]]
    const attributes = { ...first.attributes, Permanent: 'yes', NeverOverwrite: 'yes' }
    return [[directory, { ...first, attributes }], component(path + DEFAULT_SUFFIX, path)]
  }
  const folderComponent = (path: string): Located => {
    const [, plain] = component(path, path, 'directory')
    return [
      path,
      path === service?.writableFolder ? { ...plain, children: [folderFor(service.name, path, 'modify')] } : plain,
    ]
  }

  const byPath = new Map<string, Located[]>()
  const located = [...groups.values()].flatMap((paths) => {
    const components = fileComponents(paths)
    for (const path of paths) byPath.set(path, components)
    return components
  })
  return {
    element: directoryTree([...located, ...[...directories].map(folderComponent)]),
    idsOf: (paths) => [
      ...paths.flatMap((path) => byPath.get(path)?.map(([, { attributes }]) => attributes.Id ?? '') ?? []),
      ...paths.flatMap((path) => (folders.has(path) ? andAbove(path) : [])).map(wixId),
    ],
  }
}

/** Other files make it another component, so its GUID follows from them all. */
function shared(singles: readonly WixElement[]): WixElement {
  const files = singles.flatMap(({ children }) => children) as WixElement[]
  const Guid = componentGuidOf(singles.map(({ attributes }) => attributes.Guid).join('|'))
  const members = files.map(({ attributes }, index) =>
    el('File', { ...attributes, KeyPath: index === 0 ? 'yes' : null }),
  )
  return el('Component', { Id: singles[0]?.attributes.Id, Guid }, members)
}

/** An empty directory is removed after the files, when those above it have been passed over, so they get components too. */
function andAbove(path: string): string[] {
  return path === '' ? [''] : [path, ...andAbove(split(path)[0])]
}
