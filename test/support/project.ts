import { spawn } from 'node:child_process'
import { cpSync } from 'node:fs'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { type Files, tempDirectory, writeFiles } from './files.ts'
import { attempt, type RunOptions, run } from './tools.ts'

export const checkout = fileURLToPath(new URL('../..', import.meta.url))
export const ladingBin = join(checkout, 'dist/lading.cjs')

/** Lading's own fixed time. Given outright, it leaves the bytes as they are and spares every server its warning. */
const FIXED_TIME = `${Date.UTC(2010, 0, 1) / 1000}`

/** A folder outside the checkout, and the built command line run inside it with a cache of its own. */
export function createProject(files: Files = {}, { epoch = FIXED_TIME }: { epoch?: string | null } = {}) {
  const dir = tempDirectory(files)
  const cache = tempDirectory()
  const inside = (options: RunOptions) => ({
    cwd: dir,
    ...options,
    env: { LADING_CACHE_DIR: cache, LADING_ENV: undefined, SOURCE_DATE_EPOCH: epoch ?? undefined, ...options.env },
  })
  const under = (bin: string) => ({
    /** Must succeed. Returns trimmed standard output, which for a packaging task is the artifact's path. */
    lading: (...args: string[]) => run(process.execPath, [bin, ...args], inside({})).trim(),
    attempt: (args: string[], options: RunOptions = {}) => attempt(process.execPath, [bin, ...args], inside(options)),
  })
  return {
    dir,
    cache,
    path: (...segments: string[]) => join(dir, ...segments),
    write: (more: Files) => writeFiles(dir, more),
    ...under(ladingBin),
    /** The same folder and cache under another Lading. */
    under,
    /** Starts without waiting; `output` grows as the process prints. */
    start(args: string[], options: RunOptions = {}) {
      const { cwd, env } = inside(options)
      const child = spawn(process.execPath, [ladingBin, ...args], { cwd, env: { ...process.env, ...env } })
      const output = { stdout: '', stderr: '' }
      child.stdout.on('data', (chunk) => (output.stdout += chunk))
      child.stderr.on('data', (chunk) => (output.stderr += chunk))
      const exited = new Promise<number | null>((resolve) => child.on('close', resolve))
      return { child, output, exited }
    },
  }
}

/** A copy of a folder under docs/examples. */
export function copyExample(name: string) {
  const project = createProject()
  cpSync(join(checkout, 'docs/examples', name), project.dir, {
    recursive: true,
    filter: (source) => !/[\\/](target|node_modules)$/.test(source),
  })
  return project
}

/**
 * The text of a build.config.ts in which every export of `lading` is in scope.
 * `definition` is what goes between the braces of `defineBuild({ })`; it starts on line 2 when there is no `preamble`.
 */
export function buildFile(definition: string, preamble = '') {
  const words = new Set(`defineBuild ${preamble} ${definition}`.match(/\b[A-Za-z]\w*/g))
  const imports = publicNames().filter((name) => words.has(name))
  return `import { ${imports.join(', ')} } from 'lading'; ${preamble}\nexport default defineBuild({ ${definition} })\n`
}

let names: string[] | undefined
function publicNames() {
  names ??= run(process.execPath, ['-e', `import('lading').then((api) => console.log(Object.keys(api).join()))`], {
    cwd: checkout,
  })
    .trim()
    .split(',')
  return names
}
