import { readdirSync } from 'node:fs'
import { join, resolve } from 'node:path'
import { productCodeOf, productElements, serializeWix, upgradeCodeOf, wixDocument, writeMsi } from '@lading/formats/wix'
import {
  APP_LAYOUT,
  artifactTask,
  BuildError,
  baseDirectory,
  type Computation,
  cached,
  compression,
  defineFormat,
  from,
  isDirectory,
  isRedefined,
  name,
  outputDirectory,
  packageContents,
  packageName,
  packageTimestamp,
  sequential,
  sourceDirectory,
  stage,
  Universal,
  validatePackage,
  validatePackageValidators,
  warnOfCaseCollisions,
  writeAtomically,
} from 'lading/plugin'
import { UniversalPlugin } from '../universal/public.ts'
import { keptFiles, msiContents } from './contents.ts'
import { addDirectoryToPath, windowsFeature } from './features.ts'
import {
  candleOptions,
  lightOptions,
  msiWriter,
  Windows,
  windowsKeepConfiguration,
  windowsService,
  windowsServiceWrapper,
  windowsSignCommand,
  wixBuildOptions,
  wixConfig,
  wixFeatures,
  wixFile,
  wixFiles,
  wixMajorVersion,
  wixPackageInfo,
  wixProductConfig,
  wixProductIcon,
  wixProductId,
  wixProductLicense,
  wixProductUpgradeId,
} from './keys.ts'
import { fullVersion, msiArchitecture, msiProduct } from './product.ts'
import { msiService } from './service.ts'
import { installedMajorVersion, installedWriter, toolset } from './toolset.ts'
import { msiValidators } from './validation.ts'

const EARLIEST_CABINET_TIME = Date.UTC(1980, 0, 2) / 1000

const PATH_FEATURE = windowsFeature({
  id: 'AddBinToPath',
  title: 'Add to PATH',
  description: 'Lets the program be started by name from any command prompt.',
  components: [addDirectoryToPath('bin')],
})

const productConfig = from(
  {
    // The product's own errors would otherwise come alone, before those that validation lists together.
    product: sequential(validatePackage, msiProduct),
    features: wixFeatures,
    icon: wixProductIcon,
    license: wixProductLicense,
    service: msiService,
    keptFiles,
    compression,
    packageContents,
    wixPackageInfo,
  },
  ({ product, packageContents: { entries }, wixPackageInfo: info, ...content }) =>
    productElements(product, { ...content, entries, dialogs: info.dialogs ?? content.license !== null }),
)

const sourcePath = (values: { baseDirectory: string; outputDirectory: string; name: string }): string =>
  resolve(values.baseDirectory, values.outputDirectory, fileNamed(values.name, 'wxs'))

const sourceTask = cached(
  from({ wixConfig, baseDirectory, outputDirectory, name }, async (values, { signal }) => {
    const bytes = Buffer.from(await serializeWix(values.wixConfig))
    await writeAtomically(sourcePath(values), (output) => output.write(bytes), { signal })
    return sourcePath(values)
  }),
  { outputs: (values) => [sourcePath(values)], outputKind: 'product' },
)

const msiTask = artifactTask({
  format: 'msi',
  deps: {
    name,
    sources: wixFiles,
    stageDirectory: stage,
    readsStage: isRedefined(stage),
    projectDirectory: baseDirectory,
    architecture: msiArchitecture,
    signCommand: windowsSignCommand,
    toolset,
    candleOptions,
    lightOptions,
    wixBuildOptions,
  },
  fileName: (values) => fileNamed(values.name, 'msi'),
  write: ({ values, entries, output, options }, { exec, log, reads, scratchDirectory }) => {
    if (values.sources.length === 0) {
      throw new BuildError('wixFiles is empty.', { key: wixFiles, remedy: 'List at least one .wxs file.' })
    }
    const host = { exec, reads, scratchDirectory, warn: log.warn }
    return writeMsi(output, { ...values, ...host, baseDirectory: values.projectDirectory, entries, options })
  },
})

export const WindowsPlugin = defineFormat({
  config: Windows,
  description: 'The MSI installer.',
  layout: { ...APP_LAYOUT, contents: msiContents },
  system: 'Windows',
  requires: [UniversalPlugin],
  package: msiTask,
  validators: msiValidators,
  shortForms: [wixFile],
  settings: [
    // `name.in(Windows)` names the file, often with the version in it, and must not make another product of it.
    packageName.in(Windows).set(packageName.in(Universal)),
    packageTimestamp.in(Windows).update((time) => Math.max(time, EARLIEST_CABINET_TIME)),
    // What only warns for a zip is an error here, and is reported as one.
    validatePackageValidators.in(Windows).remove(warnOfCaseCollisions),

    wixProductUpgradeId.set(from({ packageName }, (values) => upgradeCodeOf(values.packageName))),
    wixProductId.set(
      from({ wixProductUpgradeId, fullVersion, msiArchitecture }, (values) =>
        productCodeOf(values.wixProductUpgradeId, values.fullVersion, values.msiArchitecture),
      ),
    ),
    wixPackageInfo.set({}),
    wixProductLicense.set(sourceIfPresent('License.rtf')),
    wixProductIcon.set(sourceIfPresent('icon.ico')),
    wixFeatures.set(
      from({ packageContents }, ({ packageContents: { entries } }) =>
        entries.some(({ path, type }) => path === 'bin' && type === 'directory') ? [PATH_FEATURE] : [],
      ),
    ),
    windowsKeepConfiguration.set(false),
    windowsService.set(false),
    windowsServiceWrapper.set(null),
    windowsSignCommand.set(null),
    msiWriter.set(installedWriter),
    wixMajorVersion.set(installedMajorVersion),
    candleOptions.set([]),
    lightOptions.set([]),
    wixBuildOptions.set([]),

    wixProductConfig.set(productConfig),
    wixConfig.set(
      from({ product: sequential(validatePackage, msiProduct), wixProductConfig }, (values) =>
        wixDocument(values.product, values.wixProductConfig),
      ),
    ),
    wixFile.in(Windows).set(sourceTask),
    wixFiles.set(from({ wixFile }, (values) => [values.wixFile])),
  ],
})

/** Found in any case, as it would be on Windows. */
function sourceIfPresent(file: string): Computation<string | null> {
  return from({ baseDirectory, folder: sourceDirectory.in(Windows) }, async (values, ctx) => {
    const folder = resolve(values.baseDirectory, values.folder)
    await ctx.reads(folder)
    const names = isDirectory(folder) ? readdirSync(folder).sort() : []
    const found = names.find((other) => other.toLowerCase() === file.toLowerCase())
    return found === undefined ? null : join(folder, found)
  })
}

/** `@acme/shop` gives `acme-shop.msi`. */
function fileNamed(text: string, extension: string): string {
  return `${text.replace(/^@|\.msi$/gi, '').replace(/[<>:"/\\|?*]+/g, '-')}.${extension}`
}
