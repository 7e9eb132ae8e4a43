import { resolve } from 'node:path'
import { completes, createScanner, cycloneDx, type Inventory, type Scanner, type Subject } from '@lading/formats/sbom'
import {
  appTimestamp,
  BuildError,
  baseDirectory,
  type Context,
  cached,
  from,
  homepage,
  ingredientsOf,
  license,
  maintainer,
  outputDirectory,
  packageBin,
  packageContents,
  packageName,
  packageSummary,
  version,
  withoutEpoch,
  writeAtomically,
} from 'lading/plugin'
import { type SbomComponent, sbomComponents } from '../keys.ts'

const MOST_GAPS_NAMED = 10

export const sbomSubject = from(
  { name: packageName, version, description: packageSummary, license, homepage, maintainer, time: appTimestamp },
  (values): Subject => values,
)

export function scannerFor({ scratchDirectory, signal }: Context): Promise<Scanner> {
  return createScanner({ scratchDirectory, signal, ingredientsOf })
}

export async function writeSbom(
  file: string,
  { subject, found, stated }: { subject: Subject; found: Inventory; stated: readonly SbomComponent[] },
  ctx: Context,
): Promise<void> {
  const completed = found.components.filter((component) => stated.some((each) => completes(each, component)))
  const gaps = found.gaps.filter((gap) => !completed.some(({ location }) => gap.startsWith(`${location} `)))
  for (const gap of gaps.slice(MOST_GAPS_NAMED)) ctx.log.debug(gap)
  if (gaps.length > 0) {
    const more = gaps.length > MOST_GAPS_NAMED ? [`--verbose names ${gaps.length - MOST_GAPS_NAMED} more.`] : []
    const remedy = "Name each with sbomComponents.append({ name, version, purl: 'pkg:…' })."
    const lines = [
      'The SBOM has no package URL for these, so scanners will pass over them.',
      ...gaps.slice(0, MOST_GAPS_NAMED),
    ]
    ctx.log.warn([...lines, ...more, remedy].join('\n  '))
  }
  const text = await cycloneDx(subject, found, stated)
  await writeAtomically(file, (output) => output.write(Buffer.from(text)), ctx)
}

/** Those of the package itself, with whatever is scoped to its task. */
const shippedEntries = from({ contents: packageContents.in(packageBin) }, ({ contents }) => {
  if (contents.problems.length > 0) throw new BuildError(contents.problems)
  return contents.entries
})

const ingredients = from({ entries: shippedEntries }, ({ entries }) =>
  entries.flatMap((entry) =>
    entry.type === 'file' && entry.content.kind === 'disk' ? ingredientsOf(entry.content.file) : [],
  ),
)

const output = from({ baseDirectory, outputDirectory, packageName, version }, (values) =>
  resolve(
    values.baseDirectory,
    values.outputDirectory,
    `${values.packageName}-${withoutEpoch(values.version)}.cdx.json`,
  ),
)

export const sbomTask = cached(
  from(
    { entries: shippedEntries, ingredients, subject: sbomSubject, stated: sbomComponents, output },
    async (values, ctx) => {
      const found = await (await scannerFor(ctx)).scan(values.entries)
      await writeSbom(values.output, { ...values, found }, ctx)
      return values.output
    },
  ),
  { inputs: (values) => values.ingredients, outputs: (values) => [values.output], outputKind: 'product' },
)
