import { readFileSync, realpathSync, statSync } from 'node:fs'
import { dirname, join } from 'node:path'
import {
  type BinaryPlatform,
  BuildError,
  file,
  from,
  isFile,
  isReplaced,
  libcOfBinary,
  type Mapping,
  mappings,
  platformsOfBinary,
  systemLibraryNeeds,
  type ValidationProblem,
  validator,
} from 'lading/plugin'
import { nodeBinary, nodeLicense, nodeTargetSystem } from './keys.ts'

/** Where the start scripts look first. */
export const BUNDLED_NODE = { posix: 'node/bin/node', windows: 'node/node.exe' }
const LICENCE = 'node/LICENSE'

export interface BundledNode {
  /** In the package. */
  readonly path: string
  readonly platforms: readonly BinaryPlatform[]
  readonly libc: 'glibc' | 'musl' | null
  readonly mappings: readonly Mapping[]
}

/** A whole Node is tens of megabytes. One this small only loads libnode, as Debian's and Homebrew's may. */
const LARGEST_STUB = 1024 * 1024

export const bundledNode = from(
  { binary: nodeBinary, licence: nodeLicense, system: nodeTargetSystem },
  async ({ binary, licence, system }, ctx): Promise<BundledNode | null> => {
    if (binary === null) return null
    await ctx.reads(binary)
    const platforms = checkBinary(binary, system)
    const path = platforms[0]?.system === 'Windows' ? BUNDLED_NODE.windows : BUNDLED_NODE.posix
    const files = [
      file(binary, path, { mode: 0o755, layer: 'runtime' }),
      ...(licence ? [file(licence, LICENCE, { layer: 'runtime' })] : []),
    ]
    return { path, platforms, libc: libcOfBinary(binary), mappings: files }
  },
)

function checkBinary(binary: string, system: string | null): BinaryPlatform[] {
  const refuse = (complaint: string, remedy = 'Name bin/node or node.exe from an archive of nodejs.org.'): BuildError =>
    new BuildError(`${binary} cannot be bundled: ${complaint}.`, { key: nodeBinary, remedy })
  const stats = statSync(binary, { throwIfNoEntry: false })
  if (!stats?.isFile()) throw refuse(stats ? 'it is not a file' : 'it does not exist')
  const platforms = platformsOfBinary(binary)
  const [first] = platforms
  if (!first) throw refuse("it is not a compiled program, but perhaps a version manager's script")
  if (stats.size <= LARGEST_STUB && readFileSync(binary).includes('libnode')) {
    throw refuse('it needs the libnode library of the system that it came from')
  }
  if (system !== null && first.system !== system) {
    const remedy = 'Give each configuration its own, as in nodeBinary.in(Windows).set(...), or null for none.'
    throw refuse(`it is built for ${first.system}, and this package is for ${system}`, remedy)
  }
  return platforms
}

/** Node's archives keep it beside node.exe, or above bin. */
export const licenceBesideNode = from({ binary: nodeBinary }, ({ binary }) => {
  if (binary === null || !isFile(binary)) return null
  const folder = dirname(realpathSync(binary))
  const isNodes = (path: string): boolean =>
    isFile(path) && readFileSync(path, 'utf8').startsWith('Node.js is licensed')
  return [join(folder, 'LICENSE'), join(folder, '../LICENSE')].find(isNodes) ?? null
})

export const warnOfMissingLicence = validator(
  { binary: nodeBinary, isChosen: isReplaced(nodeLicense), mappings },
  ({ binary, isChosen, mappings }): ValidationProblem[] =>
    binary === null || isChosen || mappings.some(({ to }) => to === LICENCE)
      ? []
      : [
          {
            severity: 'warning',
            message: 'The bundled Node came without its licence, which asks to be in every copy.',
            remedy:
              'Set nodeLicense to the LICENSE of that version for any system, as in nodeLicense.in(Windows).set(nodeLicense.in(Linux)).',
          },
        ],
)

/** A package with a Node of its own no longer gets these by way of the system's. The known packages are for glibc. */
export const nodeLibraries = from({ binary: nodeBinary, node: bundledNode }, ({ binary, node }, ctx) =>
  binary !== null && node?.libc === 'glibc' ? systemLibraryNeeds({ binaries: [binary] }, ctx) : [],
)
