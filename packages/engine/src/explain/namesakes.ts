import type { Build } from '../build.ts'
import { isBuiltInKey, isLadingsOwn, isNewcomer } from '../declare/identity.ts'
import type { KeyInfo } from '../declare/key.ts'
import { formatFrame, userFrameOf } from '../declare/position.ts'
import { referencesOf } from '../declare/recipe.ts'

/** Warnings for declarations that look like one key and are two, or look like two and are one. */
export function confusableKeys(build: Build): string[] {
  const byName = new Map<string, KeyInfo[]>()
  for (const key of build.definitions.declarations) byName.set(key.name, [...(byName.get(key.name) ?? []), key])
  return [...byName.values()]
    .filter((keys) => keys.length > 1)
    .flatMap((keys) => {
      const builtIn = keys.find(isLadingsOwn)
      const own = keys.filter((key) => key !== builtIn)
      return [...(builtIn ? own.flatMap((key) => besideBuiltIn(key, builtIn, build)) : []), ...amongOwn(own, build)]
    })
}

function besideBuiltIn(key: KeyInfo, builtIn: KeyInfo, build: Build): string[] {
  const { name } = key
  const remedy = builtIn.options.hidden
    ? 'For a key of your own, choose another name.'
    : `Import ${name} from 'lading' if you mean that one, or give yours another name.`
  if (key.id === builtIn.id) {
    return [
      `${placeOf(key, build)}: this key is taken for Lading's own ${name}, since it repeats its description. ${remedy}`,
    ]
  }
  // A build cannot have meant a key that it never sees, or one that came after it.
  const isUsed = build.definitions.all.some((line) => line.source !== 'plugin' && line.key === builtIn)
  if (!isUsed && (builtIn.options.hidden || isNewcomer(builtIn))) return []
  return [
    `${placeOf(key, build)}: this key is not Lading's own ${name}. Lading's plugins do not read it, and on the ` +
      `command line it takes the name. ${remedy}`,
  ]
}

/** Two plugins may each have a `port` that they read. One that nothing reads was most likely meant to be the other. */
function amongOwn(declarations: readonly KeyInfo[], build: Build): string[] {
  const keys = [...new Map(declarations.filter((key) => !isBuiltInKey(key)).map((key) => [key.id, key])).values()]
  if (keys.length < 2) return []
  const read = new Set(build.definitions.all.flatMap(({ recipe }) => referencesOf(recipe).map(({ key }) => key.id)))
  const unread = keys.findLast(({ id }) => !read.has(id))
  const other = keys.find((key) => key !== unread)
  if (!unread || !other) return []
  return [
    `${placeOf(unread, build)}: this key is not the ${unread.name} of ${placeOf(other, build)}, whose description ` +
      'differs. Declare it once and import it, or rename one of them.',
  ]
}

function placeOf({ position }: KeyInfo, { options }: Build): string {
  const frame = userFrameOf(position)
  return frame ? formatFrame(frame, options.root) : 'a plugin'
}
