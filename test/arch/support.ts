import { copyFileSync } from 'node:fs'
import { basename, join } from 'node:path'
import { tempDirectory } from '#support/files.ts'
import type { Root } from '#support/linux-root.ts'
import type { createProject } from '#support/project.ts'
import { linuxProject } from '../linux/support.ts'

/** Builds with `--set` overrides, and keeps a copy that later builds leave alone. */
export function archPackage(project: ReturnType<typeof createProject>, ...overrides: string[]) {
  const file = project.lading(...overrides.flatMap((override) => ['--set', override]), 'Arch/packageBin')
  const kept = join(tempDirectory(), basename(file))
  copyFileSync(file, kept)
  return kept
}

/** pacman's database starts empty, so this stands for the Arch packages that provide these names. */
export function standIn(...provides: string[]) {
  const settings = `name.set('stand-in'), archProvides.set(${JSON.stringify(provides)}), linuxPackageMappings.set([]),
    linuxPackageSymlinks.set([])`
  return archPackage(linuxProject(settings, {}, 'ArchPlugin'))
}

/** What an administrator types. pacman ends with 0 whatever a script does, so `install` and `remove` read its output. */
export function pacmanIn(root: Root) {
  // The root is no mount point, which the check for space needs.
  root.sh('sed -i /^CheckSpace/d /etc/pacman.conf')
  const attempt = (args: string) => root.attempt(`pacman --noconfirm ${args} 2>&1`)
  const cleanly = (args: string) => {
    const { status, stdout } = attempt(args)
    if (status !== 0 || /^error|not found|did not|permissions differ/m.test(stdout)) throw new Error(stdout)
    return stdout
  }
  return {
    attempt,
    install: (file: string) => cleanly(`-U ${root.add(file)}`),
    remove: (name = 'app') => cleanly(`-R ${name}`),
    /** What -Qkk has to say of files other than edited configuration. */
    altered(name = 'app') {
      const { stdout } = attempt(`-Qkk ${name}`)
      if (!/\d+ total files/.test(stdout)) throw new Error(stdout)
      return stdout.split('\n').filter((line) => line && !/^backup file|, 0 altered files$/.test(line))
    },
  }
}
