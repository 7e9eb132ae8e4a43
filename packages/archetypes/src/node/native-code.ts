import { existsSync } from 'node:fs'
import {
  type BinaryPlatform,
  from,
  isReplaced,
  libcOfBinary,
  type Mapping,
  packageArchitecture,
  packageLibc,
  parsePlatform,
  platformsOfBinary,
  type ValidationProblem,
  validator,
} from 'lading/plugin'
import { bundledNode } from './bundled-node.ts'
import {
  APP_FOLDER,
  nodeAppFiles,
  nodeDependencyFiles,
  nodeOptionalNativeCode,
  nodePrunesNativeCode,
  nodeTargetSystem,
} from './keys.ts'
import { peekJson } from './manifest.ts'

/** What code runs on, or what a package is for. Null in a field means any. */
interface Platform {
  readonly system: string | null
  readonly processor: string | null
  readonly libc: string | null
}

/** An addon or a library, or a whole package that is for one platform. */
interface Binary {
  /** Its path in the package. A folder's ends in a slash. */
  readonly path: string
  /** Any one platform's code of an owner will do. It is a package, or a family such as `@esbuild/*`. */
  readonly owner: string
  readonly platforms: readonly Platform[]
  /** It is loaded by an addon, and says nothing of where its owner runs. */
  readonly isLibrary?: boolean
}

/** It ignores the host, so that one install gives one package wherever it is built. */
const PREFERRED_PROCESSORS = ['amd64', 'arm64', 'armhf', 'i386', 'ppc64le', 's390x', 'riscv64', 'loong64']
const SYSTEMS = ['Linux', 'Windows', 'macOS']
const THE_APP = 'The app'

const PACKAGE_OF_PATH = /^(?:.*\/)?node_modules\/((?:@[^/]+\/)?[^/]+)\/(.+)$/
/** What follows the shared part in names such as @esbuild/linux-x64 and @img/sharp-darwin-arm64. */
const PLATFORM_SUFFIX = /(?<=[/-])(linux|darwin|win32|windows|(free|open|net)bsd|android|sunos|aix|openharmony).*$/
const LIBRARY = /\.(dll|dylib|bare|so(\.\d+)*)$/
/** Their addons have the headers of Linux's or macOS's. */
const OTHER_SYSTEM = /\/prebuilds\/(android|ios|(?:free|open|net)bsd)-/

const nativeCode = from({ app: nodeAppFiles, dependencies: nodeDependencyFiles }, ({ app, dependencies }) => {
  const files = [...app.map(({ from, to }) => ({ from, to: `${APP_FOLDER}/${to}` })), ...dependencies]
  return { binaries: findBinaries(files), manifests: files.filter(({ to }) => to.endsWith('/package.json')) }
})

const knownSystem = from(
  { node: bundledNode, system: nodeTargetSystem },
  ({ node, system }) => system ?? node?.platforms[0]?.system ?? null,
)

export const nativeArchitecture = from(
  { code: nativeCode, node: bundledNode, system: knownSystem },
  ({ code, node, system }) => chooseArchitecture(byOwner(code.binaries), system, node?.platforms) ?? 'all',
)

const packagePlatform = from(
  { given: packageArchitecture, isGiven: isReplaced(packageArchitecture), knownSystem, packageLibc, bundledNode },
  (values): Platform & { isForOne: boolean } => {
    const given = parsePlatform(values.given)
    const system = values.knownSystem ?? given.system
    const libc = system === 'Linux' ? (given.libc ?? values.bundledNode?.libc ?? values.packageLibc) : null
    // A zip runs wherever its code does, unless the build says what it is for.
    return { system, processor: given.processor, libc, isForOne: system !== null || values.isGiven }
  },
)

/** Takes out of the package the code that cannot run where it does. */
export const withoutForeignCode = from(
  { code: nativeCode, platform: packagePlatform },
  ({ code: { binaries }, platform }) =>
    (files: readonly Mapping[]): readonly Mapping[] => {
      const foreign = binaries.filter(({ platforms }) => platform.isForOne && !runsOn(platforms, platform))
      if (foreign.length === 0) return files
      const paths = new Set(foreign.map(({ path }) => path))
      const folders = [...paths].filter((path) => path.endsWith('/'))
      return files.filter(({ to }) => !paths.has(to) && !folders.some((folder) => to.startsWith(folder)))
    },
)

export const refuseForeignCode = validator(
  { code: nativeCode, platform: packagePlatform, excused: nodeOptionalNativeCode, isStrict: nodePrunesNativeCode },
  ({ code, platform, excused, isStrict }): ValidationProblem[] => {
    const owners = byOwner(code.binaries)
    const served = [...owners.keys()].filter((owner) => runsOn(owners.get(owner) ?? [], platform))
    // @img/sharp-libvips-* has no member for Windows, where @img/sharp-* brings that library itself.
    const isServed = (owner: string): boolean =>
      served.some((other) => other === owner || (other.endsWith('-*') && owner.startsWith(other.slice(0, -1))))
    const lacking = [...owners].filter(([owner]) => !isServed(owner) && !excused.includes(owner))
    const optional = lacking.length > 0 ? optionalPackages(code.manifests) : new Set<string>()
    return lacking.map(([owner, platforms]) => {
      const isSystemRight = platforms.some(({ system }) => system === (platform.system ?? system))
      // With no edition, a package whose addons are all for another system may be living on its fallback in JavaScript.
      const isNeeded =
        !optional.has(owner) && (isStrict || (served.length === 0 && (isSystemRight || owner.endsWith('*'))))
      const isLibcAlone = runsOn(platforms, { ...platform, libc: null })
      const shown = ({ system, processor, libc }: Platform): string =>
        [system, processor, isLibcAlone && libc].filter(Boolean).join(' ')
      return {
        severity: isNeeded && platform.isForOne ? 'error' : 'warning',
        message: `${owner} has native code for ${[...new Set(platforms.map(shown))].join(', ')}, but none for ${shown(platform)}.`,
        remedy: `Install the dependencies on the kind of machine that will run the package. If the app works without that code, add nodeOptionalNativeCode.append('${owner}').`,
      }
    })
  },
)

function findBinaries(files: readonly Pick<Mapping, 'from' | 'to'>[]): Binary[] {
  const binaries: Binary[] = []
  for (const { from: source, to } of files) {
    const [isManifest, isLibrary] = [to.endsWith('/package.json'), LIBRARY.test(to.slice(to.lastIndexOf('/') + 1))]
    if (source === undefined || !(isManifest || isLibrary || to.endsWith('.node'))) continue
    const [, name = THE_APP, inside] = PACKAGE_OF_PATH.exec(to) ?? []
    const owner = name.replace(PLATFORM_SUFFIX, '*')
    if ((isManifest && (owner === name || inside !== 'package.json')) || !existsSync(source)) continue
    const platforms = isManifest ? declaredPlatforms(name, source) : platformsOfFile(source, to)
    const path = isManifest ? to.slice(0, -'package.json'.length) : to
    if (platforms.length > 0) binaries.push({ path, owner, platforms, isLibrary })
  }
  // Elsewhere, a library may be data: a download, or part of a tool that makes installers.
  const withAddons = new Set(binaries.filter(({ isLibrary }) => !isLibrary).map(({ owner }) => owner))
  return binaries.filter(({ isLibrary, owner }) => !isLibrary || (owner !== THE_APP && withAddons.has(owner)))
}

function platformsOfFile(file: string, path: string): Platform[] {
  const other = OTHER_SYSTEM.exec(path)?.[1]
  return platformsOfBinary(file).map(({ system, processor }) => ({
    system: other ?? system,
    processor,
    libc: system === 'Linux' ? libcOfBinary(file) : null,
  }))
}

/** Per-platform packages may hold a program, as esbuild's do, rather than an addon. */
function declaredPlatforms(name: string, manifest: string): Platform[] {
  const { os, cpu, libc } = peekJson(manifest)
  const listOf = (field: unknown): string[] => [field ?? []].flat().map(String)
  const [onlyLibc = /musl/.test(name) ? 'musl' : /-gnu/.test(name) ? 'glibc' : null, otherLibc] = listOf(libc)
  if ([os, cpu, libc].flatMap(listOf).some((word) => word.startsWith('!'))) return []
  return listOf(os).flatMap((systemName) =>
    listOf(cpu).map((processor) => ({
      system: parsePlatform(`${systemName}-x64`).system ?? systemName,
      // Node says ppc64 for the little-endian one.
      processor: parsePlatform(processor === 'ppc64' ? 'ppc64le' : processor).processor,
      libc: otherLibc === undefined && systemName === 'linux' ? onlyLibc : null,
    })),
  )
}

/** Those that npm would do without, were they not for this machine. */
function optionalPackages(manifests: readonly Pick<Mapping, 'from'>[]): Set<string> {
  const all = manifests.flatMap(({ from }) => (from === undefined ? [] : [peekJson(from)]))
  const namesIn = (manifest: Record<string, unknown>, field: string): string[] => Object.keys(Object(manifest[field]))
  const optionalIn = (manifest: Record<string, unknown>): string[] =>
    ['optionalDependencies', 'peerDependenciesMeta'].flatMap((field) => namesIn(manifest, field))
  const required = new Set(
    all.flatMap((manifest) => namesIn(manifest, 'dependencies').filter((name) => !optionalIn(manifest).includes(name))),
  )
  return new Set(all.flatMap(optionalIn).filter((name) => !required.has(name)))
}

/** A per-platform package is taken at its word, since its addon may be static and name no libc. */
function byOwner(binaries: readonly Binary[]): Map<string, Platform[]> {
  const declaring = new Set(binaries.filter(({ path }) => path.endsWith('/')).map(({ owner }) => owner))
  const owners = new Map<string, Platform[]>()
  for (const { owner, path, platforms, isLibrary } of binaries) {
    if (isLibrary || (declaring.has(owner) && !path.endsWith('/'))) continue
    owners.set(owner, [...(owners.get(owner) ?? []), ...platforms])
  }
  return owners
}

/** The one that the most packages have code for, among those that a bundled Node runs on. */
function chooseArchitecture(
  owners: ReadonlyMap<string, readonly Platform[]>,
  system: string | null,
  node?: readonly BinaryPlatform[],
): string | null {
  const all = [...owners.values()]
  const isCandidate = (platform: Platform): boolean => (system ? [system] : SYSTEMS).includes(platform.system ?? '')
  const available = (node ?? all.flat().filter(isCandidate)).flatMap(({ processor }) => processor ?? [])
  const ordered = [...PREFERRED_PROCESSORS.filter((name) => available.includes(name)), ...available]
  const support = (processor: string): number =>
    all.filter((platforms) => runsOn(platforms, { system, processor, libc: null })).length
  return [...new Set(ordered)].sort((a, b) => support(b) - support(a))[0] ?? null
}

function runsOn(platforms: readonly Platform[], wanted: Platform): boolean {
  const fields = ['system', 'processor', 'libc'] as const
  return platforms.some((platform) =>
    fields.every((field) => !platform[field] || !wanted[field] || platform[field] === wanted[field]),
  )
}
