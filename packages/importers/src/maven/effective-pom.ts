import { basename, dirname, join, resolve } from 'node:path'
import { type Element, elementsAt, textAt, textsAt } from '@lading/formats/xml'
import { isWithin, type Problem } from 'lading/plugin'
import { below, conventionalSources, type Module, type Output, type Run } from '../build-tool/public.ts'
import { namedRunOf, runsOf } from './runs.ts'
import { shadingOf } from './shade.ts'
import type { Pom } from './survey.ts'
import { canSkipTests, packagedTestSources, shortName } from './test-classes.ts'

export interface MavenModule extends Module {
  /** Whether `package` makes the same of it when its tests are not compiled. */
  readonly canSkipTests?: boolean
  /** The short names of the plugins that take part in its build. */
  readonly plugins?: readonly string[]
}

const JAR_PACKAGINGS = ['jar', 'bundle', 'ejb', 'takari-jar', 'quarkus']
const MAIN_CLASS_PROPERTIES = ['start-class', 'exec.mainClass', 'mainClass', 'main.class']
/** Where the jar, assembly, shade, Spring Boot and exec plugins name a main class. */
const MAIN_CLASS_PATHS = [
  'archive/manifest/mainClass',
  'transformers/transformer/mainClass',
  'mainClass',
  'archive/manifestEntries/Main-Class',
  'transformers/transformer/manifestEntries/Main-Class',
]
/** Plugins that keep no note of their own about what they have put among the classes. */
const WITHOUT_MEMORY =
  `apache-rat assembly build-helper bundle central-publishing checkstyle clean compiler cyclonedx deploy
  enforcer failsafe flatten git-commit-id gpg install jacoco jandex jar javadoc javafx jib kotlin license native
  nexus-staging pmd quarkus release resources shade site source spotbugs spotless spring-boot spring-javaformat surefire
  toolchains versions war`.split(/\s+/)
/** Options of the dependency plugin that a pom can fix for every goal, and that would change what `list` writes. */
const LIST_OPTIONS =
  /^(?:(?:in|ex)clude(?:Scope|Types|Classifiers|GroupIds|ArtifactIds|Transitive|Reactor|Parents)|outputFile|sort|skip|classifier|type)$/
const LICENSES: readonly (readonly [RegExp, string])[] = [
  [/apache.*\b2(\.0)?\b/i, 'Apache-2.0'],
  [/^(the )?MIT\b(?!-)/i, 'MIT'],
  [/^eclipse public licen[sc]e.*\b2\.0\b/i, 'EPL-2.0'],
]

/** The modules in what `help:effective-pom` wrote. `written` holds the poms on disk, parents included. */
export function modulesOf(effective: Element, written: readonly Pom[]): MavenModule[] {
  const projects = effective?.name === 'project' ? [effective] : elementsAt(effective, 'project')
  const ids = new Set(projects.map(idOf))
  // A parent from a repository, such as Spring Boot's, passes on a description, address and licence that are its own.
  const declared = (project: Element, path: string): string | null =>
    written.some((pom) => textAt(pom.project, path) !== null) ? textAt(project, path) : null

  return projects.map((project) => {
    const name = textAt(project, 'artifactId') ?? ''
    const directory = directoryOf(project, written)
    const runs = runsOf(project, (artifact) => pluginOf(project, artifact))
    const mainClass = mainClassOf(project, runs)
    const kind = kindOf(project)
    const plugins = elementsAt(project, 'build/plugins/plugin').filter(takesPart).map(shortName)
    return {
      id: idOf(project),
      aliases: [name, `:${name}`],
      directory,
      group: textAt(project, 'groupId'),
      artifact: name,
      name,
      version: textAt(project, 'version'),
      description: declared(project, 'description')?.replace(/[ \t]*\n[ \t]*/g, '\n') ?? null,
      homepage: homepageOf(declared(project, 'url'), written),
      license: spdxOf(declared(project, 'licenses/license/name')),
      mainClass,
      jar: jarOf(project, directory),
      isApplication: mainClass !== null || kind === 'quarkus' || hasSpringBoot(project),
      needs: neededBy(project).filter((id) => ids.has(id)),
      sources: [...packagedTestSources(project, directory, projects), ...sourcesOf(project, directory)],
      obstacle: obstacleOf(project),
      shading: shadingOf(pluginOf(project, 'maven-shade-plugin')),
      kind,
      runs: [...runs, ...namedRunOf(pluginOf(project, 'exec-maven-plugin'))],
      output: outputOf(project, directory, plugins),
      plugins,
      canSkipTests: canSkipTests(project, projects),
    }
  })
}

function hasSpringBoot(project: Element): boolean {
  return pluginOf(project, 'spring-boot-maven-plugin') !== undefined
}

function kindOf(project: Element): Module['kind'] {
  const packaging = textAt(project, 'packaging')
  if (packaging === 'war' || packaging === 'quarkus') return packaging
  // A library may have the plugin too, for its other goals, or from a parent that it shares with the app.
  const quarkus = pluginOf(project, 'quarkus-maven-plugin')
  const isSkipped =
    textAt(quarkus, 'configuration/skip') === 'true' || textAt(project, 'properties/quarkus.build.skip') === 'true'
  const builds = textsAt(quarkus, 'executions/execution/goals/goal').includes('build')
  return builds && !isSkipped && packaging !== 'pom' ? 'quarkus' : undefined
}

/** Whether a plugin runs in the build and may write among the classes. The exec plugin's goals have no phase of their own. */
function takesPart(plugin: Element): boolean {
  const isExec = textAt(plugin, 'artifactId') === 'exec-maven-plugin'
  return elementsAt(plugin, 'executions/execution').some((execution) => {
    const goals = textsAt(execution, 'goals/goal')
    const isIdle = isExec && textAt(execution, 'phase') === null
    return (
      !isIdle && !(goals.length > 0 && goals.every((goal) => /^(copy-dependencies|analyze.*|properties)$/.test(goal)))
    )
  })
}

function outputOf(project: Element, directory: string, plugins: readonly string[]): Output {
  const at = (path: string): string => resolve(directory, path)
  const output = at(textAt(project, 'build/directory') ?? 'target')
  const options = (artifact: string, name: string): string[] =>
    configurationsOf(pluginOf(project, artifact)).flatMap((configuration) => textsAt(configuration, name))
  return {
    directory: output,
    classes: [at(textAt(project, 'build/outputDirectory') ?? join(output, 'classes'))],
    resources: elementsAt(project, 'build/resources/resource').map((resource) => ({
      from: at(textAt(resource, 'directory') ?? '.'),
      to: textAt(resource, 'targetPath') ?? '.',
    })),
    isDisposable: plugins.every((name) => WITHOUT_MEMORY.includes(name)),
    otherJars: [
      ...options('maven-shade-plugin', 'outputFile'),
      ...['maven-shade-plugin', 'maven-assembly-plugin', 'spring-boot-maven-plugin'].flatMap((plugin) =>
        options(plugin, 'outputDirectory'),
      ),
    ].map(at),
  }
}

function pluginOf(project: Element, artifact: string, list = 'build/plugins/plugin'): Element {
  return elementsAt(project, list).find((plugin) => textAt(plugin, 'artifactId') === artifact)
}

function idOf(element: Element): string {
  return `${textAt(element, 'groupId')}:${textAt(element, 'artifactId')}`
}

/** The effective pom does not say where a module lies, so this looks for the pom that it came from. */
function directoryOf(project: Element, written: readonly Pom[]): string {
  const output = textAt(project, 'build/directory') ?? ''
  const namesakes = written.filter((pom) => textAt(pom.project, 'artifactId') === textAt(project, 'artifactId'))
  const directories = namesakes.map(({ file }) => dirname(file)).sort((a, b) => b.length - a.length)
  return directories.find((directory) => isWithin(output, directory)) ?? directories[0] ?? dirname(output)
}

function configurationsOf(plugin: Element): Element[] {
  return [...elementsAt(plugin, 'configuration'), ...elementsAt(plugin, 'executions/execution/configuration')]
}

function mainClassOf(project: Element, runs: readonly Run[]): string | null {
  // An execution of the exec plugin is a step of the build, such as a code generator.
  const configurations = elementsAt(project, 'build/plugins/plugin').flatMap((plugin) =>
    textAt(plugin, 'artifactId') === 'exec-maven-plugin'
      ? elementsAt(plugin, 'configuration')
      : configurationsOf(plugin),
  )
  const named = [
    ...MAIN_CLASS_PATHS.flatMap((path) => configurations.flatMap((configuration) => textsAt(configuration, path))),
    ...MAIN_CLASS_PROPERTIES.flatMap((property) => textsAt(project, `properties/${property}`)),
    ...runs.flatMap(({ mainClass }) => mainClass ?? []),
  ]
  // JavaFX's plugin writes `module/class`.
  return named.map((name) => basename(name)).find((name) => !name.includes('${')) ?? null
}

function jarOf(project: Element, directory: string): string | null {
  const packaging = textAt(project, 'packaging') ?? 'jar'
  const type = packaging === 'war' && hasSpringBoot(project) ? 'war' : 'jar'
  if (type === 'jar' && !JAR_PACKAGINGS.includes(packaging)) return null
  const plugin = pluginOf(project, `maven-${type}-plugin`)
  const execution = elementsAt(plugin, 'executions/execution').find((each) => textAt(each, 'id') === `default-${type}`)
  const option = (name: string): string | null =>
    textAt(execution, `configuration/${name}`) ?? textAt(plugin, `configuration/${name}`)
  const name = [
    option('finalName') ?? option('warName') ?? textAt(project, 'build/finalName'),
    option('classifier'),
  ].filter(Boolean)
  return resolve(
    directory,
    option('outputDirectory') ?? textAt(project, 'build/directory') ?? '',
    `${name.join('-')}.${type}`,
  )
}

function neededBy(project: Element): string[] {
  const paths = ['dependencies/dependency', 'build/plugins/plugin', 'build/plugins/plugin/dependencies/dependency']
  const processors = elementsAt(pluginOf(project, 'maven-compiler-plugin'), 'configuration/annotationProcessorPaths/*')
  return [...paths.flatMap((path) => elementsAt(project, path)), ...processors].map(idOf)
}

function sourcesOf(project: Element, directory: string): string[] {
  const added = configurationsOf(pluginOf(project, 'build-helper-maven-plugin'))
  const kotlin = configurationsOf(pluginOf(project, 'kotlin-maven-plugin'))
  const folders = [
    ...textsAt(project, 'build/sourceDirectory'),
    ...elementsAt(project, 'build/sources/source').flatMap((source) =>
      textAt(source, 'scope') === 'test' ? [] : textsAt(source, 'directory'),
    ),
    ...textsAt(project, 'build/filters/filter'),
    ...added.flatMap((configuration) => textsAt(configuration, 'sources/*')),
    ...kotlin.flatMap((configuration) => textsAt(configuration, 'sourceDirs/*')),
  ].map((path) => ({ path, includes: [] as string[] }))
  const resources = [
    ...elementsAt(project, 'build/resources/resource'),
    ...added.flatMap((configuration) => elementsAt(configuration, 'resources/*')),
  ].map((resource) => ({ path: textAt(resource, 'directory') ?? '.', includes: textsAt(resource, 'includes/include') }))

  const output = textAt(project, 'build/directory') ?? join(directory, 'target')
  const declared = [...folders, ...resources].flatMap(({ path, includes }) => {
    const folder = resolve(directory, path)
    if (isWithin(folder, output) || isWithin(folder, join(directory, 'src', 'test'))) return []
    // A folder that holds the build's own output, as `.` does for the sake of a LICENSE, cannot count as a whole.
    if (!isWithin(output, folder)) return [folder]
    return (includes.length > 0 ? includes : ['**']).map((pattern) => below(folder, pattern))
  })
  const generated = [`!${below(output, '**')}`, `!${below(join(directory, 'target'), '**')}`, '!**/.git/**']
  return [...conventionalSources(directory), ...declared, ...generated]
}

/** What a pom says about a plugin beats the command line, so Lading would get part of the classpath and not know. */
function obstacleOf(project: Element): Problem | undefined {
  const fixed = ['build/plugins/plugin', 'build/pluginManagement/plugins/plugin']
    .flatMap((list) => elementsAt(pluginOf(project, 'maven-dependency-plugin', list), 'configuration/*'))
    .find(({ name, text }) => LIST_OPTIONS.test(name) && !/^(false|runtime|)$/.test(text.trim()))
  if (!fixed) return undefined
  return {
    message: `${idOf(project)} sets <${fixed.name}> for every goal of maven-dependency-plugin, which changes the classpath that it lists.`,
    remedy: 'Move that <configuration> into the <execution> that needs it.',
  }
}

/** Maven adds the module's name to an address that it inherits, which seldom names a page. */
function homepageOf(url: string | null, written: readonly Pom[]): string | null {
  const declared = written.flatMap(({ project }) => textsAt(project, 'url'))
  if (url === null || declared.includes(url)) return url
  return declared.find((parent) => url.startsWith(parent)) ?? url
}

function spdxOf(name: string | null): string | null {
  if (name === null) return null
  return LICENSES.find(([pattern]) => pattern.test(name))?.[1] ?? name.replace(/\s+/g, ' ')
}
