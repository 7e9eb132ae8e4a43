import { once } from 'node:events'
import { existsSync } from 'node:fs'
import { createServer } from 'node:http'
import { describe, expect, onTestFinished, test, vi } from 'vitest'
import { readText, tempDirectory } from '#support/files.ts'
import { compileJava, jarOf } from '#support/jars.ts'
import { buildFile, createProject } from '#support/project.ts'
import { describeWith } from '#support/tools.ts'

function nodeApp(code: string, check = 'null', files = {}) {
  return createProject({
    'package.json': JSON.stringify({ name: 'app', version: '1.4.0', main: 'main.js', files: ['main.js'] }),
    'main.js': code,
    'build.config.ts': buildFile(`plugins: [NodeApp], settings: [smokeCheck.set(${check})]`),
    ...files,
  })
}

async function listening() {
  const server = createServer((_, response) => response.end('other')).listen(0, '127.0.0.1')
  await once(server, 'listening')
  return { server, port: server.address().port }
}

async function freePort() {
  const { server, port } = await listening()
  await new Promise((done) => server.close(done))
  return port
}

const isAlive = (pid) => existsSync(`/proc/${pid}/stat`) && !/\) Z/.test(readText(`/proc/${pid}/stat`))
const outcome = (project, options?) => {
  const { status, stderr } = project.attempt(['smokeTest'], options)
  return `${status} ${stderr}`
}

describe('a command', () => {
  test('runs outside the project, from another directory, with few variables', () => {
    const code = 'console.log(JSON.stringify([__dirname, process.cwd(), process.argv[2], process.env]))'
    const project = nodeApp(code, "{ args: ['a b'], env: { GIVEN: 'yes' }, output: /a b/ }")
    const env = { NODE_PATH: project.dir, PATH: `${project.path('node_modules/.bin')}:${process.env.PATH}` }
    const { status, stderr } = project.attempt(['-v', 'smokeTest'], { env })
    expect(status, stderr).toBe(0)
    const line = /^\[".*/m.exec(stderr)[0]
    const [folder, cwd, argument, variables] = JSON.parse(line)
    expect([argument, variables.GIVEN, variables.NODE_PATH]).toEqual(['a b', 'yes', undefined])
    expect(line).not.toContain(project.dir)
    expect([cwd.startsWith(folder.replace(/.app$/, '')), existsSync(folder)]).toEqual([false, false])
  })

  test.each([
    ['', 'null', /^0 .*exited with code 0/s],
    ['setInterval(() => {}, 99)', 'null', /^0 .*still ran after 5 s/s],
    ["console.log('usage'); process.exit(2)", 'null', /^1 .*exited with code 2.*usage.*args: \['--version'\]/s],
    ["console.log('1.3')", '{ output: /1\\.4/ }', /^1 .*nothing that matches .1\\\.4..*1\.3/s],
    ['setInterval(() => {}, 99)', '{ args: [], timeout: 1 }', /^1 .*did not finish in 1 s/s],
    ["require('@dev/only/sub')", 'null', /^1 .*The package @dev\/only was not shipped/s],
    ["require('./left-out.js')", 'null', /^1 .*\.\/left-out\.js was not shipped/s],
  ])('%j under %s', (code, check, expected) => {
    expect(outcome(nodeApp(code, check, { 'node_modules/@dev/only/sub.js': '', 'left-out.js': '' }))).toMatch(expected)
  })

  test('says what cannot be tried', () => {
    const project = nodeApp('')
    expect(project.attempt(['Debian/smokeTest']).stderr).toContain('Debian builds another kind of package')
    expect(project.attempt(['--set', 'packageArchitecture=s390x', 'smokeTest']).stderr).toContain('is for s390x')
    expect(project.attempt(['--set', 'makeBashScripts=[]', 'smokeTest']).stderr).toContain('has no bin/app to start')
    expect(outcome(project, { env: { TMPDIR: project.dir } })).toMatch(/^1 .*inside the project/s)
  })
})

describe('a server', () => {
  const SERVER = (status = 200) =>
    `require('http').createServer((_, r) => r.writeHead(${status}).end('ready')).listen(process.env.PORT, '127.0.0.1')`
  const check = (port, more = '') => `{ url: 'http://127.0.0.1:${port}/', env: { PORT: '${port}' }, ${more} }`
  const CHILD = `require('child_process').spawn(process.execPath, ['-e', ${JSON.stringify(SERVER())}])`

  test.each([
    [SERVER(), "output: 'ready'", /^0 .*with status 200, and ended on SIGTERM/s],
    [SERVER(500), 'timeout: 4', /^1 .*with status 500/s],
    ['setInterval(() => {}, 99)', 'timeout: 1', /^1 .*did not answer/s],
    ["console.error('no database')", '', /^1 .*exited with code 0 before.*no database/s],
    [`${SERVER()}; process.on('SIGTERM', () => {})`, 'timeout: 4', /^1 .*did not end within 4 s of SIGTERM/s],
    [CHILD, '', /^1 .*left a process that still answers/s],
  ])('%j with %s', async (code, more, expected) => {
    expect(outcome(nodeApp(code, check(await freePort(), more)))).toMatch(expected)
  })

  test("another program's answer does not count", async () => {
    const { server, port } = await listening()
    onTestFinished(() => void server.close())
    const { exited, output } = nodeApp('setInterval(() => {}, 99)', check(port)).start(['smokeTest'])
    expect([await exited, output.stderr]).toEqual([1, expect.stringContaining('before the app has started')])
  })
})

test.each([
  ['its end', undefined, true],
  ['Ctrl-C', 'SIGINT', true],
  ['a kill', 'SIGKILL', false],
])('no process outlives %s', async (_, signal, detached) => {
  const file = `${tempDirectory()}/pids`
  const code = `const child = require('child_process').spawn(process.execPath, ['-e', 'setInterval(() => {}, 99)'], { detached: ${detached} })
    require('fs').writeFileSync('${file}', process.pid + ' ' + child.pid); ${signal ? '' : 'process.exit(0)'}`
  const { child, exited } = nodeApp(code, '{ args: [] }').start(['smokeTest'], { env: { TMPDIR: tempDirectory() } })
  const pids = await vi.waitFor(() => /^(\d+) (\d+)$/.exec(readText(file)).slice(1), 60_000)
  if (signal) child.kill(signal)
  await exited
  await vi.waitFor(() => expect(pids.filter(isAlive)).toEqual([]), 20_000)
})

describeWith(['javac', 'java'], 'a JVM app', () => {
  test('that lacks a library is told which class, and passes with it', async () => {
    const classes = compileJava({
      'Main.java': 'public class Main { public static void main(String[] a) { new lib.Util(); } }',
      'lib/Util.java': 'package lib; public class Util {}',
    })
    const project = createProject({
      'app.jar': await jarOf({ 'Main.class': classes['Main.class'] }),
      'lib.jar': await jarOf({ 'lib/Util.class': classes['lib/Util.class'] }),
      'build.config.ts': buildFile("plugins: [JavaApp], settings: [appJar.set('app.jar')]"),
    })
    expect(outcome(project, { env: { CLASSPATH: project.path('lib.jar') } })).toMatch(
      /^1 .*No packaged jar has lib\.Util/s,
    )
    expect(project.attempt(['--set', 'dependencyJars=["lib.jar"]', 'smokeTest']).status).toBe(0)
  })
})
