import { basename } from 'node:path'
import { BuildError } from '@lading/common'

export interface MappingOptions {
  /** Permission bits, such as `0o640`. For a directory's content, those of its files. */
  readonly mode?: number
  readonly user?: string
  readonly group?: string
  /** A configuration file, whose edits survive an upgrade. With `'replace'`, rpm sets the edits aside instead. */
  readonly config?: boolean | 'noreplace' | 'replace'
  readonly docs?: boolean
  /** Package the file gzipped, adding `.gz` to its name where that is missing. */
  readonly gzip?: boolean
  /** Package what a link points to, rather than the link. On by default for `file` alone. */
  readonly followSymlinks?: boolean
  /** The container image layer that it belongs in. */
  readonly layer?: 'runtime' | 'dependencies' | 'app' | 'configuration'
}

/** One path in a package. */
export interface Mapping extends MappingOptions {
  /** `file` when absent. */
  readonly kind?: 'file' | 'text' | 'symlink' | 'directory'
  /** Its path in the package. */
  readonly to: string
  /** Its source on disk. Absolute in a key's value. */
  readonly from?: string
  /** What a `text` mapping holds. */
  readonly content?: string | Uint8Array
  /** Where a `symlink` mapping points. */
  readonly target?: string
}

/** Stands for the mappings that a directory or a glob gives, until a task needs them. */
export interface MappingGroup extends MappingOptions {
  readonly kind: 'tree' | 'contents' | 'contents-if-present' | 'glob'
  readonly sources: readonly string[]
  readonly to: string
}

export type MappingInput = Mapping | MappingGroup

/** What `file` returned, as opposed to a copy of another mapping that has the same source. */
export const mappedByName = new WeakSet<MappingInput>()

/** A file, at `to` or else under its own name. A `to` that ends in a slash is the directory to put it in. */
export function file(from: string, to = '', options: MappingOptions = {}): Mapping {
  const isDirectory = typeof to === 'string' && typeof from === 'string' && /^\.?$|\/$/.test(to)
  const path = isDirectory ? to.replace(/^\.$/, '') + basename(from) : to
  const mapping: Mapping = { ...checked(options), kind: 'file', from, to: path }
  mappedByName.add(mapping)
  return mapping
}

/** A file with this content. */
export function text(content: string | Uint8Array, to: string, options: MappingOptions = {}): Mapping {
  return { ...checked(options), kind: 'text', content, to }
}

/** A link at `to` that points to `target`. */
export function symlink(target: string, to: string): Mapping {
  return { kind: 'symlink', target, to }
}

export function emptyDirectory(to: string, options: MappingOptions = {}): Mapping {
  return { ...checked(options), kind: 'directory', to }
}

/** A directory and all that it holds, under its own name, inside `to`. */
export function directory(dir: string, to = '', options: MappingOptions = {}): MappingGroup {
  return { ...checked(options), kind: 'tree', sources: [dir], to }
}

/** All that a directory holds, without the directory's name, inside `to`. */
export function contentOf(dir: string, to = '', options: MappingOptions = {}): MappingGroup {
  return { ...checked(options), kind: 'contents', sources: [dir], to }
}

/** Like `contentOf`, for conventional directories that a project need not have. */
export function contentIfPresent(dir: string, to = '', options: MappingOptions = {}): MappingGroup {
  return { ...checked(options), kind: 'contents-if-present', sources: [dir], to }
}

/** The matching files inside `to`, each with its path below the pattern's fixed start. `!` in front excludes. */
export function glob(patterns: string | readonly string[], to = '', options: MappingOptions = {}): MappingGroup {
  return { ...checked(options), kind: 'glob', sources: [patterns].flat(), to }
}

/** Spreading a number would drop it without a word. */
function checked(options: MappingOptions): MappingOptions {
  if (typeof options === 'object') return options
  throw new BuildError(`A mapping's options are an object, not ${options}.`, { remedy: 'Write { mode: 0o755 }.' })
}
