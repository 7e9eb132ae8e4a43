import { existsSync } from 'node:fs'
import { join } from 'node:path'
import { type BinaryPlatform, BuildError, platformsOfBinary } from 'lading/plugin'

/** A linked runtime's `release` file names no platform, so this reads the header of a library that each has. */
export function platformOfRuntime(directory: string): BinaryPlatform {
  const libraries = ['lib/libjava.so', 'bin/java.dll', 'lib/libjava.dylib'].map((path) => join(directory, path))
  const library = libraries.find((path) => existsSync(path))
  const [platform] = library === undefined ? [] : platformsOfBinary(library)
  if (platform) return platform
  throw new BuildError(`The platform of the runtime in ${directory} is not one that Lading knows.`, {
    remedy: 'Link the jmods of a JDK for Linux, Windows or macOS.',
  })
}
