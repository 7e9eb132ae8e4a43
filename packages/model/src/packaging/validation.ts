import { BuildError } from '@lading/common'
import { AskedTask, type Computation, type Dependencies, from, type ValuesOf } from '@lading/engine'
import type { Mapping } from '../mappings/mapping.ts'
import { appWorkingDirectory } from './app-keys.ts'
import { mappings, packageContents, type ValidationProblem, type Validator, validatePackageValidators } from './keys.ts'

const MOST_PROBLEMS_SHOWN = 50

/** A validator that reads keys: `validatePackageValidators.in(Debian).append(validator({ maintainer }, check))`. */
export function validator<D extends Dependencies>(
  deps: D,
  check: (values: ValuesOf<D>, ...rest: Parameters<Validator>) => ReturnType<Validator>,
): Computation<Validator> {
  return from(
    deps,
    (values): Validator =>
      (entries, ctx) =>
        check(values, entries, ctx),
  )
}

export const runValidators: Computation<void> = from(
  { contents: packageContents.in(AskedTask), validators: validatePackageValidators.in(AskedTask) },
  async ({ contents, validators }, ctx) => {
    const found = await Promise.all(validators.map(async (check) => (await check(contents.entries, ctx)) ?? []))
    const problems: ValidationProblem[] = [...contents.problems, ...found.flat()]
    if (problems.some((problem) => typeof problem?.message !== 'string')) {
      throw new BuildError('A validator returned something that is not a problem.', {
        key: validatePackageValidators,
        remedy: "Return a list such as [{ message: 'What is wrong.', remedy: 'What to do.' }], or [] when all is well.",
      })
    }
    for (const { severity, message, remedy } of problems) {
      if (severity === 'warning') ctx.log.warn(remedy ? `${message} ${remedy}` : message)
    }
    const errors = problems.filter(({ severity }) => severity !== 'warning')
    const more = errors.splice(MOST_PROBLEMS_SHOWN).length
    if (more > 0) errors.push({ message: `There are ${more} more problems.` })
    if (errors.length > 0) throw new BuildError(errors)
  },
)

export const warnOfCaseCollisions: Validator = (entries) => {
  // macOS also takes the composed and decomposed forms of an accent for one name.
  const fold = (name: string): string => (/[^ -~]/.test(name) ? name.normalize() : name).toLowerCase()
  // Names are compared within their directory. Directories that collide share a list.
  const namesIn = new Map<string, Map<string, string>>()
  const problems: ValidationProblem[] = []
  let [directory, seen] = ['', new Map<string, string>()]
  namesIn.set(directory, seen)
  for (const { path } of entries) {
    const start = path.lastIndexOf('/') + 1
    if (path.slice(0, start) !== directory) {
      directory = path.slice(0, start)
      const folded = fold(directory)
      seen = namesIn.get(folded) ?? new Map()
      namesIn.set(folded, seen)
    }
    const folded = fold(path.slice(start))
    const other = seen.get(folded)
    if (other === undefined) seen.set(folded, path)
    else {
      problems.push({
        severity: 'warning',
        message: `${other} and ${path} would collide on a case-insensitive disk, as on Windows and macOS.`,
        remedy: 'Rename one if the package is unpacked there.',
      })
    }
  }
  return problems
}

export const warnOfEmptyPackage: Validator = (entries) =>
  entries.length > 0
    ? []
    : [
        {
          severity: 'warning',
          message: 'The package is empty.',
          remedy: 'Put files in its sourceDirectory, or add mappings.',
        },
      ]

export const requireWorkingDirectory = validator({ folder: appWorkingDirectory, mappings }, ({ folder, mappings }) => {
  const isInLink = ({ kind, to }: Mapping): boolean => kind === 'symlink' && `${folder}/`.startsWith(`${to}/`)
  const holdsIt = (mapping: Mapping): boolean =>
    `${mapping.to}${mapping.kind === 'directory' ? '/' : ''}`.startsWith(`${folder}/`) || isInLink(mapping)
  if (folder === null || folder === '.' || mappings.some(holdsIt)) return []
  const message = `The app starts in ${folder}, and the package has no such folder.`
  return [
    { message, key: appWorkingDirectory, remedy: `Correct it, or add mappings.append(emptyDirectory('${folder}')).` },
  ]
})
