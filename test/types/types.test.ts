import { join } from 'node:path'
import ts from '@typescript/typescript6'
import { expect, test } from 'vitest'
import { readText } from '#support/files.ts'
import { checkout } from '#support/project.ts'
import { typeErrors } from '#support/type-check.ts'
import * as lading from '../../packages/cli/src/index.ts'

test('types flow from keys to callbacks, and wrong values fail to compile', () => {
  expect(typeErrors({ 'inference.ts': readText(checkout, 'test/types/inference.ts') })).toBe('')
})

test.each(['index', 'plugin'])(
  'the declarations in %s.d.ts import only what is installed with Lading, and say `any` nowhere',
  (entry) => {
    const code = readText(checkout, `dist/${entry}.d.ts`).replace(/\/\*[\s\S]*?\*\//g, '')
    expect(code).toContain('declare function defineBuild')
    expect(code.match(/.*\b(any|import)\b.*/g)).toEqual(entry === 'plugin' ? ["import * as z from 'zod/mini';"] : null)
  },
)

function exportsOf(entry: string) {
  const lists = readText(checkout, `dist/${entry}.d.ts`).match(/^export (type )?\{.*\}/gm)
  return lists.flatMap((list) => list.match(/\w+(?=,| \})/g)).sort()
}

// A name that has been released may never go, so a change to these lists should be a deliberate one.
test('lading exports what exports.txt lists', async () => {
  await expect(`${exportsOf('index').join('\n')}\n`).toMatchFileSnapshot('exports.txt')
})

test('lading/plugin adds what exports-plugin.txt lists', async () => {
  const general = exportsOf('index')
  const added = exportsOf('plugin').filter((name) => !general.includes(name))
  await expect(`${added.join('\n')}\n`).toMatchFileSnapshot('exports-plugin.txt')
})

test('every key has its description where an editor shows it on hover', () => {
  const file = join(checkout, 'dist/index.d.ts')
  const program = ts.createProgram([file], { noLib: true, types: [] })
  const checker = program.getTypeChecker()
  const hovers = new Map(
    checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(file))).map((symbol) => {
      const declared = symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol
      return [symbol.name, ts.displayPartsToString(declared.getDocumentationComment(checker))]
    }),
  )
  const keys = Object.entries(lading).filter(([, { kind }]) => ['setting', 'task', 'input'].includes(kind))
  expect(keys.length).toBeGreaterThan(200)
  expect(
    keys.filter(([name, { description }]) => !hovers.get(name)?.startsWith(description)).map(([name]) => name),
  ).toEqual([])
})
