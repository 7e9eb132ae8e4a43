import { join } from 'node:path'
import { describe, expect, test } from 'vitest'
import type { Files } from '#support/files.ts'
import { buildFile } from '#support/project.ts'
import { run } from '#support/tools.ts'
import { empty, nodeProject, packageAt, project2 } from './support.ts'

const TOOL: Files = {
  ...packageAt('node_modules/tool-cli', 'tool-cli@1', { bin: { tool: 'cli.js', other: 'cli.js', third: 'cli.js' } }),
  'node_modules/tool-cli/cli.js': "console.log('ran')",
}
const dependencies = { 'tool-cli': '*' }

function stage(project: ReturnType<typeof nodeProject>) {
  const { status, stdout, stderr } = project.attempt(['stage'])
  expect(status, stderr).toBe(0)
  return { home: stdout.trim(), stderr }
}

describe('with no edition, the working directory', () => {
  const server = (code: string, settings = '', manifest: object = { scripts: { start: 'node index.js' } }) =>
    nodeProject(manifest, { 'index.js': "require('./web')", 'web.js': code, ...empty('public/a', 'views/b') }, settings)

  test.each([
    ["app.use(express.static('public'))", 'web.js looks for public there'],
    ["(0, fs_1.readFileSync)('./public/a')", 'web.js looks for ./public/a there'],
    ["app.set('view engine', 'pug')", 'web.js looks for views there'],
    ['join(process.cwd(), name)', 'web.js uses process.cwd()'],
  ])('gets a warning for %s', (code, sign) => {
    expect(stage(server(code)).stderr).toContain(`as it is under npm, and ${sign}.`)
  })

  test('gets none where it does not matter', () => {
    const anchored = "express.static(path.join(__dirname, 'public')); new URL('public', url); readFileSync('/etc/a')"
    expect(stage(server(anchored)).stderr).not.toContain('warning')
    expect(stage(server('process.cwd()', '', { bin: 'index.js' })).stderr).not.toContain('warning')
  })

  test('is put right by the line that the warning gives', () => {
    const project = server("console.log(require('fs').readdirSync('public').join())")
    const [line] = /appWorkingDirectory\.set\('\w+'\)/.exec(stage(project).stderr) ?? []
    project.write({ 'build.config.ts': buildFile(`plugins: [NodeApp], settings: [${line}]`) })
    const { home, stderr } = stage(project)
    expect(stderr).not.toContain('warning')
    expect(run(join(home, 'bin/demo'), [], { cwd: '/' })).toBe('a\n')
  })
})

describe("a dependency's command", () => {
  test("gets a warning when the app runs it, unlike the system's and those of the project's scripts", () => {
    const files = {
      ...TOOL,
      'index.js': "require('./jobs')",
      'jobs.js': `const { execSync, spawn } = require('node:child_process')
        execSync('tool --fast'); spawn('git'); spawn(join(__dirname, 'node_modules', '.bin', 'other'))`,
      'release.js': "require('child_process').spawn('third')",
    }
    const project = project2({ dependencies }, files)
    const named = [...stage(project).stderr.matchAll(/(\S+) runs the command (\w+)/g)].map((found) => found.slice(1))
    expect(named).toEqual([
      ['jobs.js', 'tool'],
      ['jobs.js', 'other'],
    ])
    expect(project.attempt(['smokeTest']).stderr).toContain('The app could not run tool.')
  })

  test('works by its file', () => {
    const code =
      "require('child_process').spawn(process.execPath, [require.resolve('tool-cli/cli.js')], { stdio: 'inherit' })"
    const { home, stderr } = stage(project2({ dependencies }, { ...TOOL, 'index.js': code }))
    expect(stderr).not.toContain('warning')
    expect(run(join(home, 'bin/demo'), [])).toBe('ran\n')
  })
})

test('an import of a development dependency, or of a file above the app, gets a warning if it always runs', () => {
  const code = [
    "import {\n  a,\n} from 'dev/part'",
    "const b = require('../shared/b.js')",
    "const c = require('../mapped/c')",
    "import 'both'",
    "if (isDevelopment) {\n  require('pretty')\n}",
  ]
  const manifest = { dependencies: { both: '*' }, devDependencies: { dev: '*', both: '*', pretty: '*' } }
  const files = { 'index.js': code.join('\n'), ...packageAt('node_modules/both', 'both@1') }
  const { stderr } = stage(project2(manifest, files, "mappings.append(text('', 'mapped/c.js'))"))
  expect([...stderr.matchAll(/index\.js imports (\S+),/g)].map(([, name]) => name)).toEqual([
    'dev/part',
    '../shared/b.js',
  ])
})
