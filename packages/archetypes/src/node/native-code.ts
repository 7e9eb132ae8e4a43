import { existsSync } from 'node:fs'
import {
  type BinaryPlatform,
  from,
  type Mapping,
  parsePlatform,
  platformsOfBinary,
  readUserText,
  type ValidationProblem,
  validator,
} from 'lading/plugin'
import { bundledNode } from './bundled-node.ts'
import { nodeAppFiles, nodeDependencyFiles, nodeTargetSystem } from './keys.ts'

/** Compiled code of which any one platform's will do: a package's addons, or a family of per-platform packages. */
type NativeCode = ReadonlyMap<string, readonly BinaryPlatform[]>

/** It ignores the host, so that one install gives one package wherever it is built. */
const PREFERRED_PROCESSORS = ['amd64', 'arm64', 'armhf', 'i386', 'ppc64le', 's390x', 'riscv64', 'loong64']

const PACKAGE_OF_PATH = /^(?:.*\/)?node_modules\/((?:@[^/]+\/)?[^/]+)\/(.+)$/
/** What follows the shared part in names such as @esbuild/linux-x64 and @img/sharp-darwin-arm64. */
const PLATFORM_SUFFIX = /(?<=[/-])(linux|darwin|win32|windows|freebsd|android).*$/

const nativeFacts = from(
  { app: nodeAppFiles, dependencies: nodeDependencyFiles, node: bundledNode, system: nodeTargetSystem },
  ({ app, dependencies, node, system }) => {
    const code = findNativeCode(app.concat(dependencies))
    const wanted = system ?? node?.platforms[0]?.system ?? null
    return { code, system: wanted, architecture: chooseArchitecture(code, wanted, node?.platforms) }
  },
)

export const nativeArchitecture = from({ facts: nativeFacts }, ({ facts }) => facts.architecture ?? 'all')

/** A warning, since a package may fall back on JavaScript, or never load its addon on this system. */
export const warnOfForeignCode = validator({ facts: nativeFacts }, ({ facts: { code, system, architecture } }) =>
  [...code]
    .filter(([, platforms]) => !runsOn(platforms, system, architecture))
    .map(([owner, platforms]): ValidationProblem => {
      const built = [...new Set(platforms.map((platform) => `${platform.system} ${platform.processor}`))].join(', ')
      return {
        severity: 'warning',
        message: `${owner} has native code for ${built}, but none for ${[system, architecture].filter(Boolean).join(' ')}.`,
        remedy: 'If the app needs it, install the dependencies on the kind of machine that will run the package.',
      }
    }),
)

function findNativeCode(files: readonly Mapping[]): NativeCode {
  const code = new Map<string, BinaryPlatform[]>()
  for (const { from: source, to } of files) {
    const isAddon = to.endsWith('.node')
    if (source === undefined || !(isAddon || to.endsWith('/package.json')) || !existsSync(source)) continue
    const [, name = 'The app', path] = PACKAGE_OF_PATH.exec(to) ?? []
    const platforms = isAddon
      ? platformsOfBinary(source)
      : path === 'package.json'
        ? declaredPlatforms(name, source)
        : []
    const owner = name.replace(PLATFORM_SUFFIX, '*')
    if (platforms.length > 0) code.set(owner, [...(code.get(owner) ?? []), ...platforms])
  }
  return code
}

/** Per-platform packages may hold a program, as esbuild's do, rather than an addon. They name one `cpu` and one `os`. */
function declaredPlatforms(name: string, manifest: string): BinaryPlatform[] {
  if (!PLATFORM_SUFFIX.test(name)) return []
  const { os, cpu } = JSON.parse(readUserText(manifest))
  // Node says ppc64 for the little-endian one.
  const { system, processor } = parsePlatform(`${os}-${String(cpu) === 'ppc64' ? 'ppc64le' : cpu}`)
  return system && processor && PREFERRED_PROCESSORS.includes(processor) ? [{ system, processor }] : []
}

/** The one that the most packages have code for, among those that a bundled Node runs on. */
function chooseArchitecture(code: NativeCode, system: string | null, node?: readonly BinaryPlatform[]): string | null {
  const all = [...code.values()]
  const available = (node ?? all.flat().filter((platform) => system === null || platform.system === system)).map(
    ({ processor }) => processor,
  )
  const ordered = [...PREFERRED_PROCESSORS.filter((name) => available.includes(name)), ...available]
  const support = (architecture: string): number =>
    all.filter((platforms) => runsOn(platforms, system, architecture)).length
  return [...new Set(ordered)].sort((a, b) => support(b) - support(a))[0] ?? null
}

function runsOn(platforms: readonly BinaryPlatform[], system: string | null, architecture: string | null): boolean {
  return platforms.some(
    (platform) => platform.processor === architecture && (system ?? platform.system) === platform.system,
  )
}
