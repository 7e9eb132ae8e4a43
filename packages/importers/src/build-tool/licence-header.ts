import { type WalkEntry, walk } from 'lading/plugin'
import { textIfPresent } from './inputs.ts'

const LICENCE = /licen[sc]e|copyright/i
const CHECKS_HEADERS = /apache[-.]rat|creadur|licen[sc]e-(maven|gradle)|hierynomus|licenseHeader|headerLocation/i

/** The comment that the project's files start with, which checks such as Apache RAT demand of every new one. */
export function licenceHeader(directory: string, buildFiles: readonly string[]): string | undefined {
  const texts = buildFiles.map(textIfPresent)
  const own = texts.map(headerOf).find((header) => header !== undefined)
  if (own !== undefined || !texts.some((text) => CHECKS_HEADERS.test(text))) return own
  let found: string | undefined
  const visit = ({ path, dirent }: WalkEntry): boolean => {
    if (/\.(java|kt|scala|groovy)$/.test(dirent.name)) found ??= headerOf(textIfPresent(path))
    return found === undefined && dirent.isDirectory() && !/^(\..*|target|node_modules)$/.test(dirent.name)
  }
  walk(directory, visit, { tolerates: () => true })
  return found
}

function headerOf(file: string): string | undefined {
  const text = file.replaceAll('\r\n', '\n').replace(/^\s*(<\?xml[^>]*>\s*)?/, '')
  const xml = /^(?:<project[^>]*>\s*)?<!--([\s\S]*?)-->/.exec(text)?.[1]
  const comment = xml === undefined ? /^\/\*[\s\S]*?\*\/|^(\/\/.*\n)+/.exec(text)?.[0].trimEnd() : asBlockComment(xml)
  return comment !== undefined && LICENCE.test(comment) ? comment : undefined
}

function asBlockComment(xml: string): string {
  const lines = xml
    .replace(/^[ \t]*~/gm, '')
    .replace(/^\s*\n|\s+$/g, '')
    .replaceAll('*/', '* /')
    .split('\n')
  const indent = Math.min(...lines.filter((line) => line.trim() !== '').map((line) => line.search(/\S/)))
  return ['/*', ...lines.map((line) => ` * ${line.slice(indent)}`.trimEnd()), ' */'].join('\n')
}
