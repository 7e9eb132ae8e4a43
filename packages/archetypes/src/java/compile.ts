import { existsSync, mkdirSync, readFileSync, realpathSync, statSync } from 'node:fs'
import { basename, delimiter, join, resolve } from 'node:path'
import { formatManifest, MANIFEST_PATH, parseManifest, readJarModule } from '@lading/formats/jvm'
import {
  appTimestamp,
  BuildError,
  baseDirectory,
  type Context,
  cached,
  contentsOf,
  decodeText,
  dynamic,
  type Entry,
  type FileEntry,
  from,
  isDirectory,
  mappings,
  memoryFile,
  name,
  nonEmptyText,
  outputDirectory,
  packageBin,
  readContent,
  sourceDirectory,
  taskKey,
  version,
  walk,
  withoutEpoch,
  withParents,
  writeJar,
} from 'lading/plugin'
import * as z from 'zod/mini'
import { dependencyClasspath } from './classpath.ts'
import { argumentFile, findJdkTool, type JdkTool, runJdkTool } from './jdk.ts'
import { appJar, Compile, javacOptions } from './keys.ts'

export const compiledJar = taskKey<string | null>(
  'compiledJar',
  '`Compile/packageBin` if there are sources in `src/main`, or else null. It is the default of `appJar`.',
  z.nullable(nonEmptyText),
  { hidden: true },
)

/** The folders of `src/main` that go into a jar, whichever tool builds it. */
export const SOURCE_FOLDERS = ['java', 'kotlin', 'scala', 'groovy', 'resources']

/** `src/main`, as an absolute path. */
export const mainDirectory = from({ baseDirectory, sources: sourceDirectory.in(Compile) }, (values) =>
  resolve(values.baseDirectory, values.sources),
)

export const javaSources = from({ mainDirectory }, async (values, ctx) => {
  const directory = join(values.mainDirectory, 'java')
  await ctx.reads(directory)
  // Editors and macOS leave hidden files beside the sources.
  return filesBelow(directory)
    .filter((path) => /(^|\/)[^./][^/]*\.java$/.test(path))
    .map((path) => join(directory, path))
})

export const compiledJarPath = from(
  { baseDirectory, name: name.in(Compile), version: version.in(Compile), output: outputDirectory.in(Compile) },
  (values) =>
    resolve(
      values.baseDirectory,
      values.output,
      `${values.name.replace(/[^\p{L}\p{N}._+-]+/gu, '-')}-${withoutEpoch(values.version)}.jar`,
    ),
)

const nothing = from({}, () => null)

export const jarIfSources = dynamic(
  { mainDirectory },
  async (values, ctx) => {
    await ctx.reads(values.mainDirectory)
    return SOURCE_FOLDERS.some((folder) => filesBelow(join(values.mainDirectory, folder)).length > 0)
      ? packageBin
      : nothing
  },
  { branches: [packageBin] },
)

/** Lading merges nothing into the jar that it compiles. */
export const compiledPackages = from({ appJar, compiledJarPath }, async (values) =>
  values.appJar === values.compiledJarPath ? (await readJarModule(values.appJar)).packages : null,
)

const compiler = from({ mainDirectory, javaSources }, (values, ctx) => {
  const other = SOURCE_FOLDERS.filter((folder) => folder !== 'resources')
    .flatMap((folder) =>
      filesBelow(join(values.mainDirectory, folder)).map((path) => join(values.mainDirectory, folder, path)),
    )
    .find((path) => /\.(kt|scala|groovy)$/.test(path))
  if (other === undefined) return values.javaSources.length > 0 ? findJdkTool('javac', ctx) : null
  throw new BuildError(`${other} would be left out, since Lading compiles only Java.`, {
    remedy: 'Use MavenPlugin or GradlePlugin, or build the jar yourself and set appJar to it.',
  })
})

export const compileJar = cached(
  from(
    {
      output: compiledJarPath,
      sources: javaSources,
      resources: contentsOf(mappings, { hasModes: false }),
      classpath: dependencyClasspath,
      javac: compiler,
      javacOptions,
      mainDirectory,
      name,
      version,
      mtime: appTimestamp,
    },
    async (values, ctx) => {
      const { entries: resources, problems } = values.resources
      if (problems.length > 0) throw new BuildError(problems)
      if (values.javac === null && resources.length === 0) {
        throw new BuildError(`There are no sources in ${join(values.mainDirectory, 'java')}, and no resources.`, {
          remedy: "Put them there, or set appJar to a jar that is already built, as in appJar.set('build/app.jar').",
        })
      }
      const classes = values.javac === null ? [] : await compile(values.javac, values, ctx)
      const manifest = await manifestOf(resources, values)
      const files = new Map([...resources, ...classes, manifest].map((entry) => [entry.path, entry]))
      const entries = withParents([...files.values()]).filter((entry) => entry.type !== 'symlink')
      // JarInputStream looks for the manifest only at the start.
      const isFirst = ({ path }: Entry): boolean => path === 'META-INF' || path === MANIFEST_PATH
      const ordered = [...entries.filter(isFirst), ...entries.filter((entry) => !isFirst(entry))]
      await writeJar(ordered, values.output, { mtime: values.mtime, compression: 'best', signal: ctx.signal })
      return values.output
    },
  ),
  {
    inputs: ({ sources, classpath }) => [...sources, ...classpath.map(({ path }) => path)],
    outputs: ({ output }) => [output],
    outputKind: 'product',
  },
)

interface SourceSet {
  readonly sources: readonly string[]
  readonly classpath: readonly { readonly path: string }[]
}

/** What javac and javadoc both need. A classpath is always given, or they would take CLASSPATH or the directory. */
export function sourceArguments({ sources, classpath }: SourceSet, output: string): string[] {
  const paths = classpath.map(({ path }) => path).join(delimiter)
  const isModule = sources.some((source) => basename(source) === 'module-info.java')
  const modulePath = isModule && paths ? ['--module-path', paths] : []
  return ['-encoding', 'UTF-8', '-d', output, '-classpath', paths || output, ...modulePath]
}

async function compile(
  javac: JdkTool,
  values: SourceSet & { javacOptions: readonly string[] },
  ctx: Context,
): Promise<FileEntry[]> {
  const classes = join(ctx.scratchDirectory, 'classes')
  mkdirSync(classes)
  const forJvm = values.javacOptions.filter((option) => option.startsWith('-J'))
  const options = values.javacOptions.filter((option) => !forJvm.includes(option))
  const args = ['-g', ...sourceArguments(values, classes), ...options, ...values.sources]
  const { stderr } = await runJdkTool(javac, [...forJvm, argumentFile(args, ctx)], ctx)
  if (stderr.trim() !== '') ctx.log.warn(stderr.trim())
  return filesBelow(classes).map((path) => memoryFile(path, readFileSync(join(classes, path))))
}

/** The project's own manifest among the resources, if it has one, over a name and a version. */
async function manifestOf(resources: readonly Entry[], app: { name: string; version: string }): Promise<FileEntry> {
  const own = resources.find(({ path }) => path === MANIFEST_PATH)
  const source = own?.type === 'file' && own.content.kind === 'disk' ? own.content.file : MANIFEST_PATH
  const text = own?.type === 'file' ? decodeText(await readContent(own), source).trimStart() : ''
  const headers = parseManifest(Buffer.from(text), source)
  const main = formatManifest([['Implementation-Title', app.name], ['Implementation-Version', app.version], ...headers])
  const sections = text.split('\n\n').slice(1).join('\n\n').trim()
  return memoryFile(MANIFEST_PATH, sections ? main + `${sections}\n\n`.replaceAll('\n', '\r\n') : main)
}

/** Sorted relative paths, with forward slashes. Links are followed, but not around a loop. */
function filesBelow(directory: string): string[] {
  if (!isDirectory(directory)) return []
  const files: string[] = []
  walk(directory, ({ path, relative, dirent, above }) => {
    const found = !dirent.isSymbolicLink() ? dirent : existsSync(path) ? statSync(path) : undefined
    if (found?.isFile()) files.push(relative)
    if (!found?.isDirectory()) return false
    return found === dirent || !above.some((parent) => realpathSync(parent) === realpathSync(path))
  })
  return files.sort()
}
