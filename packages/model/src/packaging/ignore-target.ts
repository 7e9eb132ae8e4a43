import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { basename, join, resolve } from 'node:path'
import { isFile, realPathOf } from '@lading/common'
import { baseDirectory, dynamic, from, NoConfig, type Setting, sequential, settingKey, target } from '@lading/engine'
import * as z from 'zod/mini'
import { clean } from '../base/keys.ts'
import { validatePackage } from './keys.ts'
import { ownOutputPaths } from './own-output.ts'

export const targetIgnoresItself = settingKey<boolean>(
  'targetIgnoresItself',
  'Puts a .gitignore into `target`, so that git passes over it. Default: true for a Node app and in edition 2.',
  z.boolean(),
)

const IGNORE_ALL = '# Lading writes this folder.\n*\n'

/** Null when the target holds the project's own files, as `.` does. */
const ownTarget = from({ baseDirectory, target: target.in(NoConfig), outputs: ownOutputPaths }, (values) => {
  const folder = realPathOf(resolve(values.baseDirectory, values.target))
  return values.outputs.includes(folder) ? folder : null
})

/** A folder of another name that holds files may be the user's. */
function ignoreTarget(folder: string | null): void {
  if (folder === null || existsSync(join(folder, '.gitignore'))) return
  const isUnused = !existsSync(folder) || readdirSync(folder).every((name) => name.startsWith('.'))
  if (!isUnused && !/^\.?target$/.test(basename(folder))) return
  try {
    mkdirSync(folder, { recursive: true })
    writeFileSync(join(folder, '.gitignore'), IGNORE_ALL)
  } catch {
    // The task that writes the package will say what is wrong with the folder.
  }
}

function removeIgnoreFile(folder: string | null): void {
  const file = folder && join(folder, '.gitignore')
  if (file && isFile(file) && readFileSync(file, 'utf8') === IGNORE_ALL) rmSync(file)
}

const noFolder = from({}, (): string | null => null)
const folder = dynamic({ isOn: targetIgnoresItself }, ({ isOn }) => (isOn ? ownTarget : noFolder), {
  branches: [ownTarget],
})

export const ignoreTargetSettings: readonly Setting[] = [
  targetIgnoresItself.set(false),
  // Every packaging task runs it first.
  validatePackage.update({ folder }, (_, values) => ignoreTarget(values.folder)),
  clean.set(
    sequential(
      from({ folder }, (values) => removeIgnoreFile(values.folder)),
      clean.previous,
    ),
  ),
]
