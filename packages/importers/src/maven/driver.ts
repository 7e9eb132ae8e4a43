import { existsSync, readdirSync, rmdirSync, rmSync, writeFileSync } from 'node:fs'
import { basename, join } from 'node:path'
import { parseRoot } from '@lading/formats/xml'
import { type Context, isDirectory, isFile, readXmlText } from 'lading/plugin'
import {
  type BuildRequest,
  type Description,
  type Launch,
  type Module,
  type ModuleJars,
  textIfPresent,
  withNeeded,
} from '../build-tool/public.ts'
import { listArguments, readDependencyList } from './dependency-list.ts'
import { type MavenModule, modulesOf } from './effective-pom.ts'
import { printed, runMaven, workloadOf } from './jvm-options.ts'
import { isShaded, shadingStamp } from './shade.ts'
import { changeTimeOf, removeStaleFiles } from './stale-files.ts'
import { inheritedTexts, optionsOf, parentsOf, reactorOf } from './survey.ts'
import { userSteersTests } from './test-classes.ts'

export { survey } from './survey.ts'

export const QUIETLY = ['--batch-mode', '--quiet']
const DESCRIBE_GOAL = 'org.apache.maven.plugins:maven-help-plugin:3.5.1:effective-pom'
const NOT_FOR_RUNNING = /^original-|-(sources|javadoc|tests|test-sources|classes)\.jar$/
/** Signs that a build serves its Javadoc, or has a module depend on it. */
const PACKAGES_JAVADOC =
  /<(directory|source)>[^<]*apidocs|<classifier>javadoc<|<(reportO|o)utputDirectory>[^<]*(classes|build\.outputDirectory)[^<]*(api|java)docs?/
/** The earliest time that Maven's archiver accepts. */
const FIRST_JAR_TIME = Date.UTC(1980, 0, 1, 0, 0, 2) / 1000

export async function describe(launch: Launch, ctx: Context): Promise<Description> {
  const file = join(ctx.scratchDirectory, 'effective-pom.xml')
  const args = [...QUIETLY, DESCRIBE_GOAL, `-Doutput=${file}`]
  await runMaven(launch, { args, purpose: 'read the build', workload: 'light' }, ctx)
  // Maven writes it in the encoding that the pom declares.
  const effective = parseRoot(readXmlText(file, { literal: true }))
  const poms = reactorOf(launch.root)
  return { modules: modulesOf(effective, [...poms, ...parentsOf(poms)]), reads: [] }
}

export async function build(request: BuildRequest, ctx: Context): Promise<ModuleJars[]> {
  const { launch, modules, wanted, timestamp, follows = false } = request
  const ids = wanted.map(({ id }) => id)
  const reactor = reactorOf(launch.root)
  const poms = reactor.map(({ text }) => text)
  const involved: MavenModule[] = [...new Set(wanted.flatMap((module) => withNeeded(modules, module)))]
  const compilesTests =
    !involved.every(({ canSkipTests }) => canSkipTests) ||
    userSteersTests(optionsOf(launch.root, launch.args), inheritedTexts(reactor, launch))
  // Each module writes it below its own directory. A name with ${...} in it would not get past the script of Maven 4.
  const list = join('target', `lading-dependencies-${process.pid}.txt`)
  const args = [
    ...QUIETLY,
    ...(modules.length > 1 ? ['--projects', ids.join(','), '--also-make'] : []),
    '-DskipTests',
    ...(compilesTests ? [] : ['-Dmaven.test.skip=true']),
    ...(poms.some((text) => PACKAGES_JAVADOC.test(text)) ? [] : ['-Dmaven.javadoc.skip=true', '-Ddokka.skip=true']),
    // Otherwise Maven keeps an old jar after a change to the pom, or one that it built with other options.
    '-Dmaven.jar.forceCreation=true',
    // Its name in maven-jar-plugin 2, which is the default of Maven 3.8.
    '-Djar.forceCreation=true',
    ...timestampArguments(launch, poms, timestamp),
    'package',
    // In the same run as `package`, or Maven would look for the sibling modules in a repository.
    ...listArguments(list),
  ]
  const isRebuild = wanted.some(({ jar }) => isFile(jar as string))
  const notes = involved.map((module) => removeStaleFiles(module, [poms, launch], follows, ctx))
  const before = wanted.map((module) => ({ shading: shadingStamp(module.jar as string), jars: otherJarsOf(module) }))
  const missing = modules.map(({ directory }) => join(directory, 'target')).filter((folder) => !existsSync(folder))
  try {
    const job = { args, purpose: `build ${ids.join(' and ')}`, workload: workloadOf(involved), isRebuild }
    const run = (): Promise<void> => runMaven(launch, job, ctx)
    await run().catch((error) => withEmptyDescriptor(run, error, wanted, ctx))
    for (const note of notes) note()
    return wanted.map((module, index) => {
      const jar = module.jar as string
      const listed = readDependencyList(join(module.directory, list), ctx)
      const { shading } = module
      const shaded = listed.filter(({ id }) => shading !== undefined && isShaded(id, shading)).map(({ path }) => path)
      const isReplaced = shadingStamp(jar) !== before[index]?.shading
      const others = [...otherJarsOf(module)]
        .filter(([path, stamp]) => before[index]?.jars.get(path) !== stamp)
        .map(([path]) => ({ path, merged: path.endsWith('-with-dependencies.jar') ? [] : shaded }))
      const dependencies = listed.map(({ id, ...each }) => ({
        ...each,
        isBuilt: modules.some((other) => other.id === id),
        isShaded: isReplaced && shaded.includes(each.path),
      }))
      return { jar, dependencies, others }
    })
  } finally {
    for (const { directory } of modules) rmSync(join(directory, list), { force: true })
    for (const folder of missing) if (existsSync(folder) && readdirSync(folder).length === 0) rmdirSync(folder)
  }
}

/**
 * The war plugin demands a web.xml of an app without the servlet API, which `spring-boot:run` and Spring Boot's launcher
 * start without one. No option turns that off, but it takes one from the folder in which it gathers the war.
 */
async function withEmptyDescriptor(
  run: () => Promise<void>,
  error: unknown,
  wanted: readonly Module[],
  ctx: Context,
): Promise<void> {
  const war = wanted.find(({ kind }) => kind === 'war')
  const folder = join(war?.jar?.replace(/\.war$/, '') ?? '', 'WEB-INF')
  const file = join(folder, 'web.xml')
  const isDemanded = printed(error, /webxml attribute is required/)
  if (!war || !isDemanded || !existsSync(folder) || existsSync(file)) throw error
  ctx.log.info(`${war.id} has no web.xml, which Maven demands of it, so it gets an empty one.`)
  writeFileSync(file, '<web-app/>\n')
  await run().finally(() => rmSync(file, { force: true }))
}

/** The jars and wars beside the module's own, and those that its plugins are told to write, each with its change time. */
function otherJarsOf({ jar, output }: Module): Map<string, number | undefined> {
  const places = output ? [output.directory, ...(output.otherJars ?? [])] : []
  const files = places.flatMap((place) =>
    isDirectory(place)
      ? readdirSync(place)
          .sort()
          .map((name) => join(place, name))
      : [place],
  )
  const archives = files.filter(
    (file) => /\.[jw]ar$/.test(file) && file !== jar && !NOT_FOR_RUNNING.test(basename(file)) && isFile(file),
  )
  return new Map(archives.map((file) => [file, changeTimeOf(file)]))
}

/** Makes Maven's jars reproducible, unless the build sees to that itself. */
function timestampArguments({ root }: Launch, poms: readonly string[], timestamp: number): string[] {
  const texts = [...poms, textIfPresent(join(root, '.mvn', 'maven.config'))]
  if (texts.some((text) => text.includes('project.build.outputTimestamp'))) return []
  const time = new Date(Math.max(timestamp, FIRST_JAR_TIME) * 1000).toISOString().replace('.000', '')
  return [`-Dproject.build.outputTimestamp=${time}`]
}
