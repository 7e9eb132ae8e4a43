import { type AnyKey, problemsOf } from '@lading/common'
import type { Build } from '../build.ts'
import { referenceOf } from '../declare/key.ts'
import { formatFrame, framesOf } from '../declare/position.ts'
import type { Failure } from '../errors.ts'
import { isUsers, writtenPath } from '../resolve/definitions.ts'
import type { GraphNode } from '../resolve/graph.ts'
import type { NodeRun } from './node-run.ts'

/** Places each problem of a node's error: at the line that threw, or at the lines that set the key it blames. */
export function explainFailure(error: unknown, { node, label }: NodeRun, build: Build): Failure[] {
  return problemsOf(error).map(({ message, remedy, output, at, key }) => {
    const places = at ? [at] : key ? placesThatSet(key, node, build) : placeOfThrow(error, node, build)
    return { label, message, remedy, output, places, cause: error }
  })
}

function placeOfThrow(error: unknown, node: GraphNode, build: Build): string[] {
  const frames = error instanceof Error ? framesOf(error) : []
  const thrownAt = frames.find(({ file }) => build.options.sources?.has(file))
  if (thrownAt) return [formatFrame(thrownAt, build.options.root)]
  return isUsers(node.site.definition) ? [build.definitions.placeOf(node.site.definition)] : []
}

/** A key left at its default is at fault through the keys that the default reads, so those are searched too. */
function placesThatSet(key: AnyKey, failed: GraphNode, build: Build): string[] {
  const { graph } = build.resolver
  const { id } = referenceOf(key).key
  const blamed = [...graph.reach([failed])].find(({ site }) => site.definition.key.id === id)
  if (!blamed) return []
  const written = [...new Set([...graph.reach([blamed])].map(({ site }) => site.definition))].filter(isUsers)
  const direct = written.filter((definition) => definition.key.id === id)
  return (direct.length > 0 ? direct : written)
    .slice(0, 3)
    .map((definition) => `${build.definitions.placeOf(definition)} (${writtenPath(definition)})`)
}
