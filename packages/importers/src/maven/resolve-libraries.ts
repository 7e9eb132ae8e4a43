import { createHash } from 'node:crypto'
import { mkdirSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import type { Context } from 'lading/plugin'
import {
  type Launch,
  type LaunchChoices,
  launchOf,
  type NamedJar,
  readLibraries,
  shareRun,
} from '../build-tool/public.ts'
import { listArguments, readDependencyList } from './dependency-list.ts'
import { QUIETLY } from './driver.ts'
import { runMaven } from './jvm-options.ts'
import { MAVEN } from './keys.ts'
import type { LibraryDependency } from './libraries.ts'
import { surveySettings } from './survey.ts'

export interface LibraryJob {
  readonly libraries: readonly LibraryDependency[]
  readonly launch: Launch
  /** Inside the project, so that Maven finds the project's `.mvn` above it. */
  readonly folder: string
}

export function libraryLaunch(choices: LaunchChoices): Launch {
  return launchOf(MAVEN, surveySettings(choices.baseDirectory, choices.args), choices)
}

export function folderName(libraries: readonly LibraryDependency[]): string {
  return createHash('sha256').update(JSON.stringify(libraries)).digest('hex').slice(0, 12)
}

export async function resolveLibraries({ libraries, launch, folder }: LibraryJob, ctx: Context): Promise<NamedJar[]> {
  const pom = join(folder, 'pom.xml')
  const list = join(ctx.scratchDirectory, 'libraries.txt')
  mkdirSync(folder, { recursive: true })
  writeFileSync(pom, pomFor(libraries))
  const job = {
    args: [...QUIETLY, '--file', pom, ...listArguments(list)],
    purpose: 'resolve libraryDependencies',
    workload: 'light' as const,
    remedy: "Check the coordinates. Repositories, mirrors and passwords come from Maven's settings.xml.",
  }
  // Maven 3 does not lock its local repository, so the projects of a build take turns.
  await shareRun({ root: 'libraries', job: folder, wish: null }, async () => [await runMaven(launch, job, ctx)])
  const jars = readDependencyList(list, ctx).map(({ path, name }) => ({ path, name }))
  await readLibraries(jars, ctx)
  return jars
}

/** The key's schema allows no character that XML or Maven would take for markup. */
function pomFor(libraries: readonly LibraryDependency[]): string {
  const byArtifact = new Map<string, string>()
  for (const library of libraries) {
    const { coordinates, exclude } = typeof library === 'string' ? { coordinates: library, exclude: [] } : library
    const [name = '', type] = coordinates.split('@')
    const [groupId, artifactId, version, classifier] = name.split(':')
    const exclusions = exclude.map((pair) => {
      const [group, artifact] = pair.split(':')
      return elements({ exclusion: elements({ groupId: group, artifactId: artifact }) })
    })
    const dependency = elements({ groupId, artifactId, version, classifier, type, exclusions: exclusions.join('') })
    // A later version replaces an earlier one in its place, which is how an environment swaps it.
    byArtifact.set([groupId, artifactId, classifier, type].join(':'), elements({ dependency }))
  }
  const dependencies = `\n${[...byArtifact.values()].join('\n')}\n`
  const own = { modelVersion: '4.0.0', groupId: 'lading', artifactId: 'libraries', version: '0', packaging: 'pom' }
  return `<project xmlns="http://maven.apache.org/POM/4.0.0">${elements({ ...own, dependencies })}</project>\n`
}

function elements(contents: Readonly<Record<string, string | undefined>>): string {
  return Object.entries(contents)
    .map(([name, content]) => (content ? `<${name}>${content}</${name}>` : ''))
    .join('')
}
