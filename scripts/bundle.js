import { isAscii } from 'node:buffer'
import { createHash } from 'node:crypto'
import { chmodSync, copyFileSync, existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { createRequire, isBuiltin } from 'node:module'
import { join, resolve } from 'node:path'
import { fileURLToPath } from 'node:url'
import { build } from 'esbuild'
import glob from 'fast-glob'
import { esbuildImports } from './imports.js'

export const root = fileURLToPath(new URL('..', import.meta.url))
export const dist = join(root, 'dist')

function digestOfSources() {
  const hash = createHash('sha256')
  for (const file of glob.sync(['packages/*/{src,wasm}/**', 'scripts/*', 'package.json'], { cwd: root }).sort()) {
    hash.update(file).update(readFileSync(join(root, file)))
  }
  return hash.digest('hex').slice(0, 12)
}

/**
 * Libraries that every run needs. They go into the main bundle, and shrink to what is used of them. So does the small
 * xxhash-wasm, whose default export would not survive a file of its own.
 */
const INLINED = /^(@lading\/|lading\/plugin$|zod|@dagrejs\/graphlib|fastest-levenshtein|xxhash-wasm)/

/** Gives every other library a file of its own, which is read only by a task that uses it. */
function separateLibraries(found) {
  return {
    name: 'libraries',
    setup(bundler) {
      bundler.onResolve({ filter: /^[@a-z][^:]*$/ }, ({ path, kind }) => {
        if (kind === 'entry-point' || INLINED.test(path) || isBuiltin(path)) return undefined
        const out = `vendor/${path.replace(/\W+/g, '-').replace(/^-/, '')}`
        found.set(out, path)
        return { path: `./${out}.cjs`, external: true }
      })
    },
  }
}

/** The licences of bundled libraries ask that their text goes with their code. */
function licencesOf(inputs) {
  const directories = new Set(inputs.flatMap((file) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(file)?.[0] ?? []))
  const notices = [...directories].map((directory) => {
    const read = (name) => readFileSync(resolve(root, directory, name), 'utf8')
    const { name, version, license } = JSON.parse(read('package.json'))
    const texts = readdirSync(resolve(root, directory)).filter((file) => /^(licen[cs]e|notice)/i.test(file))
    return [`${name} ${version} (${license})`, ...texts.map(read)].join('\n\n')
  })
  return notices.sort().join(`\n${'-'.repeat(80)}\n`)
}

/** Writes dist/: the command (lading.cjs), the public entry points (index.js, plugin.js), and the code that they load. */
export async function bundle() {
  const { version } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'))
  const stale = existsSync(dist) ? readdirSync(dist).filter((name) => !name.endsWith('.d.ts')) : []
  for (const name of stale) rmSync(join(dist, name), { recursive: true })
  const common = {
    absWorkingDir: root,
    outdir: dist,
    outExtension: { '.js': '.cjs' },
    bundle: true,
    format: 'cjs',
    platform: 'node',
    target: 'node20.19',
    // Names stay, for the stack traces of --debug.
    minifyWhitespace: true,
    minifySyntax: true,
    lineLimit: 200,
    metafile: true,
    logLevel: 'warning',
  }
  const define = { LADING: JSON.stringify({ version, build: digestOfSources() }) }
  const libraries = new Map()
  await build({ ...common, entryPoints: ['packages/cli/src/start/start.ts'], define })
  const main = await build({
    ...common,
    entryPoints: ['packages/cli/src/main.ts'],
    define: { ...define, 'import.meta.url': '__url' },
    // V8 looks up a literal's Unicode properties while it parses the bundle, which takes up to a millisecond each.
    supported: { 'dynamic-import': false, 'regexp-unicode-property-escapes': false },
    // start.ts runs it as a script that gives a function.
    banner: { js: '(function (module, require, __url, importNatively) {' },
    footer: { js: '})' },
    plugins: [esbuildImports, separateLibraries(libraries)],
  })
  if (!isAscii(readFileSync(join(dist, 'main.cjs')))) {
    throw new Error('dist/main.cjs must be ASCII. Write other characters in a string, and not in a regular expression.')
  }
  // openpgp gives this to createRequire, which takes a path as well.
  const ownPath = { 'import.meta.url': '__filename' }
  const vendor = await build({ ...common, entryPoints: Object.fromEntries(libraries), define: ownPath })
  writeFileSync(
    join(dist, 'LICENSES.txt'),
    licencesOf(Object.keys({ ...main.metafile.inputs, ...vendor.metafile.inputs })),
  )
  copyFileSync(join(root, 'packages/cli/src/start/bin.cjs'), join(dist, 'lading.cjs'))
  chmodSync(join(dist, 'lading.cjs'), 0o755)

  const start = createRequire(import.meta.url)(join(dist, 'start.cjs'))
  for (const [file, api] of [
    ['index.js', 'api'],
    ['plugin.js', 'pluginApi'],
  ]) {
    const names = Object.keys(start[api]).join(', ')
    writeFileSync(join(dist, file), `import start from './start.cjs'\n\nexport const { ${names} } = start.${api}\n`)
  }
}
