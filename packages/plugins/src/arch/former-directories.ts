import {
  BuildError,
  type Entry,
  from,
  isRedefined,
  linuxLayout,
  mappings,
  packageContents,
  type ScriptStep,
  shellQuote,
  type ValidationProblem,
  validator,
} from 'lading/plugin'
import { archFormerDirectories } from './keys.ts'

// pacman looks for conflicts before any script can clear the way, but finds none at a backup file. Not every link is
// made one, since `pacman -Qii` complains that it cannot take the checksum of a directory.

export const formerDirectories = from(
  { paths: archFormerDirectories, packageContents },
  ({ paths, packageContents: { entries } }): Entry[] =>
    paths.map((path) => {
      const entry = entries.find((one) => `/${one.path}` === path)
      if (entry && entry.type !== 'directory') return entry
      throw new BuildError(`${path} is no link or file of the package.`, {
        key: archFormerDirectories,
        remedy: 'Take it out. lading Arch/stage shows the paths.',
      })
    }),
)

/** pacman cannot tell that a backup link is unchanged, and would put a .pacnew beside it in every upgrade. */
export function backupLinkSteps(former: readonly Entry[]): ScriptStep[] {
  return former.flatMap((entry): ScriptStep[] => {
    if (entry.type !== 'symlink') return []
    const [link, fresh] = ['', '.pacnew'].map((ending) => shellQuote(`/${entry.path}${ending}`))
    const differs = `[ "$(readlink ${link})" != ${shellQuote(entry.target)} ]`
    const tidying = `${differs} || [ ! -L ${fresh} ] || rm -f ${fresh}\n`
    return [
      { script: 'pre_upgrade', order: 'after', text: `${differs} || rm -f ${link}\n` },
      { script: 'post_upgrade', order: 'before', text: tidying },
      { script: 'post_install', order: 'before', text: tidying },
    ]
  })
}

/** A service's logs and the other layout of the configuration do this, without the build's ever naming a link. */
export const warnOfLinkedDirectories = validator(
  { mappings, packageContents, layout: linuxLayout, isDecided: isRedefined(archFormerDirectories) },
  ({ mappings, packageContents: { entries }, layout, isDecided }): ValidationProblem[] => {
    const isLinked = (folder: string): boolean =>
      mappings.some(({ kind, to }) => (to === folder ? kind === 'directory' : to.startsWith(`${folder}/`))) &&
      entries.some(({ type, path }) => type === 'symlink' && `/${path}` === `${layout.home}/${folder}`)
    const paths = isDecided ? [] : ['conf', 'logs'].filter(isLinked).map((folder) => `${layout.home}/${folder}`)
    return paths.map((path) => ({
      severity: 'warning',
      message: `The app's directory ${path} is packaged as a link. pacman will refuse to upgrade a version that had the directory, once a file was added to it.`,
      remedy: `If there was such a version, add archFormerDirectories.append('${path}'). Otherwise add archFormerDirectories.set([]).`,
    }))
  },
)
