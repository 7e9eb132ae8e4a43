import { readdirSync, readFileSync } from 'node:fs'
import { basename, dirname, join } from 'node:path'
import { isFile, tryStat } from '@lading/common'
import { type Element, elementsAt, parseLeniently, textAt } from '../xml/index.ts'
import type { Licence } from './types.ts'

export interface Coordinates {
  readonly group: string
  readonly artifact: string
  readonly version: string
  readonly classifier?: string | undefined
}

export interface MavenIdentity extends Coordinates {
  readonly licences: readonly Licence[]
}

const MOST_PARENTS = 20

/** Where a repository on disk keeps the pom of these coordinates. */
export type PomFinder = (coordinates: Coordinates) => string | undefined

/** What its place in Maven's, Coursier's or Gradle's cache says of a jar, and how to find other poms there. */
export function identifyByPlace(jar: string): { identity: MavenIdentity; findPom: PomFinder } | undefined {
  const isGradle = basename(above(jar, 5)).startsWith('files-2')
  const folder = above(jar, isGradle ? 2 : 1)
  const [artifact, version] = [basename(dirname(folder)), basename(folder)]
  const stem = `${artifact}-${version}`
  // A downloaded snapshot has its time in place of the word.
  const name = basename(jar)
    .replace(/-\d{8}\.\d{6}-\d+/, '-SNAPSHOT')
    .replace(/\.\w+$/, '')
  // Gradle's module metadata may give a file any name.
  if (!isGradle && name !== stem && !name.startsWith(`${stem}-`)) return undefined
  const classifier = name.startsWith(`${stem}-`) ? name.slice(stem.length + 1) : undefined

  const pom = readPom(pomIn(folder, isGradle))
  const group = isGradle ? basename(above(folder, 2)) : (textAt(pom, 'groupId') ?? textAt(pom, 'parent/groupId'))
  if (!group || group.includes('$')) return undefined
  const groupPath = (id: string): string[] => (isGradle ? [id] : id.split('.'))
  const root = above(folder, 2 + groupPath(group).length)
  const findPom: PomFinder = (other) =>
    pomIn(join(root, ...groupPath(other.group), other.artifact, other.version), isGradle)
  return { identity: { group, artifact, version, classifier, licences: licencesOf(pom, findPom) }, findPom }
}

function above(path: string, levels: number): string {
  return levels === 0 ? path : above(dirname(path), levels - 1)
}

function pomIn(folder: string, isGradle: boolean): string | undefined {
  const list = (path: string): string[] =>
    tryStat(path)?.isDirectory()
      ? readdirSync(path)
          .sort()
          .map((name) => join(path, name))
      : []
  return (isGradle ? list(folder).flatMap(list) : list(folder)).findLast(
    (path) => path.endsWith('.pom') && isFile(path),
  )
}

export function readPom(file: string | undefined): Element {
  return file === undefined ? undefined : parseLeniently(new TextDecoder().decode(readFileSync(file)))
}

/** A pom with no licence has its parent's. */
export function licencesOf(start: Element, findPom: PomFinder | undefined): Licence[] {
  for (let pom = start, depth = 0; pom && depth < MOST_PARENTS; depth++) {
    const own = elementsAt(pom, 'licenses/license').flatMap((licence) => {
      const url = textAt(licence, 'url') ?? undefined
      const name = (textAt(licence, 'name') ?? url)?.replace(/\s+/g, ' ')
      return name && !name.includes('${') ? [{ name, url }] : []
    })
    const [group, artifact, version] = ['groupId', 'artifactId', 'version'].map((name) => textAt(pom, `parent/${name}`))
    if (own.length > 0 || !group || !artifact || !version) return own
    pom = readPom(findPom?.({ group, artifact, version }))
  }
  return []
}
