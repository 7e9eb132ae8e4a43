import { existsSync } from 'node:fs'
import { resolve } from 'node:path'
import { type AnyKey, BuildError } from '@lading/common'
import { baseDirectory, type Computation, type Context, from, NoConfig, type SettingKey } from '@lading/engine'
import { readUserText, renderTemplate } from '@lading/formats'
import { sourceDirectory } from '../base/keys.ts'

export interface Template {
  readonly text: string
  /** What errors call it. */
  readonly source: string
}

export type Placeholders = Readonly<Record<string, string>>

/** Where a project keeps its own templates. */
export const templateFolder: Computation<string> = from(
  { baseDirectory, sources: sourceDirectory.in(NoConfig) },
  (values) => resolve(values.baseDirectory, values.sources, 'templates'),
)

/** The file that `location` names, or else the user's `src/templates/<name>`, or else the built-in text. */
export function scriptTemplate(
  name: string,
  builtIn: string,
  location?: SettingKey<string | null>,
): Computation<Template> {
  return from({ chosen: location ?? from({}, () => null), folder: templateFolder }, (values, ctx) =>
    findTemplate({ name, builtIn, ...values }, ctx, location),
  )
}

export async function findTemplate(
  { name, builtIn, folder, chosen }: { name: string; builtIn: string; folder: string; chosen: string | null },
  ctx: Context,
  key?: AnyKey,
): Promise<Template> {
  const file = chosen ?? resolve(folder, name)
  await ctx.reads(file)
  if (!existsSync(file)) {
    if (chosen === null) return { text: builtIn, source: `The built-in ${name}` }
    throw new BuildError(`The template ${file} does not exist.`, { key, remedy: 'Create it, or correct the path.' })
  }
  const text = readUserText(file)
  if (text.trim() !== '') return { text, source: file }
  throw new BuildError(`The template ${file} is empty.`, { remedy: 'Write it, or delete it to get the built-in one.' })
}

/** The filled template, with LF line endings and one at its end. */
export function fill({ text, source }: Template, placeholders: Placeholders): string {
  return `${renderTemplate(text, placeholders, source).replace(/\r\n?/g, '\n').trim()}\n`
}
