import { BuildError } from '@lading/common'
import { type Build, type GraphNode, type Request, UsageError } from '@lading/engine'

export const LISTINGS = ['tasks', 'settings', 'projects', 'plugins'] as const
export const KEY_COMMANDS = ['show', 'inspect', 'tree'] as const
export const COMMAND_WORDS: readonly string[] = [
  ...LISTINGS,
  ...KEY_COMMANDS,
  'all',
  'shell',
  'init',
  'reload',
  'exit',
  'help',
]

export interface Target {
  readonly request: Request
  readonly node: GraphNode
}

export type Step =
  | { readonly kind: 'run' | 'show' | 'tree'; readonly targets: readonly Target[] }
  | { readonly kind: 'inspect'; readonly requests: readonly Request[] }
  | { readonly kind: (typeof LISTINGS)[number] }

/** Resolves every word before anything runs, so that a slip in the last one costs no time. */
export function planSteps(words: readonly string[], taskArgs: readonly string[], build: Build): Step[] {
  const steps = new Planner(build).plan(words, taskArgs, [])
  const takesArgs = steps.some(
    (step) => 'targets' in step && step.targets.some(({ request }) => request.key.kind === 'input'),
  )
  if (taskArgs.length > 0 && !takesArgs) {
    throw new UsageError(`Nothing here takes the words after --: ${taskArgs.join(' ')}`, {
      remedy: 'Only a task declared with inputKey() does.',
    })
  }
  return steps
}

class Planner {
  private readonly build: Build
  private readonly aliases: Map<string, string | readonly string[]>

  constructor(build: Build) {
    this.build = build
    this.aliases = new Map(Object.entries(build.definition.aliases ?? {}))
  }

  /** `expanding` is the chain of aliases that led to these words. */
  plan(words: readonly string[], args: readonly string[], expanding: readonly string[]): Step[] {
    const steps: Step[] = []
    const rest = [...words]
    for (let word = rest.shift(); word !== undefined; word = rest.shift()) {
      // Inside its own expansion a name means the key, so that `dist: ['clean', 'dist']` works.
      if (this.aliases.has(word) && expanding.at(-1) !== word) steps.push(...this.planAlias(word, args, expanding))
      else if (isOneOf(word, LISTINGS)) steps.push({ kind: word })
      else if (isOneOf(word, KEY_COMMANDS)) steps.push(this.planKeyCommand(word, rest.shift(), args))
      else if (word === 'all') steps.push(this.planAll(rest.splice(0), args))
      else steps.push({ kind: 'run', targets: this.targetsOf(this.select(word), args) })
    }
    return steps
  }

  private planAlias(name: string, args: readonly string[], expanding: readonly string[]): Step[] {
    if (expanding.includes(name)) {
      throw new BuildError(`Aliases refer to each other in a cycle: ${[...expanding, name].join(' -> ')}`, {
        remedy: 'Take one of them out of the other.',
      })
    }
    return [this.aliases.get(name) ?? []].flat().flatMap((command) => {
      const words = splitWords(command)
      const split = words.includes('--') ? words.indexOf('--') : words.length
      const option = words.slice(0, split).find((word) => word.startsWith('-'))
      if (option) {
        throw new BuildError(`The alias ${name} holds the option ${option}.`, {
          remedy: 'An alias lists commands. Give options on the command line.',
        })
      }
      return this.plan(words.slice(0, split), [...words.slice(split + 1), ...args], [...expanding, name])
    })
  }

  private planKeyCommand(kind: (typeof KEY_COMMANDS)[number], key: string | undefined, args: readonly string[]): Step {
    if (key === undefined)
      throw new UsageError(`${kind} needs a key.`, { remedy: `For example: lading ${kind} archiveName` })
    // These speak of one project, unless the key is defined only in those that it aggregates.
    const selected = this.build.select(key)
    const [first] = selected
    const requests = this.build.isOwn(key, first) ? [first] : selected
    return kind === 'inspect' ? { kind, requests } : { kind, targets: this.targetsOf(requests, args) }
  }

  private planAll(keys: readonly string[], args: readonly string[]): Step {
    const command = keys.find((key) => COMMAND_WORDS.includes(key) || this.aliases.has(key))
    if (keys.length === 0 || command) {
      throw new UsageError(
        command ? `all takes keys, and ${command} is a command or an alias.` : 'all needs some keys.',
        {
          remedy: 'For example: lading all Debian/packageBin Rpm/packageBin',
        },
      )
    }
    return {
      kind: 'run',
      targets: this.targetsOf(
        keys.flatMap((key) => this.select(key)),
        args,
      ),
    }
  }

  private select(word: string): Request[] {
    return this.build.select(word, [...this.aliases.keys(), ...COMMAND_WORDS])
  }

  private targetsOf(requests: readonly Request[], args: readonly string[]): Target[] {
    return requests.map((request) => ({
      request,
      node: this.build.resolver.resolve(request, request.key.kind === 'input' ? args : []),
    }))
  }
}

function isOneOf<T extends string>(word: string, known: readonly T[]): word is T {
  return (known as readonly string[]).includes(word)
}

/** Splits at spaces, except inside quotes. */
export function splitWords(line: string): string[] {
  const words = line.match(/(?:"[^"]*"|'[^']*'|[^\s"'])+|["']/g) ?? []
  if (words.some((word) => word === '"' || word === "'")) throw new UsageError(`A quote is not closed in: ${line}`)
  return words.map((word) => word.replace(/"([^"]*)"|'([^']*)'/g, '$1$2'))
}
