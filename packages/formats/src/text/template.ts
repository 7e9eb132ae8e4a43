import { BuildError } from '@lading/common'

/** Fills `${{name}}` placeholders in one pass. The caller escapes each value for the place it lands in. */
export function renderTemplate(template: string, values: Readonly<Record<string, string>>, source: string): string {
  return template.replace(/\$\{\{\s*([^{}\n]*?)\s*\}\}/g, (_placeholder, name: string, offset: number) => {
    const value = Object.hasOwn(values, name) ? values[name] : undefined
    if (value !== undefined) return value
    const line = template.slice(0, offset).split('\n').length
    throw new BuildError(`${source}, line ${line}: there is no placeholder named \${{${name}}}.`, {
      remedy: `Use one of: ${Object.keys(values).sort().join(', ')}.`,
    })
  })
}
