// Which declarations are Lading's own, and so when two declarations are one key.

import { hash } from 'node:crypto'
import type { Code } from '../cache/digest.ts'
import type { Plugin } from './build.ts'
import releasedKeys from './released-keys.json' with { type: 'json' }
import type { Config, KeyIdentity } from './scope.ts'

/** Each key of the first release, with a digest of the description that it had then. It never changes. */
const RELEASED_KEYS = new Map<string, string>(Object.entries(releasedKeys))
const RELEASED_CONFIGS = 'Universal Docs Src Compile Windows Linux Debian Rpm Docker JDKPackager'.split(' ')
/** In the first release their short forms held in every configuration, and builds depend on them from there. */
const WIDE_SHORT_FORMS =
  'debianExplodedPackage doc dockerImageSpec genChanges lintian publish publishLocal rpmLint wixFile'.split(' ')

/** No name has a slash, so no other id starts like this. */
const BUILT_IN = 'lading/'

type Declaration = { id: string; readonly name: string } | Config | Plugin | Code

const ladingsOwn = new WeakSet<object>()
let unclaimed: Declaration[] | undefined = []

/** Then a declaration needs no position and no digest, which saves a part of every start. */
export let isDeclaringBuiltIns = false

/** Says that all until `claimDeclarations` is Lading's own. */
export function beginBuiltIns(): void {
  isDeclaringBuiltIns = true
}

export function declared<D extends Declaration>(declaration: D): D {
  unclaimed?.push(declaration)
  return declaration
}

/**
 * Marks all that was declared so far as Lading's own. It is called once, before any build is read.
 * A built-in key is then known by its name alone, however it is described.
 */
export function claimDeclarations(): void {
  for (const declaration of unclaimed ?? []) {
    ladingsOwn.add(declaration)
    if ('id' in declaration) declaration.id = BUILT_IN + declaration.name
  }
  unclaimed = undefined
  isDeclaringBuiltIns = false
}

/**
 * A build's declarations are one key when they agree in name and description, so a new built-in key never captures one.
 * By that rule the first release let a build declare a built-in key again, and such a declaration still means it.
 */
export function keyIdOf(name: string, description: string): string {
  if (isDeclaringBuiltIns) return BUILT_IN + name
  const released = RELEASED_KEYS.get(name)
  const isReleased = released && hash('sha256', String(description)).startsWith(released)
  return isReleased ? BUILT_IN + name : `${name} ${description}`
}

/** Whether Lading made this very declaration. */
export function isLadingsOwn(declaration: KeyIdentity | Config | Plugin | Code): boolean {
  return ladingsOwn.has(declaration)
}

export function isBuiltInKey({ id }: KeyIdentity): boolean {
  return id.startsWith(BUILT_IN)
}

/** A built-in that came after the first release. A build may have had the name first, and then keeps it. */
export function isNewcomer(declaration: KeyIdentity | Config): boolean {
  const { name } = declaration
  return isLadingsOwn(declaration) && !('id' in declaration ? RELEASED_KEYS.has(name) : RELEASED_CONFIGS.includes(name))
}

export function hasWideShortForm(key: KeyIdentity): boolean {
  return isBuiltInKey(key) && WIDE_SHORT_FORMS.includes(key.name)
}
