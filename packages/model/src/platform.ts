import { BuildError, didYouMean } from '@lading/common'
import { type Computation, from, settingKey, taskKey } from '@lading/engine'
import * as z from 'zod/mini'
import { packageArchitecture } from './packaging/keys.ts'

export type System = 'Linux' | 'Windows' | 'macOS'

/** What code runs on. Null in a field means any. */
export interface Platform {
  readonly system: System | null
  /** One of the first words of `PROCESSORS`, or as it was given if Lading does not know it. */
  readonly processor: string | null
  readonly libc: 'glibc' | 'musl' | null
}

/** Lading's name for each, then what dpkg, rpm, uname, Node, Go, Rust and images call it. */
const PROCESSORS = [
  'amd64 x86_64 x86-64 x64',
  'arm64 aarch64 arm64/v8',
  'i386 i486 i586 i686 386 486 586 686 x86 ia32',
  'armhf arm arm/v7 armv7 armv7l armv7h armv7hl',
  'armel arm/v5 armv5 armv5tel',
  'ppc64le ppc64el powerpc64le',
  'ppc64 powerpc64',
  's390x',
  'riscv64',
  'loong64 loongarch64',
  'mips64el mips64le',
].map((names) => names.split(' '))

const ANY_PROCESSOR = ['all', 'any', 'noarch']

const SYSTEMS = new Map<string, System>([
  ['linux', 'Linux'],
  ['windows', 'Windows'],
  ['win32', 'Windows'],
  ['win', 'Windows'],
  ['macos', 'macOS'],
  ['darwin', 'macOS'],
  ['osx', 'macOS'],
])

/** Reads `amd64`, `all`, `linux/arm/v7`, `linux-x64-musl` and their like, in any case. */
export function parsePlatform(text: string): Platform {
  const lower = text.trim().toLowerCase()
  const [, first = '', rest = ''] = /^(\w+)[/-](.+)$/.exec(lower) ?? []
  const system = SYSTEMS.get(first) ?? null
  const [, word = '', libc] = /^(.*?)(?:-(gnu|glibc|musl))?$/s.exec(system ? rest : lower) ?? []
  const processor = ANY_PROCESSOR.includes(word) ? null : (PROCESSORS.find((all) => all.includes(word))?.[0] ?? word)
  return { system, processor, libc: libc === undefined ? null : libc === 'musl' ? 'musl' : 'glibc' }
}

export const packageSystem = settingKey<System | null>(
  'packageSystem',
  "The system that a configuration's package runs on, or null for any. Bundled runtimes and native code are checked against it.",
  z.nullable(z.enum(['Linux', 'Windows', 'macOS'])),
)

export const packageLibc = taskKey<'glibc' | 'musl' | null>(
  'packageLibc',
  "The C library where a configuration's package runs, or null for any. Default: `glibc` for a deb, an rpm and Arch; for an image, what its base's name tells.",
  z.nullable(z.enum(['glibc', 'musl'])),
)

/** How a format writes processors. */
export interface ProcessorNames {
  /** What errors call the format, such as `a deb`. */
  readonly format: string
  /** For a package that runs on every processor. */
  readonly portable: string
  /** By Lading's name, or by another spelling that the format tells apart. */
  readonly names: Readonly<Record<string, string>>
  /** The processors that it takes as they stand, besides `names`. With none, it refuses them. */
  readonly others?: RegExp
}

/** The format's word for the processor of a platform, or null if it has none. */
export function spellProcessor(platform: string, { portable, names, others }: ProcessorNames): string | null {
  const { processor } = parsePlatform(platform)
  if (processor === null) return portable
  const word = [platform.toLowerCase(), processor].find((name) => Object.hasOwn(names, name))
  return word === undefined ? (others?.test(processor) ? processor : null) : (names[word] ?? null)
}

/** `packageArchitecture` as the format spells it. It fails, naming the key, for one that the format cannot have. */
export function architectureIn(spelling: ProcessorNames): Computation<string> {
  return from({ given: packageArchitecture, wanted: packageSystem }, ({ given, wanted }, ctx) => {
    const { system, processor } = parsePlatform(given)
    const spelled = system === null || system === (wanted ?? system) ? spellProcessor(given, spelling) : null
    const guess = didYouMean(processor ?? '', PROCESSORS.flat())
    const isKnown = processor === null || PROCESSORS.some(([name]) => name === processor)
    if (spelled === null) {
      throw new BuildError(`"${given}" is not an architecture that ${spelling.format} can have.`, {
        key: packageArchitecture,
        remedy: `${isKnown ? '' : guess}Use all, or one of: ${[...new Set(Object.values(spelling.names))].join(', ')}.`,
      })
    }
    if (!isKnown && !Object.hasOwn(spelling.names, processor)) {
      ctx.log.warn(
        `Lading does not know the packageArchitecture "${given}", and writes it as it stands. ${guess}`.trim(),
      )
    }
    return spelled
  })
}
