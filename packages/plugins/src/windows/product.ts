import { type MsiArchitecture, type MsiProduct, msiVersionOf } from '@lading/formats/wix'
import {
  architectureIn,
  BuildError,
  type Computation,
  from,
  homepage,
  maintainer,
  name,
  type Problem,
  packageDescription,
  packageName,
  packageSummary,
  Universal,
  version,
} from 'lading/plugin'
import { wixPackageInfo, wixProductId, wixProductUpgradeId } from './keys.ts'
import { sourceVersion } from './toolset.ts'

export const msiArchitecture = architectureIn({
  format: 'an MSI',
  portable: 'x64',
  names: { amd64: 'x64', arm64: 'arm64', i386: 'x86' },
}) as Computation<MsiArchitecture>

/** The version as the user wrote it. All of it goes into the product code, though Windows compares only its numbers. */
export const fullVersion: Computation<string> = from(
  { wixPackageInfo, version },
  (values) => values.wixPackageInfo.version ?? values.version,
)

export function versionProblem(given: string, isOverride: boolean): Problem {
  return {
    message: `The version ${given} does not fit an MSI, which has three numbers of at most 255.255.65535.`,
    remedy:
      "Give the MSI one of its own, with version.in(Windows).set('1.2.3') or wixPackageInfo.set({ version: '1.2.3' }).",
    key: isOverride ? wixPackageInfo : version,
  }
}

export const msiProduct: Computation<MsiProduct> = from(
  {
    info: wixPackageInfo,
    title: name.in(Universal),
    fileName: name,
    architecture: msiArchitecture,
    productCode: wixProductId,
    upgradeCode: wixProductUpgradeId,
    fullVersion,
    homepage,
    maintainer,
    packageDescription,
    packageName,
    packageSummary,
    wixMajorVersion: sourceVersion,
  },
  ({ info, architecture, productCode, upgradeCode, homepage, ...values }) => {
    const mapped = msiVersionOf(values.fullVersion)
    if (!mapped) throw new BuildError([versionProblem(values.fullVersion, info.version !== undefined)])
    const title = info.title ?? values.title
    // These two default to `name`, which in Windows is only the name of the file.
    const described = (text: string): string => (text === values.fileName ? title : text)
    return {
      schema: values.wixMajorVersion === 3 ? 3 : 4,
      wixMajorVersion: values.wixMajorVersion,
      productCode,
      upgradeCode,
      architecture,
      homepage,
      title,
      version: mapped.version,
      manufacturer: info.manufacturer ?? values.maintainer ?? title,
      description: info.description ?? described(values.packageSummary),
      comments: info.comments ?? described(values.packageDescription),
      installFolder: info.installFolder ?? values.packageName,
      installScope: info.installScope ?? 'perMachine',
      language: info.language ?? 1033,
      installerVersion: info.installerVersion ?? 500,
    }
  },
)
