import { posix } from 'node:path'
import type { PacmanMetadata } from '@lading/formats/pacman'
import {
  capabilityCommands,
  type Entry,
  from,
  packageContents,
  type ScriptStep,
  service,
  shellQuote,
  type ValidationProblem,
  validator,
  withVariables,
} from 'lading/plugin'
import ownDirectory from './own-directory.sh?raw'

// pacman knows owners only by number, and an account gets its number when it is made. So the install script gives
// files away, and makes the empty directories of other owners itself, which keeps them out of `pacman -Qkk`.

/** Well within the longest command line. */
const PATHS_AT_ONCE = 100

const isRoots = ({ user, group }: Entry): boolean => user === 'root' && group === 'root'
const quoted = ({ path }: Entry, suffix = ''): string => shellQuote(`/${path}${suffix}`)

/** `made` are the directories that the install script makes, and `packed` is all the rest. */
export function divide(entries: readonly Entry[]): { packed: Entry[]; made: Entry[] } {
  const leadToPacked = new Set<string>()
  const made = new Set<Entry>()
  for (const entry of entries.toReversed()) {
    if (entry.type === 'directory' && !isRoots(entry) && !leadToPacked.has(entry.path)) made.add(entry)
    else leadToPacked.add(posix.dirname(entry.path))
  }
  return { packed: entries.filter((entry) => !made.has(entry)), made: entries.filter((entry) => made.has(entry)) }
}

export const ownerSteps = from(
  { packageContents, capabilityCommands },
  ({ packageContents: { entries }, capabilityCommands }): ScriptStep[] => {
    const { packed, made } = divide(entries)
    const giving = [
      ...givingAway(packed.filter((entry) => !isRoots(entry))),
      ...(made.length > 0 ? [withVariables(ownDirectory, {}).trimEnd()] : []),
      ...made.map(
        (entry) =>
          `own_directory ${quoted(entry)} ${shellQuote(entry.user)} ${shellQuote(entry.group)} ${octal(entry)}`,
      ),
      ...(capabilityCommands ? [capabilityCommands.trimEnd()] : []),
    ]
    // Before pacman removes the directories around them, which it does only when those are empty.
    const removing = made.toReversed().map((entry) => `rmdir ${quoted(entry)} 2>/dev/null || true`)
    const step = (script: string, order: ScriptStep['order'], lines: string[]): ScriptStep[] =>
      lines.length > 0 ? [{ script, order, text: `${lines.join('\n')}\n` }] : []
    return [
      ...step('post_install', 'before', giving),
      ...step('post_upgrade', 'before', giving),
      ...step('pre_remove', 'after', removing),
    ]
  },
)

function octal({ mode }: Entry): string {
  return mode.toString(8).padStart(4, '0')
}

/** A path that the administrator keeps out with NoExtract must not stop the rest. */
function givingAway(entries: readonly Entry[]): string[] {
  const ownerOf = ({ user, group }: Entry): string => shellQuote(`${user}:${group}`)
  const lines: string[] = []
  for (const owner of new Set(entries.map(ownerOf))) {
    const paths = entries.filter((entry) => ownerOf(entry) === owner).map((entry) => quoted(entry))
    while (paths.length > 0) lines.push(`chown -h ${owner} ${paths.splice(0, PATHS_AT_ONCE).join(' ')} || true`)
  }
  for (const entry of entries.filter(({ type }) => type === 'file')) {
    const [file, fresh] = [quoted(entry), quoted(entry, '.pacnew')]
    if (entry.config) lines.push(`[ ! -e ${fresh} ] || chown -h ${ownerOf(entry)} ${fresh}`)
    // chown again, so that the bits are set only if it worked.
    if (entry.mode & 0o6000)
      lines.push(`[ -L ${file} ] || { chown -h ${ownerOf(entry)} ${file} && chmod ${octal(entry)} ${file}; } || true`)
  }
  return lines
}

export const knownIds = from({ service }, ({ service }): PacmanMetadata['ids'] => {
  const { user = '', uid = null, group = '', gid = null } = service?.account ?? {}
  return { users: uid === null ? {} : { [user]: uid }, groups: gid === null ? {} : { [group]: gid } }
})

export const warnOfUnknownIds = validator({ packageContents, ids: knownIds }, (values): ValidationProblem[] => {
  const isKnown = (name: string, ids: object): boolean => name === 'root' || Object.hasOwn(ids, name)
  const [first, ...others] = divide(values.packageContents.entries).packed.filter(
    ({ user, group }) => !isKnown(user, values.ids.users) || !isKnown(group, values.ids.groups),
  )
  if (!first) return []
  const more = others.length > 0 ? ` and ${others.length} more` : ''
  return [
    {
      severity: 'warning',
      message: `pacman -Qkk will report the owner of /${first.path}${more}: the install script sets it to ${first.user}:${first.group}, whose numbers the package cannot know.`,
      remedy: "For the service's account, set daemonUserUid and daemonGroupGid. The package works either way.",
    },
  ]
})
