import { keepingSteps } from './configuration.ts'
import { descendants, wixElement as el, scheduled, textOf, type WixElement } from './element.ts'
import { componentsAndFeatures, ICON_ID, MENU_DIRECTORY } from './features.ts'
import { MOST_CABINET_FILES } from './limits.ts'
import { locationSearch } from './location.ts'
import { allComponents, type MsiContent, type MsiProduct } from './model.ts'
import { serviceActions, serviceDirectory, serviceSteps } from './service.ts'
import { codepageFor, INSTALL_DIRECTORY, oneLine, summaryText, WESTERN_CODEPAGE, wixFileName } from './text.ts'
import { upgradeElements } from './upgrade.ts'

export const NAMESPACES = {
  3: 'http://schemas.microsoft.com/wix/2006/wi',
  4: 'http://wixtoolset.org/schemas/v4/wxs',
} as const

const COMPRESSION_LEVELS = { auto: null, best: 'high', none: 'none' } as const

/** All that goes inside `Product`, or from WiX 4 on `Package`, but for the description of the package itself. */
export function productElements(product: MsiProduct, content: MsiContent): WixElement[] {
  const [programs] = programsFolder(product)
  const installPath = [...programsFolder(product), product.installFolder].join('/')
  const { keptFiles, service } = content
  const steps = [...(service ? serviceSteps(service, product, programs) : []), ...keepingSteps(keptFiles)]
  return [
    ...upgradeElements(steps, product),
    media(content),
    ...properties(product, content),
    ...locationSearch(product),
    ...(service ? serviceActions(service, product.schema) : []),
    ...(content.icon === null ? [] : [el('Icon', { Id: ICON_ID, SourceFile: wixFileName(content.icon) })]),
    ...directories(product, content),
    ...componentsAndFeatures(product, content, installPath),
    ...(content.dialogs ? dialogs(product, content.license) : []),
  ]
}

/** The whole document around `children`. */
export function wixDocument(product: MsiProduct, children: readonly WixElement[]): WixElement {
  const { schema, productCode, installScope, installerVersion: InstallerVersion } = product
  const identity = {
    Name: wixFileName(product.title),
    Manufacturer: wixFileName(product.manufacturer),
    Version: product.version,
    UpgradeCode: product.upgradeCode,
    Language: product.language,
    Codepage: codepageFor([product.title, product.manufacturer, ...children.map(textOf)].join()),
  }
  const Description = summaryText(product.description, summaryText(product.installFolder, 'Installer'))
  const summary = {
    Description,
    Manufacturer: summaryText(product.manufacturer, Description),
    Comments: summaryText(product.comments, Description),
  }
  // The schema has Comments from WiX 5 on. Without it the comment names the product, which the summary may not hold.
  const hasComments = product.wixMajorVersion > 4 || codepageFor(product.title) !== WESTERN_CODEPAGE
  const common = { InstallerVersion, Compressed: 'yes' }
  const body =
    schema === 3
      ? el('Product', { Id: productCode, ...identity }, [
          el('Package', { ...summary, ...common, InstallScope: installScope, SummaryCodepage: WESTERN_CODEPAGE }),
          ...children,
        ])
      : el('Package', { ProductCode: productCode, ...identity, ...common, Scope: installScope }, [
          el('SummaryInformation', {
            ...summary,
            Comments: hasComments ? summary.Comments : null,
            Codepage: WESTERN_CODEPAGE,
          }),
          ...children,
        ])
  return el('Wix', { xmlns: NAMESPACES[schema], ...extensionNamespaces(body, schema) }, [body])
}

/** Declares the prefixes of the two extensions that nearly every installer uses, if they are used. */
function extensionNamespaces(body: WixElement, schema: 3 | 4): Record<string, string> {
  const known =
    schema === 3
      ? { util: 'http://schemas.microsoft.com/wix/UtilExtension' }
      : { util: `${NAMESPACES[4]}/util`, ui: `${NAMESPACES[4]}/ui` }
  const used = new Set(descendants(body).map(({ name }) => name.split(':')[0]))
  return Object.fromEntries(
    Object.entries(known).flatMap(([prefix, uri]) => (used.has(prefix) ? [[`xmlns:${prefix}`, uri]] : [])),
  )
}

function media({ entries, keptFiles, compression }: MsiContent): WixElement {
  const common = { EmbedCab: 'yes', CompressionLevel: COMPRESSION_LEVELS[compression] }
  const fitsOne = entries.filter(({ type }) => type === 'file').length + keptFiles.length <= MOST_CABINET_FILES
  return fitsOne ? el('Media', { Id: 1, Cabinet: 'files.cab', ...common }) : el('MediaTemplate', common)
}

function properties(product: MsiProduct, { icon }: MsiContent): WixElement[] {
  const values = {
    // Otherwise a library with a lower version than the one that it replaces is removed and not installed.
    REINSTALLMODE: 'amus',
    ARPCOMMENTS: oneLine(product.description, 255),
    ARPCONTACT: product.manufacturer,
    ARPURLINFOABOUT: product.homepage,
    ARPPRODUCTICON: icon && ICON_ID,
  }
  return Object.entries(values).flatMap(([Id, value]) =>
    value ? el('Property', { Id, Value: wixFileName(value) }) : [],
  )
}

function programsFolder({ installScope, architecture }: MsiProduct): [standard: string, below?: string] {
  if (installScope === 'perUser') return ['LocalAppDataFolder', 'Programs']
  return [architecture === 'x86' ? 'ProgramFilesFolder' : 'ProgramFiles64Folder']
}

function directories(product: MsiProduct, { features, service }: MsiContent): WixElement[] {
  const standard = (Id: string, child: WixElement): WixElement =>
    el(product.schema === 3 ? 'Directory' : 'StandardDirectory', { Id }, [child])
  const [root, below] = programsFolder(product)
  const Name = wixFileName(product.installFolder)
  const install = el('Directory', { Id: INSTALL_DIRECTORY, Name })
  const roots = [
    standard(root, below ? el('Directory', { Id: 'UserProgramsDirectory', Name: below }, [install]) : install),
  ]
  if (allComponents(features).some(({ kind }) => kind === 'shortcuts')) {
    roots.push(standard('ProgramMenuFolder', el('Directory', { Id: MENU_DIRECTORY, Name })))
  }
  if (service) roots.push(standard('CommonAppDataFolder', serviceDirectory(service)))
  return product.schema === 3 ? [el('Directory', { Id: 'TARGETDIR', Name: 'SourceDir' }, roots)] : roots
}

function dialogs({ schema }: MsiProduct, license: string | null): WixElement[] {
  const set = el(schema === 3 ? 'UIRef' : 'ui:WixUI', { Id: 'WixUI_FeatureTree' })
  if (license !== null) return [set, el('WixVariable', { Id: 'WixUILicenseRtf', Value: wixFileName(license) })]
  // The set always has a licence page, which would show placeholder text. Of two events, the later order wins.
  const jump = (Dialog: string, Control: string, Value: string): WixElement =>
    scheduled('Publish', { Dialog, Control, Event: 'NewDialog', Value, Order: 3 }, 'NOT Installed', schema)
  return [set, el('UI', {}, [jump('WelcomeDlg', 'Next', 'CustomizeDlg'), jump('CustomizeDlg', 'Back', 'WelcomeDlg')])]
}
