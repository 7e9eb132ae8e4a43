import { posix } from 'node:path'
import { type Entry, shellQuote } from '@lading/formats'
import type { LinuxLayout } from './layout.ts'
import turnConfigLink from './turn-config-link.sh?raw'

/** A piece of sh from a template file, after the assignments of the variables that it reads. */
export function withVariables(template: string, variables: Readonly<Record<string, string>>): string {
  const body = template.replace(/^# shellcheck .*\n/, '')
  const used = Object.entries(variables).filter(([name]) => new RegExp(`\\$\\{?${name}\\b`).test(body))
  return used.map(([name, value]) => `${name}=${shellQuote(value)}\n`).join('') + body
}

/**
 * Neither dpkg nor rpm replaces a directory with a link, so this must run before the files are unpacked.
 * `listOwners` is sh that prints the packages that own the path in $1, one to a line.
 */
export function configLinkStep(entries: readonly Entry[], layout: LinuxLayout, listOwners: string): string | null {
  const { configLink: link, configDirectory: directory } = layout
  const [linkPath, directoryPath] = [link.slice(1), directory.slice(1)]
  const entry = entries.find(({ path }) => path === linkPath)
  if (entry?.type !== 'symlink' || posix.resolve(link, '..', entry.target) !== directory) return null
  if (!entries.some(({ path, type }) => path === directoryPath && type === 'directory')) return null
  const variables = { package: layout.name, link, directory, target: entry.target }
  return `owners_of() { ${listOwners}; }\n${withVariables(turnConfigLink, variables)}`
}
