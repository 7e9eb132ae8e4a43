import { existsSync, readFileSync, realpathSync, statSync } from 'node:fs'
import { dirname, join } from 'node:path'
import {
  type BinaryPlatform,
  BuildError,
  file,
  from,
  libcOfBinary,
  type Mapping,
  platformsOfBinary,
} from 'lading/plugin'
import { nodeBinary, nodeTargetSystem } from './keys.ts'

/** Where the start scripts look first. */
export const BUNDLED_NODE = { posix: 'node/bin/node', windows: 'node/node.exe' }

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
  { binary: nodeBinary, system: nodeTargetSystem },
  async ({ binary, system }, ctx): Promise<BundledNode | null> => {
    if (binary === null) return null
    await ctx.reads(binary)
    const platforms = checkBinary(binary, system)
    const path = platforms[0]?.system === 'Windows' ? BUNDLED_NODE.windows : BUNDLED_NODE.posix
    const licence = licenceBeside(realpathSync(binary))
    const mappings = [
      file(binary, path, { mode: 0o755, layer: 'runtime' }),
      ...(licence ? [file(licence, 'node/LICENSE', { layer: 'runtime' })] : []),
    ]
    return { path, platforms, libc: libcOfBinary(binary), mappings }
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

/** Node's licence asks to travel with the binary. Its archives keep it beside node.exe, or above bin. */
function licenceBeside(binary: string): string | undefined {
  return [dirname(binary), dirname(dirname(binary))]
    .map((directory) => join(directory, 'LICENSE'))
    .find((path) => existsSync(path) && readFileSync(path, 'utf8').startsWith('Node.js is licensed'))
}
