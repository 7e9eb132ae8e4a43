import { wixElement as el, type WixElement } from './element.ts'
import { componentGuidOf } from './guid.ts'
import { LOCATION_COMPONENT, locationComponent } from './location.ts'
import {
  allComponents,
  MAIN_FEATURE,
  type MsiContent,
  type MsiProduct,
  type WindowsComponent,
  type WindowsFeature,
} from './model.ts'
import { payloadOf } from './payload.ts'
import { serviceFolders } from './service.ts'
import { formattedLiteral, INSTALL_DIRECTORY, installedPath, oneLine, wixFileName, wixId } from './text.ts'
import { split } from './tree.ts'

export const MENU_DIRECTORY = 'ApplicationMenuFolder'
export const ICON_ID = 'product.ico'
/** Windows Installer installs the features whose level is at most 1, unless it is told otherwise. */
const UNSELECTED_LEVEL = 1000

/** The components of a product, and the tree of features that refers to them. */
export function componentsAndFeatures(product: MsiProduct, content: MsiContent, installPath: string): WixElement[] {
  const parents = new Set(content.entries.map(({ path }) => split(path)[0]))
  const leaves = content.entries.filter(({ path }) => !parents.has(path))
  const paths = leaves.map(({ path }) => path)
  const pathsAt = (top: string): string[] => paths.filter((path) => top === '' || `${path}/`.startsWith(`${top}/`))
  const parts = allComponents(content.features)
  const claims = parts.flatMap((part) => (part.kind === 'file' ? part.path : []))
  const claimsOn = (path: string): string[] => claims.filter((top) => top === '' || `${path}/`.startsWith(`${top}/`))
  const payload = payloadOf(leaves, (path) => claimsOn(path).join('|'), { product, content, installPath })
  const pathDirectories = unique(parts.flatMap((part) => (part.kind === 'path' ? part.directory : [])))
  const shortcuts = unique(parts.flatMap((part) => (part.kind === 'shortcuts' ? part.paths : [])))

  const idsOf = (part: WindowsComponent): string[] => {
    if (part.kind === 'file') return payload.idsOf(pathsAt(part.path))
    if (part.kind === 'path') return [pathId(part.directory)]
    return part.kind === 'shortcuts' ? part.paths.map(shortcutId) : []
  }
  const featureElement = (feature: WindowsFeature, ids = feature.components.flatMap(idsOf)): WixElement =>
    el('Feature', featureAttributes(feature, product), [
      ...unique(ids).map((Id) => el('ComponentRef', { Id })),
      ...feature.components.flatMap((part) => (part.kind === 'feature' ? featureElement(part) : [])),
    ])

  const { service } = content
  const folders = service ? serviceFolders(service) : []
  const always = [
    ...payload.idsOf(paths.filter((path) => claimsOn(path).length === 0)),
    LOCATION_COMPONENT,
    ...(service ? [wixId(service.writableFolder), ...folders.map(([id]) => id)] : []),
  ]
  const pathComponents = pathDirectories.map((directory) => pathComponent(directory, product, installPath))
  const shortcutComponents = shortcuts.map((path) => shortcutComponent(path, product, content.icon !== null))
  return [
    payload.element,
    ...within(INSTALL_DIRECTORY, [...pathComponents, locationComponent(product, installPath)]),
    ...within(MENU_DIRECTORY, shortcutComponents),
    ...folders.flatMap(([id, component]) => within(id, [component])),
    featureElement(mainFeature(product, content.features), always),
  ]
}

/** What the Start menu calls the shortcut to a file: a program goes without its extension. */
export function shortcutName(path: string): string {
  return split(path)[1].replace(/(?<=.)\.(bat|cmd|exe)$/i, '')
}

function mainFeature({ title, description }: MsiProduct, components: readonly WindowsFeature[]): WindowsFeature {
  return {
    kind: 'feature',
    id: MAIN_FEATURE,
    title,
    description,
    components,
    optional: false,
    installedByDefault: true,
  }
}

function featureAttributes(feature: WindowsFeature, { schema }: MsiProduct): Record<string, string | number | null> {
  return {
    Id: feature.id,
    Title: wixFileName(oneLine(feature.title, 64)),
    Description: wixFileName(oneLine(feature.description, 255)) || null,
    Level: feature.installedByDefault ? 1 : UNSELECTED_LEVEL,
    AllowAdvertise: 'no',
    ...(!feature.optional && (schema === 3 ? { Absent: 'disallow' } : { AllowAbsent: 'no' })),
    ...(feature.id === MAIN_FEATURE && { Display: 'expand', ConfigurableDirectory: INSTALL_DIRECTORY }),
  }
}

function pathComponent(directory: string, { installScope }: MsiProduct, installPath: string): WixElement {
  const Id = pathId(directory)
  const System = installScope === 'perMachine' ? 'yes' : 'no'
  return el('Component', { Id, Guid: componentGuidOf(`${installPath}/${directory}|PATH`), KeyPath: 'yes' }, [
    el('CreateFolder'),
    el('Environment', {
      Id,
      Name: 'PATH',
      Value: installedPath(directory),
      Action: 'set',
      Part: 'last',
      Permanent: 'no',
      System,
    }),
  ])
}

function shortcutComponent(path: string, product: MsiProduct, hasIcon: boolean): WixElement {
  const Id = shortcutId(path)
  const name = shortcutName(path)
  const Icon = hasIcon && name !== split(path)[1] ? ICON_ID : null
  const Key = `Software\\${formattedLiteral(product.installFolder)}\\Shortcuts`
  return el(
    'Component',
    { Id, Guid: componentGuidOf(`${product.installScope}/${product.installFolder}/${path}|shortcut`) },
    [
      el('Shortcut', {
        Id,
        Name: wixFileName(name),
        Target: installedPath(path),
        WorkingDirectory: INSTALL_DIRECTORY,
        Icon,
      }),
      el('RemoveFolder', { Id, On: 'uninstall' }),
      // A shortcut cannot be a key path, and WiX's validation wants one under HKCU for all that is in the Start menu.
      el('RegistryValue', { Root: 'HKCU', Key, Name: Id, Type: 'integer', Value: 1, KeyPath: 'yes' }),
    ],
  )
}

function within(directoryId: string, components: WixElement[]): WixElement[] {
  return components.length === 0 ? [] : [el('DirectoryRef', { Id: directoryId }, components)]
}

function pathId(directory: string): string {
  return wixId(`PATH|${directory}`)
}

function shortcutId(path: string): string {
  return wixId(`shortcut|${path}`)
}

function unique(items: readonly string[]): string[] {
  return [...new Set(items)]
}
