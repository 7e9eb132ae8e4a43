import { join } from 'node:path'
import { type Files, tempDirectory } from './files.ts'
import { checkout } from './project.ts'
import { attempt } from './tools.ts'

const STRICT = { strict: true, noEmit: true, module: 'preserve', target: 'es2023', allowImportingTsExtensions: true }

/** What the compiler says of a directory's TypeScript; nothing when all is well. */
export function typeErrorsIn(directory: string) {
  const { stdout, stderr } = attempt(process.execPath, [join(checkout, 'node_modules/typescript/bin/tsc'), '-p', '.'], {
    cwd: directory,
  })
  return stdout + stderr
}

export function tsconfig(compilerOptions = {}) {
  return JSON.stringify({ compilerOptions: { ...STRICT, ...compilerOptions } })
}

/** Checks files as a user's editor would: against the shipped declarations, with zod and Node's types at hand. */
export function typeErrors(files: Files) {
  const options = {
    paths: {
      lading: [join(checkout, 'dist/index.d.ts')],
      'lading/plugin': [join(checkout, 'dist/plugin.d.ts')],
      zod: [join(checkout, 'node_modules/zod/index.d.ts')],
    },
    typeRoots: [join(checkout, 'node_modules/@types')],
    types: ['node'],
    skipLibCheck: true,
  }
  return typeErrorsIn(tempDirectory({ ...files, 'tsconfig.json': tsconfig(options) }))
}
