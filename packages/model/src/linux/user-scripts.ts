import { readdirSync, statSync } from 'node:fs'
import { basename, join, relative } from 'node:path'
import { BuildError, didYouMean, isDirectory } from '@lading/common'
import type { Context } from '@lading/engine'
import { readUserText, renderTemplate } from '@lading/formats'
import { MISSING_SOURCE_REMEDY } from '../mappings/expand.ts'
import type { ScriptAdditions } from './keys.ts'

/** Text that the user wrote for one member of a package's scripts or control files. */
export interface UserScript {
  readonly name: string
  readonly text: string
}

interface UserScriptSources {
  /** The directory whose files are named after the scripts. */
  readonly folder: string
  readonly names: readonly string[]
  /** The value of a `scriptsKey`. */
  readonly listed: readonly ScriptAdditions<string>[]
  /** That key's name, for errors. `maintainerScripts` by default. */
  readonly listedIn?: string
  readonly replacements: Readonly<Record<string, string>>
}

/** What editors and file managers leave behind. */
const LITTER = /^\.|~$|^#.*#$|\.(bak|orig|swp)$|^(Thumbs\.db|desktop\.ini)$/i

/** The folder's files, then the listed additions, with their placeholders filled. */
export async function readUserScripts(sources: UserScriptSources, ctx: Context): Promise<UserScript[]> {
  const { names, replacements, listedIn = 'maintainerScripts' } = sources
  const scripts: UserScript[] = []
  const add = async (name: string, source: ScriptSource): Promise<void> => {
    scripts.push({ name, text: await readUserScript(source, replacements, `The ${name} in ${listedIn}`, ctx) })
  }
  for (const file of await filesIn(ctx.resolve(sources.folder), ctx)) {
    const name = basename(file)
    if (LITTER.test(name)) continue
    if (names.includes(name)) await add(name, { file })
    else {
      throw new BuildError(`${relative(ctx.baseDirectory, file)} is not a file that Lading can add to the package.`, {
        remedy: `${didYouMean(name, names)}That folder can hold: ${names.join(', ')}. Keys set the package's fields.`,
      })
    }
  }
  for (const [name, source] of sources.listed.flatMap((entry) => Object.entries(entry))) {
    if (source !== undefined && names.includes(name)) await add(name, source)
  }
  return scripts.filter(({ text }) => text.trim() !== '')
}

type ScriptSource = string | { readonly file: string }

/** One script, with its placeholders filled. `label` names one that is given as text, for errors. */
export async function readUserScript(
  source: ScriptSource,
  replacements: Readonly<Record<string, string>>,
  label: string,
  ctx: Context,
): Promise<string> {
  const text =
    typeof source === 'object'
      ? await readTemplate(ctx.resolve(source.file), replacements, ctx)
      : renderTemplate(source.replace(/\r\n?/g, '\n'), replacements, label)
  return text.replace(/^\s+(?=#!)/, '').replace(/\n?$/, '\n')
}

async function filesIn(folder: string, ctx: Context): Promise<string[]> {
  await ctx.reads(folder)
  if (!isDirectory(folder)) return []
  return readdirSync(folder)
    .sort()
    .map((name) => join(folder, name))
}

async function readTemplate(
  file: string,
  replacements: Readonly<Record<string, string>>,
  ctx: Context,
): Promise<string> {
  return renderTemplate(await readProjectText(file, ctx), replacements, relative(ctx.baseDirectory, file))
}

export async function readProjectText(file: string, ctx: Context): Promise<string> {
  if (await isProjectFile(file, ctx)) return readUserText(file)
  throw new BuildError(`There is no file at ${file}.`, { remedy: MISSING_SOURCE_REMEDY })
}

/** It counts as read either way, so that a watch notices when it appears. */
export async function isProjectFile(file: string, ctx: Context): Promise<boolean> {
  await ctx.reads(file)
  return statSync(file, { throwIfNoEntry: false })?.isFile() ?? false
}
