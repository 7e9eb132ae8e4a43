// dnf refuses a repomd.xml whose signature is that of another, and no system call renames two files at once. So for a
// moment both are links through one more link, and turning that one replaces both. At rest they are plain files again,
// which is what buckets and git hold.

import {
  copyFileSync,
  existsSync,
  lstatSync,
  mkdirSync,
  readdirSync,
  renameSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs'
import { join } from 'node:path'
import { removeTree } from '../io/temporary.ts'

const WORK = '.swap'

/** Whenever this is stopped, `folder` has all the old files or all the new. Give a signature before what it signs. */
export function replaceTogether(folder: string, files: Readonly<Record<string, string>>): void {
  finishSwap(folder)
  const work = join(folder, WORK)
  const names = Object.keys(files)
  mkdirSync(join(work, 'new'), { recursive: true })
  for (const [name, text] of Object.entries(files)) writeFileSync(join(work, 'new', name), text)

  if (names.every((name) => existsSync(join(folder, name))) && canLink(work)) {
    mkdirSync(join(work, 'old'))
    for (const name of names) copyFileSync(join(folder, name), join(work, 'old', name))
    for (const name of names) putLink(`${WORK}/live/${name}`, join(folder, name), work)
    putLink('new', join(work, 'live'), work)
  } else for (const name of names) renameSync(join(work, 'new', name), join(folder, name))
  finishSwap(folder)
}

/** Makes plain files of the links, also of those that a killed run left. */
export function finishSwap(folder: string): void {
  const work = join(folder, WORK)
  if (!existsSync(work)) return
  for (const name of existsSync(join(work, 'live/.')) ? readdirSync(join(work, 'live')) : []) {
    if (!lstatSync(join(folder, name), { throwIfNoEntry: false })?.isSymbolicLink()) continue
    removeTree(join(work, 'next'))
    copyFileSync(join(folder, name), join(work, 'next'))
    renameSync(join(work, 'next'), join(folder, name))
  }
  removeTree(work)
}

/** Windows cannot rename over a link to a folder, and some disks have no links. There it is one rename after another. */
function canLink(work: string): boolean {
  try {
    if (process.platform !== 'win32') symlinkSync('old', join(work, 'live'))
    return process.platform !== 'win32'
  } catch {
    return false
  }
}

function putLink(target: string, path: string, work: string): void {
  symlinkSync(target, join(work, 'next'))
  renameSync(join(work, 'next'), path)
}
