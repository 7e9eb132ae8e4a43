// Imports that give a file as text, for the bundler and the test runner alike.

import { createHash } from 'node:crypto'
import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs'
import { dirname, join, relative, resolve } from 'node:path'
import { fileURLToPath } from 'node:url'
import { build } from 'esbuild'

const root = fileURLToPath(new URL('..', import.meta.url))

const ASC_OPTIONS = ['-O3', '--runtime', 'stub', '--noAssert', '--enable', 'simd', '--use', 'abort=']

/** Compiling takes seconds, and every test file would ask for it. */
async function assembled(entry) {
  const { devDependencies } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'))
  const hash = createHash('sha256').update(`${devDependencies.assemblyscript} ${ASC_OPTIONS}`)
  for (const name of readdirSync(dirname(entry)).sort()) hash.update(readFileSync(join(dirname(entry), name)))
  const file = join(root, 'node_modules/.cache/wasm', `${hash.digest('hex').slice(0, 16)}.wasm`)
  if (!existsSync(file)) {
    const { main } = await import('assemblyscript/asc')
    const temporary = `${file}.${process.pid}`
    const writeFile = (_name, bytes) => writeFileSync(temporary, bytes)
    mkdirSync(dirname(file), { recursive: true })
    const command = [relative(root, entry), '--baseDir', root, '--outFile', 'out.wasm', ...ASC_OPTIONS]
    const { error, stderr } = await main(command, { writeFile })
    if (error) throw new Error(`${entry} does not compile.\n${stderr}`)
    renameSync(temporary, file)
  }
  return readFileSync(file, 'base64')
}

async function bundledForThread(entry) {
  const { outputFiles } = await build({
    absWorkingDir: root,
    entryPoints: [entry],
    bundle: true,
    write: false,
    format: 'cjs',
    platform: 'node',
    target: 'node20.19',
    minifyWhitespace: true,
    minifySyntax: true,
  })
  return outputFiles[0].text
}

const LOADERS = { '?raw': (file) => readFileSync(file), '?thread': bundledForThread, '?assembled': assembled }
const SUFFIX = /\?(raw|thread|assembled)$/

export const esbuildImports = {
  name: 'text-imports',
  setup(bundler) {
    bundler.onResolve({ filter: SUFFIX }, ({ path, resolveDir }) => ({
      path: resolve(resolveDir, path.replace(SUFFIX, '')),
      suffix: SUFFIX.exec(path)[0],
    }))
    bundler.onLoad({ filter: /./ }, async ({ path, suffix }) =>
      suffix in LOADERS ? { contents: await LOADERS[suffix](path), loader: 'text' } : undefined,
    )
  },
}

/** Vite knows `?raw` by itself. */
export const viteImports = {
  name: 'text-imports',
  enforce: 'pre',
  async load(id) {
    const [suffix] = /\?(thread|assembled)$/.exec(id) ?? []
    return suffix && `export default ${JSON.stringify(await LOADERS[suffix](id.slice(0, -suffix.length)))}`
  },
}
