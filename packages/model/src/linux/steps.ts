import { shellQuote } from '@lading/formats'

/** A piece of sh from a template file, after the assignments of the variables that it reads. */
export function withVariables(template: string, variables: Readonly<Record<string, string>>): string {
  const body = template.replace(/^# shellcheck .*\n/, '')
  const used = Object.entries(variables).filter(([name]) => new RegExp(`\\$\\{?${name}\\b`).test(body))
  return used.map(([name, value]) => `${name}=${shellQuote(value)}\n`).join('') + body
}

/**
 * The command, after those functions of the files that it needs, each with the comment above it. A function starts with
 * a line `name() {` and ends with a line `}`. A later file's replaces an earlier one's.
 */
export function withFunctions(command: string, files: readonly string[]): string {
  const found = files.flatMap((file) => [...file.matchAll(/^(?:# (?!shellcheck).*\n)*(\w+)\(\) \{\n[\s\S]*?^\}\n/gm)])
  const functions = new Map(found.map(([text, name = '']) => [name, text]))
  const needed = new Set([`${command}\n`])
  for (const text of needed) {
    for (const word of text.match(/\w+/g) ?? []) needed.add(functions.get(word) ?? text)
  }
  return [...needed].reverse().join('\n')
}
