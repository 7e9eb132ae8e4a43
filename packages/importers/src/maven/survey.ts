import { readdirSync, realpathSync } from 'node:fs'
import { homedir } from 'node:os'
import { dirname, join, resolve } from 'node:path'
import { type Element, elementsAt, parseLeniently, parseRoot, textAt, textsAt } from '@lading/formats/xml'
import { BuildError, isFile, readXmlText } from 'lading/plugin'
import { ancestry, below, gitState, type Launch, matchesIn, type Survey, textIfPresent } from '../build-tool/public.ts'

/** A pom as its author wrote it, with nothing inherited or interpolated. */
export interface Pom {
  readonly file: string
  readonly text: string
  readonly project: Element
}

const VARIABLES = ['MAVEN_ARGS', 'MAVEN_CONFIG', 'MAVEN_OPTS', 'MAVEN_HOME']
const VARIABLE_USE = /(?:\$\{|<name>\s*!?)env\.(\w+)/g

export function survey(base: string, args: readonly string[]): Survey {
  if (!isFile(join(base, 'pom.xml'))) {
    throw new BuildError(`MavenPlugin found no pom.xml in ${base}.`, {
      remedy: "Keep build.config.ts beside pom.xml, or give the project a base: project('app', { base: 'app' }).",
    })
  }
  const { root, poms } = outermostReactor(realpathSync(base))
  const settings = surveySettings(root, args)
  const repository = localRepository(root, args, settings.buildFiles)
  const all = [...poms, ...parentsOf(poms)]
  const texts = all.map(({ text }) => text)
  return {
    root,
    buildFiles: [
      ...all.map(({ file }) => file),
      ...all.flatMap((pom) => installedSnapshots(pom, repository)),
      ...settings.buildFiles,
      ...gitState(root, [...texts, textIfPresent(join(root, '.mvn', 'extensions.xml'))]),
    ],
    variables: [...settings.variables, ...matchesIn(texts, VARIABLE_USE)],
  }
}

/** What steers Maven in a directory, whatever the pom. */
export function surveySettings(root: string, args: readonly string[]): Survey {
  const top = configuredDirectory(root)
  const named = matchesIn([optionsText(top, args)], /^(?:-g?s|--(?:global-)?settings)[\n=]?(.+)$/gm)
  const settings = [...named.map((file) => resolve(root, file)), join(homedir(), '.m2', 'settings.xml')]
  return {
    root,
    buildFiles: [
      ...settings,
      join(homedir(), '.m2', 'toolchains.xml'),
      join(homedir(), '.mavenrc'),
      below(top, '.mvn/{*.config,*.xml,wrapper/*.properties}'),
    ],
    variables: [...VARIABLES, ...matchesIn(settings.map(textIfPresent), VARIABLE_USE)],
  }
}

/** The pom in `root` and those of its modules, at any depth and in any profile. */
export function reactorOf(root: string): Pom[] {
  return followPoms([join(root, 'pom.xml')], (pom) => {
    const lists = ['modules', 'subprojects'].flatMap((list) => [list, `profiles/profile/${list}`])
    const listed = lists.flatMap((list) => textsAt(pom.project, `${list}/*`))
    return [...listed, ...discoveredBy(pom)].map((module) => pomAt(dirname(pom.file), module))
  })
}

/** From model 4.1.0 on, an aggregator that lists no subprojects has every folder of its own with a pom. */
function discoveredBy({ file, project }: Pom): string[] {
  const version = textAt(project, 'modelVersion') ?? project?.attributes.xmlns?.split('/').at(-1) ?? '4.0.0'
  const hasList = ['modules/*', 'subprojects/*'].some((list) => elementsAt(project, list).length > 0)
  if (version === '4.0.0' || hasList || textAt(project, 'packaging') !== 'pom') return []
  return readdirSync(dirname(file))
    .filter((name) => isFile(join(dirname(file), name, 'pom.xml')))
    .sort()
}

/** The poms outside the list that its members inherit from on disk. */
export function parentsOf(poms: readonly Pom[]): Pom[] {
  const known = new Set(poms.map(({ file }) => file))
  const parentFiles = ({ file, project }: Pom): string[] =>
    elementsAt(project, 'parent')
      .map((parent) => elementsAt(parent, 'relativePath')[0]?.text.trim() ?? '..')
      .filter((path) => path !== '')
      .map((path) => pomAt(dirname(file), path))
      .filter((parent) => !known.has(parent))
  return followPoms(poms.flatMap(parentFiles), parentFiles)
}

/** A module is built from the top, so that Maven finds its siblings there and not in a repository. */
function outermostReactor(base: string): { root: string; poms: Pom[] } {
  for (const root of ancestry(base).slice(1).reverse()) {
    const poms = reactorOf(root)
    if (poms.some(({ file }) => dirname(file) === base)) return { root, poms }
  }
  return { root: base, poms: reactorOf(base) }
}

function followPoms(start: readonly string[], next: (pom: Pom) => string[], read = readPom): Pom[] {
  const files = new Set(start)
  const poms: Pom[] = []
  for (const file of files) {
    if (!isFile(file)) continue
    const pom = read(file)
    poms.push(pom)
    for (const other of next(pom)) files.add(other)
  }
  return poms
}

function readPom(file: string): Pom {
  try {
    const text = readXmlText(file, { literal: true })
    return { file, text, project: parseRoot(text) }
  } catch {
    // Maven explains a damaged pom better.
    return { file, text: '', project: undefined }
  }
}

/** Parses no more than `parent`, since a pom such as Spring Boot's takes a tenth of a second. */
function readParent(file: string): Pom {
  const text = textIfPresent(file)
  const parent = /<parent>[\s\S]*?<\/parent>/.exec(text.replace(/<!--[\s\S]*?-->/g, ''))?.[0] ?? ''
  return { file, text, project: parseLeniently(`<project>${parent}</project>`) }
}

function pomAt(directory: string, path: string): string {
  const place = resolve(directory, path.replaceAll('\\', '/'))
  return isFile(place) ? place : join(place, 'pom.xml')
}

/** Parents and imported BOMs that `mvn install` can replace. A release never changes. */
function installedSnapshots(pom: Pom, repository: string): string[] {
  const imports = elementsAt(pom.project, 'dependencyManagement/dependencies/dependency').filter(
    (dependency) => textAt(dependency, 'scope') === 'import',
  )
  return [...elementsAt(pom.project, 'parent'), ...imports]
    .map((element) => installedPom(element, pom, repository))
    .filter((file) => file.endsWith('-SNAPSHOT.pom'))
}

/** Where the local repository keeps the pom that an element of `pom` names. */
function installedPom(element: Element, { project }: Pom, repository: string): string {
  const [group = '', artifact = '', version = ''] = ['groupId', 'artifactId', 'version'].map((name) =>
    (textAt(element, name) ?? '').replace(
      /^\$\{([^}/]+)\}$/,
      (all, key) => textAt(project, `properties/${key}`) ?? all,
    ),
  )
  return join(repository, ...group.split('.'), artifact, version, `${artifact}-${version}.pom`)
}

/** The poms, all their parents and Maven's settings, as written. An effective pom lacks the profiles of the last two. */
export function inheritedTexts(poms: readonly Pom[], { root, args }: Launch): string[] {
  const settings = surveySettings(root, args).buildFiles
  const repository = localRepository(root, args, settings)
  const installedParents = (pom: Pom): string[] =>
    elementsAt(pom.project, 'parent').map((parent) => installedPom(parent, pom, repository))
  const onDisk = [...poms, ...parentsOf(poms)]
  const installed = followPoms(onDisk.flatMap(installedParents), installedParents, readParent)
  return [...[...onDisk, ...installed].map(({ text }) => text), ...settings.map(textIfPresent)]
}

function localRepository(root: string, args: readonly string[], settings: readonly string[]): string {
  const [chosen] = [
    ...matchesIn([optionsText(root, args)], /^-Dmaven\.repo\.local=(.+)$/gm),
    ...matchesIn(
      settings.map((file) => textIfPresent(file).replace(/<!--[\s\S]*?-->/g, '')),
      /<localRepository>\s*([^<]*[^<\s])/g,
    ),
  ]
  return chosen ? resolve(root, chosen.replace(/\$\{user\.home\}/, homedir())) : join(homedir(), '.m2', 'repository')
}

/** Maven's options from every place that they can stand, one word a line. */
function optionsText(root: string, args: readonly string[]): string {
  const { MAVEN_ARGS = '', MAVEN_OPTS = '' } = process.env
  const others = [MAVEN_ARGS, MAVEN_OPTS, textIfPresent(join(root, '.mvn', 'maven.config'))]
  return [...args, ...others.flatMap((text) => text.split(/\s+/))].join('\n')
}

/** The words that the user adds to Maven's command line, and the properties given to its JVM. */
export function optionsOf(root: string, args: readonly string[]): string[] {
  const top = configuredDirectory(root)
  const { MAVEN_ARGS = '', MAVEN_CONFIG = '', MAVEN_OPTS = '' } = process.env
  const wordsOf = (...texts: string[]): string[] =>
    texts.flatMap((text) => text.replace(/^#.*/gm, '').match(/\S+/g) ?? [])
  const forJvm = ancestry(root).map((directory) => textIfPresent(join(directory, '.mvn', 'jvm.config')))
  return [
    ...args,
    ...wordsOf(MAVEN_ARGS, textIfPresent(join(top, '.mvn', 'maven.config'))),
    // Maven's own container images set MAVEN_CONFIG to a directory.
    ...wordsOf(MAVEN_CONFIG, MAVEN_OPTS, ...forJvm).filter((word) => word.startsWith('-D')),
  ]
}

function configuredDirectory(root: string): string {
  return ancestry(root).find((directory) => isFile(join(directory, '.mvn', 'maven.config'))) ?? root
}
