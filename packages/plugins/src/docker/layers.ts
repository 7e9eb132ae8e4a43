import { inspect } from 'node:util'
import type { LayerContents } from '@lading/formats/oci'
import { BuildError, type Entry } from 'lading/plugin'
import { dockerGroupLayers, type LayerGrouping, type LayerName } from './keys.ts'

const LAYER_NAMES: readonly LayerName[] = ['runtime', 'dependencies', 'app', 'configuration']

export interface Account {
  readonly uid: number
  readonly gid: number
}

/** Entries without a layer are only the parents of others, and each layer gets those anew. */
export function groupIntoLayers(entries: readonly Entry[], grouping: LayerGrouping, account: Account): LayerContents[] {
  const groups = new Map<number, Entry[]>()
  for (const entry of entries) {
    if (entry.layer === undefined) continue
    const position = positionOf(`/${entry.path}`, entry.layer, grouping)
    const group = groups.get(position) ?? []
    if (group.length === 0) groups.set(position, group)
    group.push(withIds(entry, account))
  }
  return [...groups]
    .sort(([a], [b]) => a - b)
    .map(([position, group]) => ({ name: LAYER_NAMES[position - 1] ?? `layer-${position}`, entries: group }))
}

/** Nearly all are root's, and stay as they are: a copy of each would take a tenth of the build's memory. */
function withIds(entry: Entry, { uid, gid }: Account): Entry {
  const { user, group } = entry
  return user === 'root' && group === 'root' ? entry : { ...entry, user: idOf(user, uid), group: idOf(group, gid) }
}

/** Lading adds no accounts to an image, so any name but root's means the app's own. */
export function idOf(name: string, own: number): string {
  return name === 'root' ? '0' : /^\d+$/.test(name) ? String(Number(name)) : String(own)
}

function positionOf(path: string, layer: LayerName, grouping: LayerGrouping): number {
  const chosen = grouping({ path, layer }) ?? layer
  if (typeof chosen === 'number' && Number.isFinite(chosen)) return chosen
  if (typeof chosen === 'string' && LAYER_NAMES.includes(chosen)) return LAYER_NAMES.indexOf(chosen) + 1
  throw new BuildError(`dockerGroupLayers gave ${inspect(chosen)} for ${path}.`, {
    key: dockerGroupLayers,
    remedy: `Return a number, undefined, or one of: ${LAYER_NAMES.join(', ')}.`,
  })
}
