import { posix } from 'node:path'
import { MAIN_FEATURE, type WindowsComponent, type WindowsFeature } from '@lading/formats/wix'
import * as z from 'zod/mini'

export interface WindowsFeatureOptions {
  /** Its name for `msiexec ADDLOCAL=`: at most 38 letters, digits, underscores and dots. */
  readonly id: string
  /** `id` by default. */
  readonly title?: string
  readonly description?: string
  /** What it installs, and the features below it. */
  readonly components: readonly WindowsComponent[]
  /** Whether the dialogs let it be left out. True by default. */
  readonly optional?: boolean
  /** True by default. */
  readonly installedByDefault?: boolean
}

/** A part of the MSI that can be chosen or left out when it is installed. */
export function windowsFeature(options: WindowsFeatureOptions): WindowsFeature {
  const { title = options.id, description = '', optional = true, installedByDefault = true } = options
  return { ...options, kind: 'feature', title, description, optional, installedByDefault }
}

/** A mapped file, or all that is below a mapped directory. It is then installed only with the feature. */
export function componentFile(path: string): WindowsComponent {
  return { kind: 'file', path: tidy(path) }
}

/** Adds a mapped directory to the end of PATH. The installation's own directory by default. */
export function addDirectoryToPath(directory = ''): WindowsComponent {
  return { kind: 'path', directory: tidy(directory) }
}

/** Start menu shortcuts to mapped files. */
export function addShortcuts(paths: readonly string[]): WindowsComponent {
  return { kind: 'shortcuts', paths: [paths].flat().map(tidy) }
}

/** People write Windows paths with backslashes. What is no string is left for the schema to refuse. */
function tidy(path: string): string {
  return typeof path === 'string' ? posix.normalize(path.replaceAll('\\', '/')).replace(/^\.\/?$|\/$/g, '') : path
}

const feature = z.strictObject({
  kind: z.literal('feature', 'expected a windowsFeature()'),
  id: z.string().check(
    z.regex(
      /^[A-Za-z_][\w.]{0,37}$/,
      'expected at most 38 letters, digits, underscores and dots, starting with a letter',
    ),
    z.refine((id) => id !== MAIN_FEATURE && id !== 'ALL', `${MAIN_FEATURE} and ALL are taken`),
  ),
  title: z.string().check(z.regex(/\S/, 'it is empty')),
  description: z.string(),
  optional: z.boolean(),
  installedByDefault: z.boolean(),
  components: z.array(z.lazy((): z.ZodMiniType<WindowsComponent> => component)),
})

const component = z.discriminatedUnion(
  'kind',
  [
    z.strictObject({ kind: z.literal('file'), path: z.string() }),
    z.strictObject({ kind: z.literal('path'), directory: z.string() }),
    z.strictObject({ kind: z.literal('shortcuts'), paths: z.array(z.string()) }),
    feature,
  ],
  'expected componentFile(), addDirectoryToPath(), addShortcuts() or windowsFeature()',
)

export const featureList = z.array(feature)
