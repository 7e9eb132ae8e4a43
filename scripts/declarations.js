import { execFileSync } from 'node:child_process'
import { rmSync, writeFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { dirname, join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { rollup } from 'rollup'
import { dts } from 'rollup-plugin-dts'
import { dist, root } from './bundle.js'

/** Writes dist/index.d.ts and plugin.d.ts. Each is one file, so that a project with no node_modules can use it. */
export async function declarations() {
  const emitted = join(dist, 'declarations')
  const tsc = join(dirname(createRequire(import.meta.url).resolve('typescript/package.json')), 'bin/tsc')
  const flags = [
    '--noEmit',
    'false',
    '--declaration',
    '--emitDeclarationOnly',
    '--rootDir',
    'packages',
    '--outDir',
    emitted,
  ]
  try {
    execFileSync(process.execPath, [tsc, '-p', '.', ...flags], { cwd: root, stdio: ['ignore', 2, 2] })
    const workspace = {
      name: 'workspace',
      resolveId(id, importer) {
        const [, name, entry = 'index'] =
          /^@lading\/(\w+)(?:\/(\w+))?$/.exec(id === 'lading/plugin' ? '@lading/model' : id) ?? []
        if (name === 'formats' && entry !== 'index') return join(emitted, name, 'src', entry, 'index.d.ts')
        if (name) return join(emitted, name, 'src', `${entry}.d.ts`)
        if (importer && id.startsWith('.')) return join(dirname(importer), id.replace(/\.ts$/, '.d.ts'))
        return importer ? { id, external: true, moduleSideEffects: false } : null
      },
    }
    for (const file of ['index.d.ts', 'plugin.d.ts']) {
      const bundled = await rollup({ input: join(emitted, 'cli/src', file), plugins: [workspace, dts()], onwarn() {} })
      const { output } = await bundled.generate({ format: 'es' })
      const api = await import(pathToFileURL(join(dist, file.replace('.d.ts', '.js'))).href)
      writeFileSync(join(dist, file), withDescriptions(output[0].code, api))
    }
  } finally {
    rmSync(emitted, { recursive: true, force: true })
  }
}

/** Puts the description of each key and plugin before its declaration, where an editor shows it on hover. */
function withDescriptions(code, api) {
  const declaration = /(?:^\/\*\*((?:(?!\*\/)[\s\S])*)\*\/\n)?^declare const (\w+)(?:\$\d+)?:/gm
  return code.replace(declaration, (whole, comment = '', name) => {
    const description = api[name]?.description
    if (typeof description !== 'string' || description === '') return whole
    const own = comment.replace(/^ *\* ?/gm, '').trim()
    const lines = [description.replaceAll('*/', '*\\/'), ...(own ? ['', ...own.split('\n')] : [])]
    const text = lines.length === 1 ? `/** ${lines[0]} */` : `/**\n${lines.map((line) => ` * ${line}`).join('\n')}\n */`
    return `${text}\n${whole.slice(whole.lastIndexOf('declare const'))}`
  })
}
