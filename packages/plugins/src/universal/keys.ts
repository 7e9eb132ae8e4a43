import { fileName, nonEmptyText, oneLine, settingKey, taskKey } from 'lading/plugin'
import * as z from 'zod/mini'

export const archiveName = settingKey<string>(
  'archiveName',
  "An archive's file name without its extension. Default: `<packageName>-<version>`.",
  fileName,
)

export const topLevelDirectory = settingKey<string | null>(
  'topLevelDirectory',
  'The directory that an archive unpacks into, or null for none. Default: `archiveName`.',
  z.nullable(
    oneLine.check(
      z.refine(
        (path) => !/\\|^[A-Za-z]:/.test(path) && path.split('/').every((part) => !['', '.', '..'].includes(part)),
        "expected null, or a relative path with no '.' or '..' in it and no slash at either end",
      ),
    ),
  ),
)

export interface ArchiveOptions {
  /** Globs of paths in the package to leave out. One with no slash matches a name at any depth; `!` keeps. */
  readonly exclude?: readonly string[]
  /** From 0 to 9. */
  readonly compressionLevel?: number
  /** Of every entry in a tarball. What is left out is root's. */
  readonly owner?: { readonly user?: string; readonly group?: string; readonly uid?: number; readonly gid?: number }
}

const accountName = z.optional(z.string().check(z.regex(/^[\w.-]{1,31}$/, 'expected the name of an account')))
const accountId = z.optional(z.int().check(z.gte(0), z.lte(0o7777777)))

export const universalArchiveOptions = settingKey<ArchiveOptions>(
  'universalArchiveOptions',
  '`exclude` globs, a `compressionLevel` from 0 to 9, and the `owner` of tarball entries. It can be scoped to a task.',
  z.strictObject({
    exclude: z.optional(z.array(nonEmptyText)),
    compressionLevel: z.optional(z.int().check(z.gte(0), z.lte(9))),
    owner: z.optional(z.strictObject({ user: accountName, group: accountName, uid: accountId, gid: accountId })),
  }),
)

export const packageZipTarball = taskKey<string>('packageZipTarball', 'Builds a gzipped tarball, `.tgz`.', z.string())
export const packageXzTarball = taskKey<string>('packageXzTarball', 'Builds an xz tarball, `.txz`.', z.string())
export const packageZstdTarball = taskKey<string>(
  'packageZstdTarball',
  'Builds a Zstandard tarball, `.tzst`.',
  z.string(),
)
export const packageOsxDmg = taskKey<string>('packageOsxDmg', 'Builds a macOS disk image, `.dmg`.', z.string())
