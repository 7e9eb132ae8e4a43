import { posix } from 'node:path'
import { BuildError } from '@lading/common'
import { type Entry, entryAt, parentOf } from '../../entry.ts'
import type { BaseNode, Listing } from './listing.ts'

const WHITEOUT = '.wh.'
const OPAQUE = '.wh..wh..opq'
const MOST_LINKS = 40
const UNLISTED_PARENT: BaseNode = { type: 'directory', mode: 0o755, uid: 0, gid: 0 }

/** The names in an image's file system, as its layers leave them. */
export class FileTree {
  readonly #nodes = new Map<string, BaseNode>()
  /** The image's own layers. They are searched where they lie, since they may have many times the base's files. */
  #above: readonly (readonly Entry[])[] = []
  /** The latest path that was found to be missing, with a slash. It holds until the tree changes. */
  #vacant: string | undefined
  /** As does this. The files of one directory come together. */
  #lastFollowed: { readonly parent: string; readonly reached: string } | undefined

  /** Whiteouts hide only what lies in lower layers, so they go first. */
  apply(listing: Listing): void {
    this.#noteChange()
    for (const [path] of listing) {
      const name = posix.basename(path)
      if (!name.startsWith(WHITEOUT)) continue
      const parent = this.follow(parentOf(path))
      if (name === OPAQUE) this.#removeBelow(parent)
      else this.#remove(posix.join(parent, name.slice(WHITEOUT.length)))
    }
    for (const [path, node] of listing) {
      if (path !== '' && !posix.basename(path).startsWith(WHITEOUT)) this.#add(this.locate(path), node)
    }
  }

  /** Lays sorted entries over the tree, which have been fitted to it. Nothing is applied after that. */
  cover(layers: readonly (readonly Entry[])[]): void {
    this.#noteChange()
    this.#above = layers
  }

  get(path: string): BaseNode | undefined {
    for (const entries of this.#above) {
      const entry = entryAt(entries, path)
      if (entry && entry.type !== 'directory') return entry
    }
    return this.#nodes.get(path)
  }

  /** Those of the names that no folder holds. */
  lacking(names: readonly string[]): string[] {
    const left = new Set(names)
    if (left.size === 0) return []
    for (const path of this.#nodes.keys()) left.delete(posix.basename(path))
    for (const entries of this.#above) for (const { path } of entries) left.delete(posix.basename(path))
    return [...left]
  }

  /** Whether the applied layers have nothing at `path`, and nothing but directories on the way there. */
  isClear(path: string): boolean {
    const vacant = this.#vacant
    if (vacant !== undefined && path.slice(0, vacant.length) === vacant) return true
    let reached = ''
    for (const name of path.split('/')) {
      const node = this.#nodes.get(reached + name)
      reached += `${name}/`
      if (!node) this.#vacant = reached
      if (node?.type !== 'directory') return !node
    }
    return false
  }

  /** Where `path` really lies: links among its parents are followed, but not one at the path itself. */
  locate(path: string): string {
    const parent = parentOf(path)
    if (parent === '' || this.#nodes.get(parent)?.type === 'directory') return path
    if (this.#lastFollowed?.parent !== parent) this.#lastFollowed = { parent, reached: this.follow(parent) }
    return posix.join(this.#lastFollowed.reached, posix.basename(path))
  }

  /** Where `path` leads when all links are followed. It need not exist. */
  follow(path: string): string {
    const pending = path.split('/')
    let reached = ''
    for (let links = 0, name = pending.shift(); name !== undefined; name = pending.shift()) {
      const next = posix.join('/', reached, name, '.').slice(1)
      const node = this.get(next)
      if (node?.type !== 'symlink') reached = next
      else if (++links > MOST_LINKS) {
        throw new BuildError(`/${path} is a loop of links in the image.`, { remedy: 'Put the files somewhere else.' })
      } else {
        pending.unshift(...node.target.split('/'))
        if (node.target.startsWith('/')) reached = ''
      }
    }
    return reached
  }

  #noteChange(): void {
    this.#vacant = undefined
    this.#lastFollowed = undefined
  }

  #add(path: string, node: BaseNode): void {
    this.#noteChange()
    if (node.type !== 'directory') this.#remove(path)
    this.#nodes.set(path, node)
    for (let parent = parentOf(path); parent !== '' && !this.#nodes.has(parent); parent = parentOf(parent)) {
      this.#nodes.set(parent, UNLISTED_PARENT)
    }
  }

  #remove(path: string): void {
    if (this.#nodes.get(path)?.type === 'directory') this.#removeBelow(path)
    this.#nodes.delete(path)
  }

  #removeBelow(directory: string): void {
    const prefix = directory === '' ? '' : `${directory}/`
    for (const path of this.#nodes.keys()) if (path.startsWith(prefix)) this.#nodes.delete(path)
  }
}
