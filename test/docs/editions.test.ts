import { inspect } from 'node:util'
import glob from 'fast-glob'
import { expect, test } from 'vitest'
import { readText } from '#support/files.ts'
import { checkout, createProject } from '#support/project.ts'
import { EDITIONS } from '../../packages/cli/src/editions.ts'
import * as lading from '../../packages/cli/src/index.ts'

const linesOf = (settings) => [settings].flat(Number.POSITIVE_INFINITY).flatMap((line) => line?.['~setting'] ?? [])
const pathOf = ({ key, scope }) => [scope.config?.name, scope.task?.name, key.name].filter(Boolean).join('/')
const withRequired = (plugin) => [plugin, ...(plugin.requires ?? []).flatMap(withRequired)]

test('the table has a row for each line of edition 2, with both values and the effect', () => {
  const rows = [...readText(checkout, 'docs/editions.md').matchAll(/^\| `([^`]+)` \| (.+) \| (.+) \| (.+) \|$/gm)]
  const lines = linesOf(EDITIONS[2])
  expect(rows.map(([, path]) => path).sort()).toEqual([...new Set(lines.map(pathOf))].sort())

  const plugins = Object.values(lading).filter(({ kind }) => kind === 'plugin')
  const defaults = linesOf(plugins.flatMap(withRequired).map(({ settings }) => settings))
  for (const line of lines) {
    const [, path, released, better] = rows.find((row) => row[1] === pathOf(line))
    const replaced = defaults.find((other) => other.key.id === line.key.id && pathOf(other) === path)
    expect(replaced, `a plugin's default for ${path}, in that very scope`).toBeDefined()
    for (const [cell, { recipe }] of [
      [released, replaced],
      [better, line],
    ]) {
      if (recipe.kind === 'value')
        expect(cell).toContain(`\`${inspect(recipe.value).replace(/(?<=\[) | (?=])/g, '')}\``)
    }
  }
})

test('every build in the manual, and the one that init writes, has edition 2', () => {
  const files = glob.sync(['README.md', 'docs/*.md', 'docs/examples/**/*.ts'], {
    cwd: checkout,
    ignore: ['**/node_modules'],
  })
  const lacking = /export default defineBuild\((?!{\s*edition: 2\b)/
  expect(files.filter((file) => lacking.test(readText(checkout, file)))).toEqual([])

  const project = createProject()
  expect(readText(project.lading('init'))).toMatch(/defineBuild\({\s*edition: 2,/)
  expect(project.lading('show', 'projectId')).toBe('root')
})
