import { mkdirSync, rmSync } from 'node:fs'
import { join, resolve } from 'node:path'
import {
  BuildError,
  baseDirectory,
  type Context,
  cached,
  contentIfPresent,
  contentOf,
  Docs,
  dynamic,
  type ExecResult,
  from,
  type MappingInput,
  mappings,
  name,
  outputDirectory,
  type Settings,
  Src,
  shortForm,
  taskKey,
  version,
} from 'lading/plugin'
import * as z from 'zod/mini'
import { dependencyClasspath } from './classpath.ts'
import { compiledJarPath, javaSources, mainDirectory, SOURCE_FOLDERS, sourceArguments } from './compile.ts'
import { argumentFile, type JdkTool, jdkTool, runJdkTool } from './jdk.ts'
import { appJar, Compile, javacOptions, javadocOptions } from './keys.ts'

export const doc = taskKey<string>(
  'doc',
  'Generates the Javadoc of `src/main/java`, and gives its directory.',
  z.string(),
)

const generateJavadoc = cached(
  from(
    {
      sources: javaSources,
      classpath: dependencyClasspath,
      javadoc: jdkTool('javadoc'),
      output: from({ baseDirectory, outputDirectory }, (values) =>
        resolve(values.baseDirectory, values.outputDirectory, 'api'),
      ),
      javacOptions,
      javadocOptions,
      name,
      version,
    },
    async (values, ctx) => {
      rmSync(values.output, { recursive: true, force: true })
      mkdirSync(values.output)
      const args = [
        ...['-locale', 'en_US', '-quiet', '-notimestamp', '-Xdoclint:none', '-docencoding', 'UTF-8'],
        ...['-windowtitle', `${values.name} ${values.version}`],
        ...sourceArguments(values, values.output),
        ...languageOptions(values.javacOptions),
        ...values.javadocOptions,
        ...values.sources,
      ]
      await runJavadoc(values.javadoc, args, ctx)
      return values.output
    },
  ),
  {
    inputs: ({ sources, classpath }) => [...sources, ...classpath.map(({ path }) => path)],
    outputs: ({ output }) => [output],
    outputKind: 'intermediate',
  },
)

async function runJavadoc(javadoc: JdkTool, args: readonly string[], ctx: Context): Promise<void> {
  const run = (all: readonly string[]): Promise<ExecResult> =>
    runJdkTool(javadoc, [argumentFile(all, ctx)], ctx, { allowFailure: true })
  let result = await run(args)
  // An app may well have no public class.
  if (result.stderr.includes('No public or protected classes')) result = await run([...args, '-package'])
  if (result.exitCode === 0) return
  throw new BuildError('javadoc failed.', { output: result.stderr, remedy: 'Correct the sources, or javadocOptions.' })
}

/** The options of javac that decide how sources are read, which javadoc needs too. */
function languageOptions(options: readonly string[]): string[] {
  const takesValue = /^(--release|--?source|-encoding|--add-(modules|exports|reads))$/
  return options.filter(
    (option, index) =>
      takesValue.test(option.replace(/=.*/, '')) ||
      takesValue.test(options[index - 1] ?? '') ||
      option === '--enable-preview',
  )
}

const nothing = from({}, (): MappingInput[] => [])
const apiMappings = from({ doc: doc.in(Compile) }, (values): MappingInput[] => [
  contentOf(values.doc, 'api', { docs: true, followSymlinks: true }),
])

const javadocIfOwnJar = dynamic(
  { appJar, compiledJarPath },
  (values) => (values.appJar === values.compiledJarPath ? apiMappings : nothing),
  { branches: [apiMappings] },
)

const javadocIfSources = dynamic(
  { javaSources },
  (values) => (values.javaSources.length > 0 ? javadocIfOwnJar : nothing),
  {
    branches: [javadocIfOwnJar],
  },
)

/** What `Docs` and `Src` hold for a JVM project, before the user's own files so that those replace it. */
export const companionSettings: Settings = [
  javadocOptions.set([]),
  doc.in(Compile).set(generateJavadoc),
  shortForm(doc, Compile),
  mappings.in(Docs).update({ api: javadocIfSources }, (own, { api }) => [...api, ...own]),
  mappings
    .in(Src)
    .update({ mainDirectory }, (own, values) => [
      ...SOURCE_FOLDERS.map((folder) => contentIfPresent(join(values.mainDirectory, folder))),
      ...own,
    ]),
]
