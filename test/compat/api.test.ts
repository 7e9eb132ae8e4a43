import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import glob from 'fast-glob'
import { expect, test } from 'vitest'
import { readText } from '#support/files.ts'
import { checkout } from '#support/project.ts'
import { describeWith, run } from '#support/tools.ts'
import { typeErrors } from '#support/type-check.ts'
import { RELEASE, released } from './release.ts'

/** Each export of an entry point, with its `typeof`. */
function exportsOf(home: string): string[] {
  const script = `import(process.argv[1]).then((api) => {
    for (const [name, value] of Object.entries(api)) console.log(name, typeof value)
  })`
  return run(process.execPath, ['-e', script, pathToFileURL(join(home, 'dist/index.js')).href])
    .trim()
    .split('\n')
}

describeWith(RELEASE, 'what was written against the release', () => {
  test("type-checks against today's declarations", () => {
    const paths = glob.sync(['docs/examples/**/*.ts', 'build.config.ts', 'test/types/inference.ts'], {
      cwd: released(),
    })
    expect(paths.length).toBeGreaterThan(20)
    expect(typeErrors(Object.fromEntries(paths.map((path) => [path, readText(released(path))])))).toBe('')
  })

  test('finds every name and type that it could import', () => {
    const names = readText(released('test/types/exports.txt')).trim().split('\n')
    expect(typeErrors({ 'names.ts': `export type { ${names.join(',\n')} } from 'lading'` })).toBe('')
    const [before, today] = [exportsOf(released()), exportsOf(checkout)]
    expect(before).toContain('defineBuild function')
    expect(before.filter((line) => !today.includes(line))).toEqual([])
  })
})
