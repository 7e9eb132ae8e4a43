import { expect, test } from 'vitest'
import { listFiles, readText } from '#support/files.ts'
import { createProject } from '#support/project.ts'

const plugin = (edition: string) => `
  import { writeFileSync } from 'node:fs'
  import { APP_LAYOUT, config, defineFormat, Universal } from 'lading/plugin'
  const stamp = (word) => word + ' ${edition}'
  export const textFormat = (word) => defineFormat({
    config: config('Text', { extends: [Universal] }),
    description: '',
    layout: APP_LAYOUT,
    package: { format: 'text', deps: {}, fileName: () => 'app.txt', write: async ({ output }) => writeFileSync(output, stamp(word)) },
  })`

test("a user's writer reruns when its code or a value that it closes over changes, and clean removes its file", () => {
  const sources = {
    'build.config.ts': `import { readFileSync } from 'node:fs'
      import { defineBuild } from 'lading'
      import { textFormat } from './format.ts'
      export default defineBuild({ plugins: [textFormat(readFileSync(import.meta.dirname + '/word', 'utf8'))] })`,
    'format.ts': plugin('one'),
    'src/universal/a': '',
    word: 'a',
  }
  const project = createProject(sources)
  const builds = [{}, {}, { word: 'b' }, { 'format.ts': plugin('two') }].map((edit) => {
    project.write(edit)
    const { stdout, stderr } = project.attempt(['Text/packageBin'])
    return [readText(stdout.trim()), stderr.includes('up to date')]
  })
  expect(builds).toEqual([
    ['a one', false],
    ['a one', true],
    ['b one', false],
    ['b two', false],
  ])
  project.lading('clean')
  expect(listFiles(project.dir)).toEqual(Object.keys(sources))
})

test("an edit to the build file that changes no value leaves a built-in's package alone", () => {
  const build = "import * as L from 'lading'\nexport default L.defineBuild({ plugins: [L.UniversalPlugin] })\n"
  const project = createProject({ 'build.config.ts': build, 'src/universal/a': '' })
  project.lading('dist')
  project.write({ 'build.config.ts': `${build}// A remark.\n` })
  expect(project.attempt(['dist']).stderr).toContain('up to date')
})
