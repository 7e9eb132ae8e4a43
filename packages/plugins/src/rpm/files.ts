import {
  BuildError,
  type Entry,
  from,
  impliedDirectory,
  isSystemDirectory,
  memoryFile,
  packageContents,
  packagedFile,
  tidyPath,
} from 'lading/plugin'
import { type RpmGhost, rpmGhostFiles, rpmMissingOkFiles } from './keys.ts'

export const ghosts = from({ given: rpmGhostFiles, packageContents }, ({ given, packageContents: { entries } }) => {
  const found = given.map((ghost) => entryOf(typeof ghost === 'string' ? { path: ghost } : ghost))
  for (const { path } of found) {
    const other = entries.find(
      (entry) => entry.path === path || (entry.type !== 'directory' && path.startsWith(`${entry.path}/`)),
    )
    if (!other && path !== '' && !isSystemDirectory(path)) continue
    const reason = other ? `the package holds the ${other.type} /${other.path}` : 'it is a directory of the system'
    throw new BuildError(`/${path} cannot be a ghost, since ${reason}.`, {
      key: rpmGhostFiles,
      remedy: 'Name what the app makes itself, by a path that leads through no link.',
    })
  }
  return [...new Map(found.map((entry) => [entry.path, entry])).values()]
})

function entryOf({ path, directory, mode, user = 'root', group = 'root' }: RpmGhost): Entry {
  const inPackage = tidyPath(path).slice(1)
  const plain = directory ? impliedDirectory(inPackage) : memoryFile(inPackage, '')
  return { ...plain, mode: mode ?? plain.mode, user, group }
}

export const missingOk = from({ paths: rpmMissingOkFiles, packageContents }, ({ paths, packageContents }) =>
  paths.map((path) => packagedFile(packageContents.entries, path, rpmMissingOkFiles).path),
)
