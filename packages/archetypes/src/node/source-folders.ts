import { join, relative, resolve } from 'node:path'
import { baseDirectory, isDirectory, rootOverlay, validator, walk } from 'lading/plugin'
import { CODE } from './paths.ts'

// Lading looks for packaging files in folders of src, where a Node project keeps its own code.

/** Where code goes when a packager puts it there on purpose. */
const INSTALL_FOLDERS = ['app', 'bin', 'conf', 'etc', 'opt', 'srv', 'usr', 'var']

/** A file that looks like the app's source code in a folder whose content Lading packages, if there is one. */
export function strayCodeIn(folder: string): string | undefined {
  if (!isDirectory(folder)) return undefined
  const code: string[] = []
  walk(folder, ({ relative, dirent }) => {
    if (!dirent.isDirectory() && CODE.test(relative)) code.push(relative)
    return dirent.isDirectory() && !INSTALL_FOLDERS.includes(relative)
  })
  return code.sort()[0]
}

/** For a format whose source folder is laid over the root of a machine or an image. */
export const warnOfStrayCode = validator({ baseDirectory, overlay: rootOverlay }, ({ baseDirectory, overlay }) => {
  if (overlay === null) return []
  const folder = resolve(baseDirectory, overlay)
  const path = strayCodeIn(folder)
  if (path === undefined) return []
  const message = `${relative(baseDirectory, join(folder, path))} is installed as /${path}.`
  const remedy = "If it is the app's own code, give Lading another folder with sourceDirectory.set('packaging')."
  return [{ severity: 'warning', message, remedy }]
})
