import { posix } from 'node:path'
import { comparePaths, type Entry, parentOf, withParents } from '../entry.ts'
import { withHome } from './entrypoint.ts'
import { ownerOf, ROOT_OWNER } from './owner.ts'
import type { BaseFacts, ImageSpec } from './types.ts'

/** A folder of the build context, whose content one COPY puts into `destination`. */
interface Copy {
  readonly folder: string
  readonly destination: string
  readonly owner: string
  readonly entries: Entry[]
}

const USUAL_UID = 1001

/** Whether the user gets a home on a base that was not read. One of the build's own choice may well have a home there. */
export function guessesHome({ user, env }: ImageSpec): boolean {
  return user.startsWith(`${USUAL_UID}:`) || env.HOME !== undefined
}

function adapted(given: ImageSpec, facts: BaseFacts | null): ImageSpec {
  const spec = (facts ? !facts.housesUser : guessesHome(given)) ? withHome(given, facts) : given
  if (facts === null) return spec
  const isNew = ({ type, path }: Entry): boolean => type !== 'directory' || !facts.directories.includes(path)
  return {
    ...spec,
    entrypoint: spec.entrypoint && facts.program ? spec.entrypoint.with(0, facts.program) : spec.entrypoint,
    layers: spec.layers.map(({ name, entries }) => ({ name, entries: entries.filter(isNew) })),
  }
}

/** The instructions that build what `given` describes on the image named `base`. `facts` are null if it was not read. */
export function dockerfileCommands(given: ImageSpec, base: string, facts: BaseFacts | null): string[] {
  const spec = adapted(given, facts)
  const defaults = Object.entries(spec.defaultEnv ?? {}).filter(([name]) => !Object.hasOwn(spec.env, name))
  const pairs = (instruction: string, record: Readonly<Record<string, string>>): string[] =>
    Object.entries(record)
      .sort(([a], [b]) => comparePaths(a, b))
      .map(([name, value]) => `${instruction} ${word(name)}=${word(value)}`)
  return [
    `FROM ${base}`,
    ...copiesOf(spec).map(({ folder, destination, owner, entries }) => {
      // Docker's older builder fails after a COPY that changes nothing, as this would where the base has the directory.
      if (entries.length === 0) return `WORKDIR ${word(destination)}`
      const paths = [`${folder}/`, posix.join(destination, '/')]
      return `COPY ${owner === ROOT_OWNER ? '' : `--chown=${owner} `}${expandedList(paths)}`
    }),
    `WORKDIR ${word(spec.workingDirectory)}`,
    ...defaults.map(([name, value]) => `ENV ${name}=\${${name}:-${word(value)}}`),
    ...pairs('ENV', spec.env),
    ...(spec.path?.length ? [`ENV PATH=${word(spec.path.join(':'))}":$PATH"`] : []),
    ...pairs('LABEL', spec.labels),
    ...(spec.ports.length > 0 ? [`EXPOSE ${spec.ports.join(' ')}`] : []),
    ...(spec.volumes.length > 0 ? [`VOLUME ${expandedList(spec.volumes)}`] : []),
    `USER ${spec.user}`,
    ...(spec.entrypoint ? [`ENTRYPOINT ${list(spec.entrypoint)}`] : []),
    ...(spec.cmd.length > 0 ? [`CMD ${list(spec.cmd)}`] : []),
  ]
}

/** The files that those instructions copy. */
export function dockerfileContext(spec: ImageSpec, facts: BaseFacts | null): Entry[] {
  const inContext = ({ folder, destination, entries }: Copy): Entry[] =>
    entries.map((entry) => ({ ...entry, path: posix.join(folder, entry.path.slice(destination.length - 1)) }))
  return withParents(copiesOf(adapted(spec, facts)).flatMap(inContext))
}

/**
 * COPY resets the mode and owner of each directory that it copies, though not of the one that it copies into. So only
 * the app's plain directories are copied as a tree, and anything else straight into its parent. `--chown` also gives away
 * the parents that it has to make, so one entry goes there as root's first.
 */
function copiesOf({ layers, workingDirectory, home = workingDirectory }: ImageSpec): Copy[] {
  const isPlain = (entry: Entry): boolean => entry.mode === 0o755 && ownerOf(entry) === ROOT_OWNER
  const special = layers.flatMap(({ entries }) =>
    entries.filter((entry) => entry.type === 'directory' && !isPlain(entry)),
  )
  const made = new Set<string>(['/'])
  const noteMade = (directory: string): void => {
    for (let path = directory; !made.has(path); path = posix.dirname(path)) made.add(path)
  }
  return layers.flatMap(({ name, entries }) => {
    const copies = new Map<string, Copy>()
    const copyInto = (destination: string, owner: string): Copy => {
      const folder = copies.size === 0 ? name : `${name}.${copies.size + 1}`
      const copy = copies.get(`${owner} ${destination}`) ?? { folder, destination, owner, entries: [] }
      copies.set(`${owner} ${destination}`, copy)
      noteMade(destination)
      return copy
    }
    // Where the file before went, which holds for the next of that directory and owner.
    let last: { readonly directory: string; readonly like: Entry; readonly copy: Copy } | undefined
    for (const entry of entries) {
      const isAlike = entry.type !== 'directory' && entry.user === last?.like.user && entry.group === last.like.group
      if (last && isAlike && parentOf(entry.path) === last.directory) {
        last.copy.entries.push(entry)
        continue
      }
      const [path, owner] = [`/${entry.path}`, ownerOf(entry)]
      const inTree =
        owner === ROOT_OWNER &&
        path.startsWith(`${home}/`) &&
        !special.some((above) => path.startsWith(`/${above.path}/`) && above.path.length >= home.length)
      if (!inTree && entry.type === 'directory' && isPlain(entry)) {
        copyInto(path, owner)
        continue
      }
      const destination = inTree ? home : posix.dirname(path)
      const owners = owner === ROOT_OWNER || made.has(destination) ? [owner] : [ROOT_OWNER, owner]
      for (const copy of owners.map((one) => copyInto(destination, one))) {
        copy.entries.push(entry)
        last = { directory: parentOf(entry.path), like: entry, copy }
      }
      noteMade(posix.dirname(path))
    }
    return [...copies.values()]
  })
}

/** One word for ENV, LABEL and WORKDIR, which expand variables and strip quotes. */
function word(text: string): string {
  return /^[\w./:@+-]+$/.test(text) ? text : `"${text.replace(/["$\\]/g, '\\$&')}"`
}

function list(words: readonly string[]): string {
  return `[${words.map((one) => JSON.stringify(one)).join(', ')}]`
}

/** COPY and VOLUME expand each item after reading the JSON. */
function expandedList(words: readonly string[]): string {
  return list(words.map((one) => one.replace(/["'$\\]/g, '\\$&')))
}
