import { createHash } from 'node:crypto'
import { existsSync, mkdirSync, rmSync, statSync, writeFileSync } from 'node:fs'
import { dirname, join, posix } from 'node:path'
import { type Context, isFile, isWithin, walk } from 'lading/plugin'
import { type Module, type Output, textIfPresent } from '../build-tool/public.ts'

// Maven never takes out of target/classes what has no source any more. `mvn clean` would also remove Lading's packages,
// and what some plugins make only once, so this removes less: just what is sure to be made again if it is still wanted.

interface Note {
  /** Of the names of the sources and the classes, and of all that steers Maven. */
  readonly digest: string
  /** The files among the classes that are copies of resources. */
  readonly copied: readonly string[]
}

/** Removes what may be stale. Call the result when Maven has built the module. `recipe` is what steers Maven. */
export function removeStaleFiles(module: Module, recipe: unknown, follows: boolean, ctx: Context): () => void {
  const { output } = module
  const [classes] = output?.classes ?? []
  if (!output || !classes || !isWithin(classes, output.directory) || isWithin(module.directory, output.directory))
    return () => {}
  // Among Maven's own notes, so that it lasts exactly as long as the classes do.
  const file = join(output.directory, 'maven-status', 'lading.json')
  const noteNow = (): Note => {
    const files = filesIn(classes)
    const digest = createHash('sha256').update(
      JSON.stringify([recipe, follows, files, filesIn(join(module.directory, 'src'))]),
    )
    const copied = files.filter((path) => isResource(path, output))
    return { digest: digest.update(copied.join()).digest('hex'), copied }
  }
  const remove = (path: string): void => rmSync(path, { recursive: true, force: true })
  const [last, now] = [readNote(file), noteNow()]
  let doubtful: string[] = []
  if (last?.digest !== now.digest) {
    const startsAfresh = follows && output.isDisposable
    // The war plugin gathers a war's content in a folder of the same name.
    const gathered = module.kind === 'war' ? module.jar?.replace(/\.war$/, '') : undefined
    if (gathered && isWithin(gathered, output.directory)) {
      for (const part of startsAfresh ? ['.'] : ['WEB-INF/classes', 'WEB-INF/lib']) remove(join(gathered, part))
    }
    if (startsAfresh)
      for (const folder of [classes, join(output.directory, 'generated-sources', 'annotations')]) remove(folder)
    else for (const path of [...(last?.copied ?? []), ...now.copied]) remove(join(classes, path))
    if (!last && !startsAfresh) doubtful = filesIn(classes).filter((path) => !/\.class$|^META-INF\//.test(path))
  }
  const before = doubtful.map((path) => changeTimeOf(join(classes, path)))
  return () => {
    if (!existsSync(classes)) return
    mkdirSync(dirname(file), { recursive: true })
    writeFileSync(file, JSON.stringify(noteNow()))
    const [first, ...more] = doubtful.filter((path, index) => changeTimeOf(join(classes, path)) === before[index])
    if (first === undefined) return
    ctx.log.warn(
      `${first}${more.length > 0 ? ` and ${more.length} more` : ''} in ${classes} came from an earlier build, and from no ` +
        'resource that is there now. If that is stale, run mvn clean.',
    )
  }
}

/** Moves whenever the file is written. */
export function changeTimeOf(file: string): number | undefined {
  return statSync(file, { throwIfNoEntry: false })?.ctimeMs
}

function isResource(path: string, { resources = [] }: Output): boolean {
  return (
    !path.endsWith('.class') &&
    resources.some(({ from, to }) => {
      const below = posix.relative(to, path)
      return !below.startsWith('..') && isFile(join(from, below))
    })
  )
}

function readNote(file: string): Note | null {
  try {
    const note = JSON.parse(textIfPresent(file))
    return note.copied.every((path: string) => !path.split('/').includes('..')) ? note : null
  } catch {
    return null
  }
}

function filesIn(directory: string): string[] {
  const files: string[] = []
  walk(
    directory,
    ({ relative, dirent }) => {
      if (!dirent.isDirectory()) files.push(relative)
      return dirent.isDirectory() && dirent.name !== 'node_modules'
    },
    { tolerates: () => true },
  )
  return files
}
