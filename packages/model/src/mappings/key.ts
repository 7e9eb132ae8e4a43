import { readFileSync } from 'node:fs'
import { posix } from 'node:path'
import { BuildError, isFile } from '@lading/common'
import { type Context, describeIssues, type KeyOptions } from '@lading/engine'
import * as z from 'zod/mini'
import { expandGroup } from './expand.ts'
import { type Mapping, type MappingGroup, type MappingInput, mappedByName } from './mapping.ts'
import { provenanceOf, writtenAt } from './provenance.ts'

const isObject = (item: unknown): boolean => typeof item === 'object' && item !== null && !Array.isArray(item)
const objectList = z.array(z.custom(isObject, "expected a mapping, such as file('LICENSE') or directory('static')"))

/** The schema of a key that holds mappings. `normalize` checks each new one in full, so this stays quick on long lists. */
export const mappingList = z.custom<MappingInput[]>().check(
  z.superRefine((list, { addIssue }) => {
    // findIndex() also visits the holes of a list, which every() would pass over.
    if (Array.isArray(list) && list.findIndex((item) => !isObject(item)) < 0) return
    for (const { message, path } of objectList.safeParse(list).error?.issues ?? [])
      addIssue({ code: 'custom', message, path, continue: false })
  }),
)

/** The options of a key that holds mappings: sources become absolute, and directories and globs become their files. */
export const mappingListOptions: KeyOptions<Mapping[], readonly MappingInput[]> = {
  async normalize(inputs, ctx, previous = []) {
    const mappings: Mapping[] = []
    let bySource: Map<string | undefined, Mapping> | undefined
    for (const input of inputs) {
      if (provenanceOf.has(input as Mapping)) mappings.push(input as Mapping)
      else {
        bySource ??= new Map(previous.map((mapping) => [mapping.from, mapping]))
        for (const mapping of await settle(input, ctx, bySource)) mappings.push(mapping)
      }
    }
    // A filter must not make a mistyped directory pass for an empty one.
    const broken = previous.filter((mapping) => provenanceOf.get(mapping)?.problem)
    return mappings.concat(broken.filter(({ from }) => !mappings.some((kept) => kept.from === from)))
  },
  identify: (mapping) => mapping.to,
}

const accountName = z.string().check(z.regex(/^[\w.][\w.-]*\$?$/, 'expected the name of an account'))
const isMode = (mode: unknown): boolean => Number.isInteger(mode) && Number(mode) >= 0 && Number(mode) <= 0o7777
/** 644, 440 and their like in decimal are legal modes too, such as 0o670, but seldom what was wanted. */
const DECIMAL_SLIP = /^([67][04-7][04-7]|400|44[04]|55[05])$/

const inputSchema = z.strictObject({
  kind: z.optional(z.enum(['file', 'text', 'symlink', 'directory', 'tree', 'contents', 'contents-if-present', 'glob'])),
  to: z.string(),
  from: z.optional(z.string().check(z.minLength(1))),
  sources: z.optional(z.array(z.string().check(z.minLength(1)))),
  content: z.optional(z.union([z.string(), z.instanceof(Uint8Array)], 'expected text or bytes')),
  target: z.optional(z.string().check(z.regex(/^[^\0]+$/, 'expected a path'))),
  mode: z.optional(z.custom(isMode, 'expected an octal number, such as 0o644')),
  user: z.optional(accountName),
  group: z.optional(accountName),
  config: z.optional(
    z.union([z.boolean(), z.enum(['noreplace', 'replace'])], "expected true, false, 'noreplace' or 'replace'"),
  ),
  docs: z.optional(z.boolean()),
  gzip: z.optional(z.boolean()),
  followSymlinks: z.optional(z.boolean()),
  layer: z.optional(z.enum(['runtime', 'dependencies', 'app', 'configuration'])),
})

const REQUIRED_FIELD = { file: 'from', text: 'content', symlink: 'target', directory: 'to' } as const

/** `previous` lets a copy made in `update` keep the history of its original. */
async function settle(
  input: MappingInput,
  ctx: Context,
  previous: ReadonlyMap<string | undefined, Mapping>,
): Promise<Mapping[]> {
  const { error } = inputSchema.safeParse(input)
  if (error) throw invalid(input, describeIssues(error.issues))
  if (DECIMAL_SLIP.test(String(input.mode))) checkBase(input, Number(input.mode), ctx)
  const to = tidy(input.to)
  if (isGroup(input)) return expandGroup({ ...input, to }, ctx)

  const { kind = 'file' } = input
  if (input[REQUIRED_FIELD[kind]] === undefined) throw invalid(input, `it has no "${REQUIRED_FIELD[kind]}"`)
  const mapping = { ...input, kind, to, ...(input.from !== undefined && { from: ctx.resolve(input.from) }) }
  const original = mapping.from === undefined ? undefined : previous.get(mapping.from)
  if (mapping.from !== undefined && !original) await ctx.reads(mapping.from)
  const history = (original && provenanceOf.get(original)) ?? writtenAt(ctx)
  const isCopy = original !== undefined && input.from === original.from && !mappedByName.has(input)
  provenanceOf.set(mapping, {
    ...history,
    isSwept: isCopy && history.isSwept,
    hasOwnMode: isCopy && input.mode === original.mode ? history.hasOwnMode : input.mode !== undefined,
  })
  return [mapping]
}

/** The number does not say how it was written, so the file with the line is asked. */
function checkBase(input: MappingInput, mode: number, ctx: Context): void {
  const file = ctx.definedAt.replace(/:\d+$/, '')
  const source = isFile(file) ? readFileSync(file, 'utf8') : ''
  const octal = `0o${mode.toString(8)}`
  if (new RegExp(`\\bmode\\W{1,4}${mode}\\b`).test(source)) {
    throw invalid(input, `mode: expected an octal number, such as 0o${mode}. ${mode} is ${octal}`)
  }
  if (new RegExp(`\\b0o0*${mode.toString(8)}\\b`).test(source)) return
  ctx.log.warn(`${ctx.definedAt}: the mode ${octal} is ${mode} in decimal. If 0o${mode} was meant, write that.`)
}

function isGroup(input: MappingInput): input is MappingGroup {
  return 'sources' in input
}

/** `a//b/`, `./a/b` and, on Windows, `a\b` are all `a/b`. The root of a relative package is the empty path. */
function tidy(to: string): string {
  const path = posix.normalize(process.platform === 'win32' ? to.replaceAll('\\', '/') : to).replace(/(.)\/$/, '$1')
  return path === '.' ? '' : path
}

function invalid(input: MappingInput, complaint: string): BuildError {
  const source = isGroup(input) ? input.sources : (input.from ?? input.to)
  return new BuildError(`The mapping of ${String(source)} is not valid: ${complaint}`, {
    remedy:
      "Helpers take the source, the path in the package, then options: file('run.sh', 'bin/run', { mode: 0o755 }).",
  })
}
