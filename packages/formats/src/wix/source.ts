import { statSync } from 'node:fs'
import { dirname, resolve, sep } from 'node:path'
import { BuildError } from '@lading/common'
import { readXmlText } from '../text/decode.ts'
import { descendants, type WixElement } from './element.ts'
import type { MsiJob } from './job.ts'
import { NAMESPACES } from './product.ts'
import { unescapeLinkerVariables } from './text.ts'
import { parseWixDocument, parseXml } from './xml.ts'

export interface WixSource {
  readonly file: string
  readonly text: string
  readonly elements: readonly WixElement[]
}

/** Reads a source, and refuses one that is written for the other generation of WiX. */
export function readSource(file: string, { toolset }: MsiJob): WixSource {
  if (!isFile(file))
    throw new BuildError(`The WiX source ${file} does not exist.`, { remedy: 'Create it, or correct wixFiles.' })
  const text = readXmlText(file)
  const root = parseWixDocument(text, file)
  const other = toolset.kind === 'wix4' ? 3 : 4
  if (root.attributes.xmlns === NAMESPACES[other]) {
    throw new BuildError(`${file} is written for WiX ${other}, which ${Object.values(toolset)[1]} cannot read.`, {
      remedy: `Add wixMajorVersion.set(${other}), or convert the source.`,
    })
  }
  return { file, text, elements: descendants(root) }
}

/** Where the paths in a source are looked for, in order. */
export function searchPath(source: string, job: MsiJob): string[] {
  return [job.stageDirectory, dirname(source), job.baseDirectory]
}

export function locate(path: string, source: string, job: MsiJob): string | undefined {
  const portable = unescapeLinkerVariables(path).replaceAll('\\', '/')
  return searchPath(source, job)
    .map((directory) => resolve(directory, portable))
    .find(isFile)
}

/** The files outside the stage that a source names outright, and those that its includes name. */
export function filesNamedBy({ file, elements }: WixSource, job: MsiJob, seen = new Set<string>()): Set<string> {
  for (const { name, attributes, children } of elements) {
    const named = name === '?include' ? children.join('').replace(/^\s*"?|"?\s*$/g, '') : undefined
    const path = named ?? attributes.Source ?? attributes.SourceFile ?? (name === 'WixVariable' ? attributes.Value : '')
    const found = path ? locate(path.replaceAll('$$', '$'), file, job) : undefined
    if (found === undefined || seen.has(found) || found.startsWith(job.stageDirectory + sep)) continue
    seen.add(found)
    if (named === undefined) continue
    const text = readXmlText(found)
    filesNamedBy({ file: found, text, elements: parseXml(text, found).flatMap(descendants) }, job, seen)
  }
  return seen
}

function isFile(path: string): boolean {
  try {
    return statSync(path).isFile()
  } catch {
    return false
  }
}
