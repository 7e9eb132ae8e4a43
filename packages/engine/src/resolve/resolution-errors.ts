import { BuildError, didYouMean, type Problem } from '@lading/common'
import { lineage } from '../declare/scope.ts'
import { shortFormTarget } from '../declare/setting.ts'
import { type Definitions, labelOf, type Request, writtenPath } from './definitions.ts'
import type { Site } from './graph.ts'

export function undefinedKeyProblem(request: Request, definitions: Definitions): Problem {
  return { message: `${labelOf(request)} is not defined.`, remedy: whereToFind(request, definitions) }
}

function whereToFind(request: Request, definitions: Definitions): string {
  const { key, project, config } = request
  const lines = definitions.all.filter((line) => line.key.id === key.id && !shortFormTarget(line))
  const scopes = [...new Set(lines.filter(({ operation }) => operation !== 'update').map(writtenPath))].join(', ')
  if (config && hasShortForm(request, definitions)) {
    return `${config.name} has no such task. It is defined as ${scopes}: ask for it there.`
  }
  const plugin = definitions.catalogue.defining(key, [project], lineage(config))
  if (plugin)
    return `Add ${plugin} to the "plugins" of project ${project.id}.${scopes && ` It is defined as ${scopes}.`}`
  const hint = didYouMean(
    key.name,
    definitions.listedKeys.map(({ name }) => name),
  )
  if (scopes) return `${hint}It is defined as ${scopes}.`
  return `${hint}Add ${key.name}.set(...) to the settings, or add the plugin that defines it.`
}

function hasShortForm(request: Request, definitions: Definitions): boolean {
  return definitions.lookup({ ...request, config: null }).some(shortFormTarget)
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
  const { key, project, config } = request
  if (config && hasShortForm(request, definitions)) {
    // A line with no scope builds on the short form, and is not at fault.
    const at = definition.scope.config && definitions.placeOf(definition)
    return new BuildError([{ ...undefinedKeyProblem(request, definitions), at: at ?? undefined }])
  }
  const plugin = definitions.catalogue.defining(key, [project], lineage(config)) ?? 'the plugin that defines it'
  return new BuildError(`${labelOf(request)} has no earlier value to build on.`, {
    at: definitions.placeOf(definition),
    remedy: `Give it one with ${key.name}.set(...) on an earlier line, or add ${plugin}.`,
  })
}

export function taskInSettingError(site: Site, task: Request, definitions: Definitions): BuildError {
  return new BuildError(`The setting ${labelOf(site.request)} depends on the task ${task.key.name}.`, {
    at: definitions.placeOf(site.definition),
    remedy: 'A setting is computed once, before any task runs. Depend on settings only, or declare it with taskKey().',
  })
}
