import { BuildError, didYouMean, type Problem } from '@lading/common'
import { type Definitions, labelOf, type Request, writtenPath } from './definitions.ts'
import type { Site } from './graph.ts'

export function undefinedKeyProblem(request: Request, definitions: Definitions): Problem {
  const { key } = request
  const scopes = new Set(definitions.all.filter((definition) => definition.key.id === key.id).map(writtenPath))
  const defined = definitions.listedKeys.map(({ name }) => name)
  const remedy =
    scopes.size > 0
      ? `It is defined as ${[...scopes].join(', ')}.`
      : `Add ${key.name}.set(...) to the settings, or add the plugin that defines it.`
  return { message: `${labelOf(request)} is not defined.`, remedy: didYouMean(key.name, defined) + remedy }
}

export function undefinedKeyError(request: Request, definitions: Definitions, asker: Site | undefined): BuildError {
  const problem = undefinedKeyProblem(request, definitions)
  if (!asker) return new BuildError([problem])
  const message = `${labelOf(asker.request)} needs ${labelOf(request)}, which is not defined.`
  return new BuildError([{ ...problem, message, at: definitions.placeOf(asker.definition) }])
}

/** `sites` go once round the cycle. */
export function cycleError(sites: readonly Site[], definitions: Definitions): BuildError {
  const labels = sites.map(({ request }) => labelOf(request)).filter((label, index, all) => label !== all[index - 1])
  const path = [...labels, labels[0]]
  const shown = path.length > 24 ? [...path.slice(0, 12), `(${path.length - 24} more)`, ...path.slice(-12)] : path
  const written = sites.filter(({ definition }) => definition.source !== 'plugin')
  const places = new Set(
    (written.length > 0 ? written : sites).slice(0, 12).map(({ definition }) => definitions.placeOf(definition)),
  )
  return new BuildError(`Keys depend on each other in a cycle: ${shown.join(' -> ')}`, {
    at: [...places].join(', '),
    remedy: 'Remove one of these dependencies. To build on the earlier value of the same key, use update().',
  })
}

export function noPreviousError({ request, definition }: Site, definitions: Definitions): BuildError {
  return new BuildError(`${labelOf(request)} has no earlier value to build on.`, {
    at: definitions.placeOf(definition),
    remedy: `Give it one with ${request.key.name}.set(...) on an earlier line, or add the plugin that defines it.`,
  })
}

export function taskInSettingError(site: Site, task: Request, definitions: Definitions): BuildError {
  return new BuildError(`The setting ${labelOf(site.request)} depends on the task ${task.key.name}.`, {
    at: definitions.placeOf(site.definition),
    remedy: 'A setting is computed once, before any task runs. Depend on settings only, or declare it with taskKey().',
  })
}
