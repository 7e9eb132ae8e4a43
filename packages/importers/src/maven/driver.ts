import { join } from 'node:path'
import { type Context, readXmlText } from 'lading/plugin'
import {
  type BuildRequest,
  type Description,
  type Launch,
  type ModuleJars,
  runTool,
  textIfPresent,
} from '../build-tool/public.ts'
import { listArguments, readDependencyList } from './dependency-list.ts'
import { modulesOf } from './effective-pom.ts'
import { MAVEN } from './keys.ts'
import { isShaded, shadingStamp } from './shade.ts'
import { parentsOf, reactorOf } from './survey.ts'
import { parseRoot } from './xml.ts'

export { survey } from './survey.ts'

export const QUIETLY = ['--batch-mode', '--quiet']
const DESCRIBE_GOAL = 'org.apache.maven.plugins:maven-help-plugin:3.5.1:effective-pom'
/** The earliest time that Maven's archiver accepts. */
const FIRST_JAR_TIME = Date.UTC(1980, 0, 1, 0, 0, 2) / 1000

export async function describe(launch: Launch, ctx: Context): Promise<Description> {
  const file = join(ctx.scratchDirectory, 'effective-pom.xml')
  await runTool(
    MAVEN,
    launch,
    { args: [...QUIETLY, DESCRIBE_GOAL, `-Doutput=${file}`], purpose: 'read the build' },
    ctx,
  )
  // Maven writes it in the encoding that the pom declares.
  const effective = parseRoot(readXmlText(file, { literal: true }))
  const poms = reactorOf(launch.root)
  return { modules: modulesOf(effective, [...poms, ...parentsOf(poms)]), reads: [] }
}

export async function build({ launch, modules, wanted, timestamp }: BuildRequest, ctx: Context): Promise<ModuleJars[]> {
  const listOf = (group: string | null, name: string): string => join(ctx.scratchDirectory, `${group}+${name}.txt`)
  const ids = wanted.map(({ id }) => id)
  const args = [
    ...QUIETLY,
    ...(modules.length > 1 ? ['--projects', ids.join(','), '--also-make'] : []),
    '-DskipTests',
    // Otherwise Maven keeps an old jar after a change to the pom, or one that it built with other options.
    '-Dmaven.jar.forceCreation=true',
    // Its name in maven-jar-plugin 2, which is the default of Maven 3.8.
    '-Djar.forceCreation=true',
    ...timestampArguments(launch, timestamp),
    'package',
    // In the same run as `package`, or Maven would look for the sibling modules in a repository.
    ...listArguments(listOf('${project.groupId}', '${project.artifactId}')),
  ]
  const stamps = wanted.map(({ jar }) => shadingStamp(jar as string))
  await runTool(MAVEN, launch, { args, purpose: `build ${ids.join(' and ')}` }, ctx)
  return wanted.map((module, index) => {
    const jar = module.jar as string
    const shading = shadingStamp(jar) === stamps[index] ? undefined : module.shading
    const dependencies = readDependencyList(listOf(module.group, module.artifact), ctx).map(({ id, ...listed }) => ({
      ...listed,
      isBuilt: modules.some((other) => other.id === id),
      isShaded: shading !== undefined && isShaded(id, shading),
    }))
    return { jar, dependencies }
  })
}

/** Makes Maven's jars reproducible, unless the build sees to that itself. */
function timestampArguments({ root }: Launch, timestamp: number): string[] {
  const texts = [...reactorOf(root).map(({ text }) => text), textIfPresent(join(root, '.mvn', 'maven.config'))]
  if (texts.some((text) => text.includes('project.build.outputTimestamp'))) return []
  const time = new Date(Math.max(timestamp, FIRST_JAR_TIME) * 1000).toISOString().replace('.000', '')
  return [`-Dproject.build.outputTimestamp=${time}`]
}
