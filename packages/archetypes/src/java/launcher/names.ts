import { BuildError } from 'lading/plugin'
import { executableScriptNames } from './keys.ts'

export interface ScriptName {
  readonly name: string
  readonly mainClass: string
}

export interface NamingInput {
  /** The main script, which keeps its name whatever else wants it. */
  readonly main: ScriptName | null
  readonly discovered: readonly string[]
  readonly chosen: Readonly<Record<string, string | null>>
}

/** Capitals before a capitalized word, a word, or a number. Letters without case count as lower case. */
const wordPattern = (): RegExp => /\p{Lu}+(?![\p{Ll}\p{M}])|\p{Lu}?[\p{Ll}\p{Lo}\p{Lm}\p{Lt}\p{M}]+|\p{N}+/gu
/** Windows keeps the first four for devices. With `bin` on PATH, every script would take the last for Java, and loop. */
const RESERVED = ['con', 'prn', 'aux', 'nul', 'java']

/** The scripts beside the main one. No two get the same name, even on a case-insensitive disk. */
export function nameScripts({ main, discovered, chosen }: NamingInput, warn: (message: string) => void): ScriptName[] {
  const fixed = Object.entries(chosen)
    .flatMap(([mainClass, name]) => (name === null ? [] : [{ name, mainClass }]))
    .filter(({ name, mainClass }) => name !== main?.name || mainClass !== main.mainClass)
  const owners = new Map<string, string>()
  for (const script of main ? [main, ...fixed] : fixed) claim(script, owners)

  const classes = [...new Set(discovered)].filter((name) => !Object.hasOwn(chosen, name) && name !== main?.mainClass)
  const uses = new Map<string, number>([...owners.keys(), ...RESERVED].map((name) => [name, 1]))
  for (const name of classes.map(simpleName)) uses.set(name, (uses.get(name) ?? 0) + 1)

  const derived = classes.sort().map((mainClass) => {
    const wanted = uses.get(simpleName(mainClass)) === 1 ? simpleName(mainClass) : qualifiedName(mainClass)
    return { mainClass, wanted: RESERVED.includes(wanted) ? `${wanted}-main` : wanted }
  })
  const wantedNames = new Set(derived.map(({ wanted }) => wanted))
  const scripts = derived.map(({ mainClass, wanted }) => {
    let name = wanted
    for (let number = 2; owners.has(name) || (name !== wanted && wantedNames.has(name)); number++)
      name = `${wanted}-${number}`
    if (name !== wanted) {
      warn(
        `${owners.get(wanted)} and ${mainClass} would both have the script ${wanted}, so that of ${mainClass} is ${name}. ` +
          'Choose their names with executableScriptNames.',
      )
    }
    owners.set(name, mainClass)
    return { name, mainClass }
  })
  return [...fixed, ...scripts]
}

function claim({ name, mainClass }: ScriptName, owners: Map<string, string>): void {
  // The sh script x.bat would replace the bat script of x.
  const stem = name.toLowerCase().replace(/\.bat$/, '')
  const owner = owners.get(stem)
  if (owner !== undefined) {
    throw new BuildError(`${owner} and ${mainClass} would both have the script ${name}.`, {
      key: executableScriptNames,
      remedy: 'Give one of them another name, or null for no script.',
    })
  }
  owners.set(stem, mainClass)
}

function simpleName(className: string): string {
  return dashed(className.slice(className.lastIndexOf('.') + 1))
}

function qualifiedName(className: string): string {
  return className.split('.').map(dashed).join('_')
}

function dashed(identifier: string): string {
  return identifier.match(wordPattern())?.join('-').toLowerCase() ?? 'main'
}
