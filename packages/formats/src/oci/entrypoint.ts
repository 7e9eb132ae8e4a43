import { posix } from 'node:path'
import type { FileTree } from './base/tree.ts'
import type { BaseImage, ImageSpec, RegistryOptions } from './types.ts'

/** What container engines search when an image sets no PATH. */
const USUAL_PATH = '/usr/local/sbin:/usr/local/bin:/usr/sbin:/usr/bin:/sbin:/bin'

/**
 * The entry point, checked against the image's `files`. Distroless keeps node off PATH and names it in its own entry
 * point alone, so that is where a program is looked for next.
 */
export function locateEntrypoint(
  spec: ImageSpec,
  base: BaseImage,
  files: FileTree,
  log: RegistryOptions['log'],
): ImageSpec['entrypoint'] {
  const { entrypoint, workingDirectory } = spec
  const [program, ...args] = entrypoint ?? []
  if (program === undefined) return entrypoint
  const directories = program.includes('/') ? ['.'] : searchPathOf(spec, base).split(':')
  const exists = (directory: string): boolean =>
    files.get(files.follow(posix.resolve(workingDirectory, directory, program)))?.type === 'file'
  if (directories.some(exists)) return entrypoint
  const inherited = base.config.Entrypoint?.[0]
  if (inherited?.endsWith(`/${program}`)) return [inherited, ...args]
  log.warn(`The image has no ${program}, so it will not start. Set a dockerBaseImage that has it, or dockerEntrypoint.`)
  return entrypoint
}

export function searchPathOf({ env, path = [] }: ImageSpec, base: BaseImage): string {
  return [...path, env.PATH ?? variableOf(base, 'PATH') ?? USUAL_PATH].join(':')
}

export function variableOf({ config }: Pick<BaseImage, 'config'>, name: string): string | undefined {
  return config.Env?.findLast((line) => line.startsWith(`${name}=`))?.slice(name.length + 1)
}

/** Gives a user that has no home in the image one that any uid can write to, unless one is named. */
export function withHome(spec: ImageSpec, base: Pick<BaseImage, 'config'> | null): ImageSpec {
  if (!spec.userHome) return spec
  const inherited = base && variableOf(base, 'HOME')
  const home = spec.env.HOME ?? (inherited && !['/', '/root'].includes(inherited) ? inherited : '/tmp')
  const housed = { ...spec, env: { ...spec.env, HOME: home } }
  const { option, variable } = spec.userHome
  if (option === null) return housed
  // In front, so that the app's own options win.
  if (!variable) return { ...housed, entrypoint: spec.entrypoint?.toSpliced(1, 0, option + home) ?? null }
  const word = /\s/.test(home) ? `"${option}${home}"` : option + home
  const others = spec.env[variable] ?? (base && variableOf(base, variable))
  if (others) return { ...housed, env: { ...housed.env, [variable]: `${word} ${others}` } }
  return { ...housed, defaultEnv: { ...spec.defaultEnv, [variable]: word } }
}
