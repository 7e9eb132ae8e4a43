import { posix } from 'node:path'
import { type Context, from } from '@lading/engine'
import { type Mapping, symlink } from '../mappings/mapping.ts'
import { linuxPackageMappings } from './keys.ts'
import { type LinuxLayout, linuxLayout, MAN_PAGE } from './layout.ts'
import { isSystemCommand } from './system-commands.ts'

/** They follow `linuxPackageMappings`, so that none dangles and none takes the place of a file of the user's. */
export const defaultSymlinks = from(
  { mapped: linuxPackageMappings, layout: linuxLayout },
  ({ mapped, layout }, ctx) => {
    const home = `${layout.home}/`
    const linkable = mapped.filter(({ kind, to }) => kind !== 'directory' && to.startsWith(home))
    const links = [
      ...linkable.flatMap((mapping) => commandLink(mapping, layout, ctx) ?? manualLink(mapping, layout) ?? []),
      ...configLinks(mapped, layout),
    ]
    const byPath = new Map(links.map((link) => [link.to, link]))
    for (const { kind, to } of mapped) if (kind !== 'directory') byPath.delete(to)
    return [...byPath.values()]
  },
)

function commandLink({ to, mode = 0o755 }: Mapping, { home, name }: LinuxLayout, ctx: Context): Mapping | undefined {
  const [, command] = /^bin\/([^./][^/]*)$/.exec(to.slice(home.length + 1)) ?? []
  if (command === undefined || (mode & 0o111) === 0) return undefined
  if (!isSystemCommand(command)) return linkTo(to, `/usr/bin/${command}`)
  ctx.log.info(`/usr/bin/${command} is a command of the system, so bin/${command} is linked as ${name}-${command}.`)
  return linkTo(to, `/usr/bin/${name}-${command}`)
}

function manualLink({ kind, to, gzip }: Mapping, { home }: LinuxLayout): Mapping | undefined {
  const [, page, section, extension = gzip ? '.gz' : ''] = MAN_PAGE.exec(to.slice(home.length + 1)) ?? []
  if (page === undefined || kind === 'symlink') return undefined
  return linkTo(`${posix.dirname(to)}/${page}${extension}`, `/usr/share/man/man${section}/${page}${extension}`)
}

function configLinks(mapped: readonly Mapping[], { home, configDirectory, configLink }: LinuxLayout): Mapping[] {
  const isNeeded = holds(mapped, `${home}/conf`) || (holds(mapped, configDirectory) && holds(mapped, home))
  return isNeeded && configLink !== configDirectory ? [linkTo(configDirectory, configLink)] : []
}

/** Whether anything is mapped at this path or below it. */
export function holds(mapped: readonly Mapping[], path: string): boolean {
  const below = `${path}/`
  return mapped.some(({ to }) => to === path || to.startsWith(below))
}

/** Relative within one top-level directory and absolute across them, as Debian policy 10.5 has it. */
export function linkTo(target: string, link: string): Mapping {
  const sameTop = target.split('/')[1] === link.split('/')[1]
  return symlink(sameTop ? posix.relative(posix.dirname(link), target) : target, link)
}
