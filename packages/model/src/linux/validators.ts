import type { Computation } from '@lading/engine'
import { maintainer } from '../base/keys.ts'
import { packageContents, type ValidationProblem, type Validator } from '../packaging/keys.ts'
import { validator } from '../packaging/validation.ts'
import { isSystemDirectory } from './directories.ts'
import { Linux, linuxPackageMappings, type MaintainerScripts, maintainerScripts } from './keys.ts'

export const requireMaintainer = validator({ maintainer }, (values): ValidationProblem[] => {
  const remedy = "Add this line to the build's settings: maintainer.set('Ops <ops@example.org>'),"
  if (!values.maintainer?.trim()) return [{ message: 'The package has no maintainer.', remedy, key: maintainer }]
  if (/\S <[^\s<>@]+@[^\s<>@]+>$/.test(values.maintainer.trim())) return []
  return [{ severity: 'warning', message: `The maintainer "${values.maintainer}" is not written as Name <address>.` }]
})

/** A mapping such as `contentOf('tree', '/', { user: 'app' })` would otherwise hand /etc to that user on a new disk. */
export const protectSystemDirectories = validator({ packageContents }, ({ packageContents: { entries } }) =>
  entries
    .filter(({ type, user, group }) => type === 'directory' && (user !== 'root' || group !== 'root'))
    .filter(({ path }) => isSystemDirectory(path))
    .map(({ path, user, group }) => ({
      message: `/${path} is a directory of the system, but is mapped as belonging to ${user}:${group}.`,
      remedy: 'Give the owner only to the files and directories of your own inside it.',
      key: linuxPackageMappings,
    })),
)

/** The other format's scripts may be set for both formats at once, but in this one's own scope they are a slip. */
export function refuseForeignScripts(names: readonly string[]): Computation<Validator> {
  const foreign = (list: readonly MaintainerScripts[]): string[] =>
    list.flatMap((scripts) => Object.keys(scripts)).filter((name) => !names.includes(name))
  return validator({ own: maintainerScripts, shared: maintainerScripts.in(Linux) }, ({ own, shared }) =>
    [...new Set(foreign(own))]
      .filter((name) => !foreign(shared).includes(name))
      .map((name) => ({
        message: `This kind of package has no script named ${name}.`,
        remedy: `Its scripts are ${names.join(', ')}.`,
        key: maintainerScripts,
      })),
  )
}
