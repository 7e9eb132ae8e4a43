import { closeSync, openSync, readSync } from 'node:fs'
import {
  allComponents,
  DEFAULT_SUFFIX,
  longPathProblems,
  msiContentProblems,
  msiVersionOf,
  shortcutName,
  sizeFault,
  type WindowsComponent,
  windowsNameFault,
} from '@lading/formats/wix'
import {
  type AnyKey,
  type Context,
  didYouMean,
  from,
  maintainer,
  name,
  type PackagedPath,
  packageContents,
  packageName,
  Universal,
  type ValidationProblem,
  validator,
  version,
} from 'lading/plugin'
import { keptFiles } from './contents.ts'
import { wixFeatures, wixPackageInfo, wixProductIcon, wixProductLicense } from './keys.ts'
import { fullVersion, msiArchitecture, versionProblem } from './product.ts'
import { checkService } from './service.ts'

/** ICE16. */
const LONGEST_TITLE = 63

/** The folder for one user depends on the name. This one stands for it. */
const defaultFolder = from({ info: wixPackageInfo, packageName, msiArchitecture }, ({ info, ...values }) => {
  const forAll = `C:\\Program Files${values.msiArchitecture === 'x86' ? ' (x86)' : ''}`
  const programs = info.installScope === 'perUser' ? 'C:\\Users\\Username\\AppData\\Local\\Programs' : forAll
  return `${programs}\\${info.installFolder ?? values.packageName}`
})

const checkContents = validator(
  { packageContents, keptFiles, defaultFolder },
  ({ packageContents: { entries }, ...values }) => {
    const defaults = values.keptFiles.map((path) => ({ path: path + DEFAULT_SUFFIX, type: 'file' as const }))
    const problems: ValidationProblem[] = [
      ...msiContentProblems(entries),
      ...longPathProblems([...entries, ...defaults], values.defaultFolder),
    ]
    const fault = sizeFault(entries)
    if (fault) problems.push({ message: `The package has ${fault}.`, remedy: 'Leave some out, or ship a zip.' })
    const reserved = new Set(defaults.map(({ path }) => path.toLowerCase()))
    for (const { path } of entries.filter((entry) => reserved.has(entry.path.toLowerCase()))) {
      problems.push({
        message: `${path} is mapped, and is also where the MSI puts the default of a configuration file.`,
        remedy: 'Rename it, or map that configuration file with { config: false }.',
      })
    }
    const edited = entries.filter((entry) => entry.config === 'noreplace').map(({ path }) => path)
    if (edited.length > values.keptFiles.length) {
      const message = `An MSI's upgrade replaces configuration files like all others, so edits are lost: ${edited.join(', ')}.`
      problems.push({ severity: 'warning', message, remedy: 'Add windowsKeepConfiguration.set(true) to keep them.' })
    }
    return problems
  },
)

const checkVersion = validator({ fullVersion, wixPackageInfo }, (values) => {
  const mapped = msiVersionOf(values.fullVersion)
  if (!mapped) return [versionProblem(values.fullVersion, values.wixPackageInfo.version !== undefined)]
  if (mapped.dropped === '') return []
  const message = `To Windows, the version ${values.fullVersion} is ${mapped.version}: it replaces any other ${mapped.version}, older or newer.`
  return [
    {
      severity: 'warning',
      message,
      remedy: 'To keep them in order, give each its own numbers with version.in(Windows).',
    },
  ]
})

const checkIdentity = validator(
  { wixPackageInfo, maintainer, packageName, version, title: name.in(Universal) },
  (values) => {
    const problems: ValidationProblem[] = []
    const { installFolder = values.packageName, manufacturer = values.maintainer } = values.wixPackageInfo
    const fault = windowsNameFault(installFolder)
    if (fault) {
      const message = `Windows cannot have a folder named ${installFolder}: ${fault}.`
      problems.push({ message, remedy: 'Set packageName.in(Windows).', key: packageName })
    }
    if (values.version.includes('.') && values.packageName.includes(values.version.toLowerCase())) {
      const message = `The packageName ${values.packageName} holds the version, so by default the next one will not replace this one.`
      problems.push({
        severity: 'warning',
        message,
        remedy: "To put the version in the file's name alone, set name.in(Windows).",
      })
    }
    if ((values.wixPackageInfo.title ?? values.title).length > LONGEST_TITLE) {
      const message = `Windows keeps only ${LONGEST_TITLE} characters of a product's name.`
      problems.push({ severity: 'warning', message, remedy: 'Give a shorter title in wixPackageInfo.' })
    }
    if (manufacturer === null) {
      const message = 'There is no maintainer, so Add/Remove Programs shows the name of the product as its publisher.'
      problems.push({ severity: 'warning', message, remedy: "Add maintainer.set('Name <address>')." })
    }
    return problems
  },
)

const checkFeatures = validator({ wixFeatures }, (values, entries) => {
  const parts = allComponents(values.wixFeatures)
  const features = parts.filter((part) => part.kind === 'feature')
  const types = new Map([['', 'directory'], ...entries.map(({ path, type }) => [path, type] as const)])
  const shortcuts = [...new Set(parts.flatMap((part) => (part.kind === 'shortcuts' ? part.paths : [])))]
  const problems = [
    ...features.flatMap(({ id, components }) => components.flatMap((part) => componentProblems(id, part, types))),
    ...repeated(features.map(({ id }) => id)).map((id) => ({
      message: `Two features have the id ${id}.`,
      remedy: 'Give each its own. To replace the default feature, use wixFeatures.set() rather than append().',
    })),
    ...repeated(shortcuts.map((path) => shortcutName(path).toLowerCase())).map((name) => ({
      message: `Two shortcuts would be named ${name}.`,
      remedy: 'Leave one out. A shortcut has the name of its file, less any .bat, .cmd or .exe.',
    })),
  ]
  return problems.map((problem) => ({ ...problem, key: wixFeatures }))
})

function componentProblems(
  id: string,
  part: WindowsComponent,
  types: ReadonlyMap<string, string>,
): ValidationProblem[] {
  const expect = (helper: string, path: string, type?: PackagedPath['type']): ValidationProblem[] => {
    const found = types.get(path)
    if (found !== undefined && (type === undefined || found === type)) return []
    const message = `In the feature ${id}, ${helper} names '${path}', which is ${found ? `not a ${type}` : 'not mapped'}.`
    const guess = found ? '' : didYouMean(path, [...types.keys()])
    return [{ message, remedy: `${guess}Give a path inside the package: \`lading show Windows/mappings\` lists them.` }]
  }
  if (part.kind === 'file') return expect('componentFile', part.path)
  if (part.kind === 'shortcuts') return part.paths.flatMap((path) => expect('addShortcuts', path, 'file'))
  if (part.kind === 'feature') return []
  if (!part.directory.includes(';')) return expect('addDirectoryToPath', part.directory, 'directory')
  return [
    { message: `${part.directory} cannot be on PATH, where a semicolon separates directories.`, remedy: 'Rename it.' },
  ]
}

function repeated(names: readonly string[]): string[] {
  return [...new Set(names.filter((name, index) => names.indexOf(name) !== index))]
}

const checkResources = validator({ wixProductIcon, wixProductLicense }, async (values, _, ctx) => [
  ...(await formatProblems(
    wixProductIcon,
    values.wixProductIcon,
    '\0\0\x01\0',
    'a Windows icon',
    'Convert the picture to .ico: renaming it is not enough.',
    ctx,
  )),
  ...(await formatProblems(
    wixProductLicense,
    values.wixProductLicense,
    '{\\rtf',
    'RTF',
    'Save it as Rich Text Format: the dialog shows nothing else.',
    ctx,
  )),
])

async function formatProblems(
  key: AnyKey,
  file: string | null,
  signature: string,
  format: string,
  remedy: string,
  ctx: Context,
): Promise<ValidationProblem[]> {
  if (file === null) return []
  await ctx.reads(file)
  const start = startOf(file, signature.length)
  if (start === null)
    return [
      { message: `${key.name} is ${file}, which is not a file.`, remedy: 'Correct the path, or set it to null.', key },
    ]
  if (start === signature) return []
  const hasMark = start.startsWith('\xef\xbb\xbf') || start.startsWith('\xff\xfe')
  return [{ message: `${file} is not ${format}${hasMark ? ': it starts with a byte-order mark' : ''}.`, remedy, key }]
}

function startOf(file: string, length: number): string | null {
  let descriptor: number | undefined
  try {
    descriptor = openSync(file, 'r')
    const bytes = Buffer.alloc(length)
    return bytes.toString('latin1', 0, readSync(descriptor, bytes))
  } catch {
    return null
  } finally {
    if (descriptor !== undefined) closeSync(descriptor)
  }
}

export const msiValidators = [checkContents, checkVersion, checkIdentity, checkFeatures, checkResources, checkService]
