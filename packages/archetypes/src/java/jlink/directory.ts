import { join, resolve } from 'node:path'
import { baseDirectory, type Computation, from, NoConfig, outputDirectory } from 'lading/plugin'

/** The same for every configuration, so that those which want the same runtime share one. */
export const jlinkDirectory: Computation<string> = from(
  { baseDirectory, output: outputDirectory.in(NoConfig) },
  (values) => resolve(values.baseDirectory, values.output, 'jlink'),
)

/** A path of its own for each distinct `recipe`, since one build can make runtimes for several platforms. */
export function workPath(directory: string, prefix: string, recipe: unknown): string {
  const hash = process.getBuiltinModule('node:crypto').createHash('sha256').update(JSON.stringify(recipe))
  return join(directory, `${prefix}-${hash.digest('hex').slice(0, 10)}`)
}
