import { posix } from 'node:path'
import { comparePaths, type Entry, impliedDirectory, withParents } from '../entry.ts'
import type { ImageSpec } from './types.ts'

/** A folder of the build context, whose content one COPY puts into `destination`. */
interface Copy {
  readonly folder: string
  readonly destination: string
  readonly owner: string
  /** By their paths in the context. */
  readonly entries: Entry[]
}

const ROOT_OWNER = '0:0'

/** The instructions that build what `spec` describes on the image named `base`. */
export function dockerfileCommands(spec: ImageSpec, base: string): string[] {
  const pairs = (instruction: string, record: Readonly<Record<string, string>>): string[] =>
    Object.entries(record)
      .sort(([a], [b]) => comparePaths(a, b))
      .map(([name, value]) => `${instruction} ${word(name)}=${word(value)}`)
  return [
    `FROM ${base}`,
    ...copiesOf(spec).map(({ folder, destination, owner }) => {
      const paths = [`${folder}/`, posix.join(destination, '/')]
      return `COPY ${owner === ROOT_OWNER ? '' : `--chown=${owner} `}${expandedList(paths)}`
    }),
    `WORKDIR ${word(spec.workingDirectory)}`,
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
export function dockerfileContext(spec: ImageSpec): Entry[] {
  return withParents(copiesOf(spec).flatMap(({ folder, entries }) => [impliedDirectory(folder), ...entries]))
}

/**
 * COPY resets the mode and owner of each directory that it copies, though not of the one that it copies into. So only
 * the app's own directory is copied as a tree, and anything else straight into its parent.
 */
function copiesOf({ layers, workingDirectory, home = workingDirectory }: ImageSpec): Copy[] {
  return layers.flatMap(({ name, entries }) => {
    const copies = new Map<string, Copy>()
    for (const entry of entries) {
      const [path, owner] = [`/${entry.path}`, `${entry.user}:${entry.group}`]
      const inTree = owner === ROOT_OWNER && path.startsWith(`${home}/`)
      const destination = inTree ? home : posix.dirname(path)
      const folder = copies.size === 0 ? name : `${name}.${copies.size + 1}`
      const copy = copies.get(`${owner} ${destination}`) ?? { folder, destination, owner, entries: [] }
      copies.set(`${owner} ${destination}`, copy)
      copy.entries.push({ ...entry, path: posix.join(copy.folder, path.slice(destination.length)) })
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
