import type { Build } from '@lading/engine'
import { COMMAND_WORDS } from './plan.ts'

/** For readline: the ways to finish the last word of the line, and that word. */
export function complete(line: string, build: Build | undefined): [string[], string] {
  const word = /\S*$/.exec(line)?.[0] ?? ''
  const scope = word.slice(0, word.lastIndexOf('/') + 1)
  const projects = build?.projects.all ?? []
  const names = [
    ...(scope === '' ? [...COMMAND_WORDS, ...Object.keys(build?.definition.aliases ?? {})] : []),
    ...(scope === '' ? projects.map(({ id }) => `${id}/`) : []),
    ...projects
      .flatMap(({ configs }) => configs.map(({ name }) => `${name}/`))
      .filter((config) => !scope.includes(config)),
    ...(build?.definitions.listedKeys.map(({ name }) => name) ?? []),
  ]
  return [
    [...new Set(names)]
      .map((name) => scope + name)
      .filter((candidate) => candidate.startsWith(word))
      .sort(),
    word,
  ]
}
