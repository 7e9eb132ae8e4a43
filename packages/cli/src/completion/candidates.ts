import type { Build } from '@lading/engine'
import { OPTIONS } from '../command-line.ts'
import { COMMAND_WORDS, KEY_COMMANDS } from '../commands/plan.ts'

export const SHELLS = ['bash', 'zsh'] as const

/** Where the line is typed: at the system's prompt, or at that of `lading shell`. */
type Prompt = 'system' | 'lading'

const ONLY_ELSEWHERE: Readonly<Record<Prompt, readonly string[]>> = {
  system: ['reload', 'exit'],
  lading: ['shell', 'init', '--directory', '--completion', '--version'],
}

/** The options that take a value, by each of their spellings. */
const WITH_VALUE = new Map(
  Object.entries(OPTIONS)
    .filter(([, { type }]) => type === 'string')
    .flatMap(([name, option]) =>
      [`--${name}`, ...('short' in option ? [`-${option.short}`] : [])].map((flag) => [flag, name] as const),
    ),
)

/**
 * The ways to finish the last of the words. One that ends in `/` or `=` is not a whole word yet.
 * `getBuild` is called only when the answer depends on the build.
 */
export async function candidatesFor(
  words: readonly string[],
  prompt: Prompt,
  getBuild: () => Promise<Build | undefined>,
): Promise<string[]> {
  const [before, word = ''] = [words.slice(0, -1), words.at(-1)]
  if (before.includes('--')) return []
  const [joined = '', flag = before.at(-1) ?? ''] = /^(--\w+)=/.exec(word) ?? []
  const option = WITH_VALUE.get(flag)
  const all = async (): Promise<readonly string[]> => {
    if (option) return (await valuesOf(option, word.slice(joined.length), getBuild)).map((value) => joined + value)
    if (word.startsWith('-')) return Object.keys(OPTIONS).map((name) => `--${name}`)
    const build = await getBuild()
    return [...commandsAfter(before, build), ...(build ? keyPaths(word, build) : [])]
  }
  const fits = (candidate: string): boolean => candidate.startsWith(word) && !ONLY_ELSEWHERE[prompt].includes(candidate)
  return [...new Set(await all())].filter(fits).sort()
}

async function valuesOf(
  option: string,
  typed: string,
  getBuild: () => Promise<Build | undefined>,
): Promise<readonly string[]> {
  if (option === 'completion') return SHELLS
  const build = option === 'env' || option === 'set' ? await getBuild() : undefined
  if (!build) return []
  if (option === 'env') return Object.keys(build.definition.environments ?? {})
  return keyPaths(typed, build).map((path) => (path.endsWith('/') ? path : `${path}=`))
}

function commandsAfter(before: readonly string[], build: Build | undefined): string[] {
  const steps = before.filter((word, at) => !word.startsWith('-') && !WITH_VALUE.has(before[at - 1] ?? ''))
  const wantsKey = steps.includes('all') || KEY_COMMANDS.some((command) => command === steps.at(-1))
  return wantsKey ? [] : [...COMMAND_WORDS, ...Object.keys(build?.definition.aliases ?? {})]
}

/** Each next part of `[project/][Config/][task/]key`. */
function keyPaths(typed: string, build: Build): string[] {
  const scope = typed.slice(0, typed.lastIndexOf('/') + 1)
  const { all } = build.projects
  const named = all.filter(({ id }) => `${id}/` === scope)
  const projects = scope === '' && all.length > 1 ? all.map(({ id }) => id) : []
  const configs = (scope === '' ? all : named).flatMap((project) => project.configs.map(({ name }) => name))
  const keys = build.definitions.listedKeys.map(({ name }) => scope + name).filter((path) => path.startsWith(typed))
  return [
    ...[...projects, ...configs].map((name) => `${scope}${name}/`),
    ...(scope === '' ? keys : keys.filter((path) => isDefined(path, build))),
  ]
}

function isDefined(path: string, build: Build): boolean {
  try {
    build.select(path)
    return true
  } catch {
    return false
  }
}
