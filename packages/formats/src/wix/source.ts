import { statSync } from 'node:fs'
import { dirname, relative, resolve, sep } from 'node:path'
import { BuildError, isFile, isWithin } from '@lading/common'
import { diskFile, type FileEntry } from '../entry.ts'
import { readXmlText } from '../text/decode.ts'
import { descendants, type WixElement } from './element.ts'
import type { MsiJob } from './job.ts'
import { NAMESPACES } from './product.ts'
import { unescapeLinkerVariables } from './text.ts'
import { parseWixDocument, parseXml } from './xml.ts'

export interface WixSource {
  readonly file: string
  readonly text: string
  readonly root: WixElement
}

/** Reads a source, and refuses one that is written for the other generation of WiX. */
export function readSource(file: string, { toolset }: MsiJob): WixSource {
  if (!isFile(file))
    throw new BuildError(`The WiX source ${file} does not exist.`, { remedy: 'Create it, or correct wixFiles.' })
  const text = readXmlText(file)
  const root = parseWixDocument(text, file)
  const other = toolset?.kind === 'wix4' ? 3 : 4
  if (root.attributes.xmlns === NAMESPACES[other]) {
    const [reader, lines] = toolset
      ? [Object.values(toolset)[1], '']
      : ["Lading's own writer", "msiWriter.set('wix') and "]
    throw new BuildError(`${file} is written for WiX ${other}, which ${reader} cannot read.`, {
      remedy: `Have ${lines}wixMajorVersion.set(${other}), or convert the source.`,
    })
  }
  return { file, text, root }
}

/** Finds the files that sources name, and remembers those that are not in the package. */
export class SourceFiles {
  readonly #outside = new Set<string>()
  readonly #job: MsiJob
  readonly #packaged: ReadonlyMap<string, FileEntry>

  constructor(job: MsiJob) {
    this.#job = job
    this.#packaged = new Map(job.entries.flatMap((entry) => (entry.type === 'file' ? [[entry.path, entry]] : [])))
  }

  find(path: string, source: string): FileEntry | undefined {
    const { stageDirectory, baseDirectory, readsStage } = this.#job
    const portable = path.replaceAll('\\', '/')
    if (!readsStage && this.#packaged.has(portable)) return this.#packaged.get(portable)
    for (const directory of [stageDirectory, dirname(source), baseDirectory]) {
      const file = resolve(directory, portable)
      const isStaged = isWithin(file, stageDirectory)
      const packaged = isStaged ? this.#packaged.get(relative(stageDirectory, file).replaceAll(sep, '/')) : undefined
      const found = isStaged && !readsStage ? packaged : this.#onDisk(file, packaged?.mtime)
      if (found) return found
    }
    return undefined
  }

  require(path: string, source: string): FileEntry {
    const found = this.find(path, source)
    if (found) return found
    throw new BuildError(`${source} names the file ${path}, which does not exist.`, {
      remedy: "Give its path in the package, or one that starts at the source's or the project's directory.",
    })
  }

  /** Makes the files that were found count as inputs of the task. */
  async declareReads(): Promise<void> {
    const { stageDirectory, readsStage, reads } = this.#job
    const others = [...this.#outside].filter((file) => !isWithin(file, stageDirectory))
    await reads(...others, ...(readsStage ? [stageDirectory] : []))
  }

  /** An included file, parsed. */
  include(path: string, source: string): { file: string; nodes: WixElement[] } {
    const { content } = this.require(path, source)
    const file = content.kind === 'disk' ? content.file : resolve(this.#job.stageDirectory, path)
    const text = content.kind === 'disk' ? readXmlText(file) : new TextDecoder().decode(content.bytes)
    return { file, nodes: parseXml(text, file) }
  }

  /** For a toolset, which does its own looking: notes the files that a source and its includes name outright. */
  noteNamedBy(nodes: readonly WixElement[], source: string): void {
    for (const { name, attributes, children } of nodes.flatMap(descendants)) {
      const included = name === '?include' ? children.join('').replace(/^\s*"?|"?\s*$/g, '') : undefined
      const path =
        included ?? attributes.Source ?? attributes.SourceFile ?? (name === 'WixVariable' && attributes.Value)
      const known = this.#outside.size
      if (path) this.find(unescapeLinkerVariables(path.replaceAll('$$', '$')), source)
      if (included === undefined || this.#outside.size === known) continue
      const { file, nodes: inner } = this.include(included, source)
      this.noteNamedBy(inner, file)
    }
  }

  #onDisk(file: string, mtime: number | undefined): FileEntry | undefined {
    if (!isFile(file)) return undefined
    this.#outside.add(file)
    return { ...diskFile(file, file, statSync(file)), mtime }
  }
}
