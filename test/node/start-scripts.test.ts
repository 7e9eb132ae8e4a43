import { cpSync, renameSync, symlinkSync } from 'node:fs'
import { join } from 'node:path'
import { afterAll, beforeAll, expect, test } from 'vitest'
import { listFiles, readText, tempDirectory } from '#support/files.ts'
import { attempt, describeWith, run } from '#support/tools.ts'
import { buildStandInExe, MINGW, startWine, WINE, type Wine } from '#support/wine.ts'
import { nodeProject, project2, startProgram } from './support.ts'

const REPORT = `console.log(JSON.stringify({ node: process.execPath, options: process.execArgv, args: process.argv.slice(2) }))
process.exitCode = Number(process.env.EXIT ?? 0)`
const OPTIONS = `nodeOptions.append('--title=it\\'s "50%" & $HOME', '--redirect-warnings=\${{app_home}}/a.log')`

function commandLineTool(settings: string) {
  const bin = { demo: 'bin/the cli.js', waits: 'bin/waits.js', flagged: 'bin/flagged.js' }
  const files = {
    'bin/the cli.js': REPORT,
    'bin/waits.js': 'console.log(process.pid); setInterval(() => {}, 1000)',
    'bin/flagged.js': `#!/usr/bin/env -S node --no-deprecation\r\n${REPORT}`,
  }
  return nodeProject({ bin }, files, settings)
}

describeWith(['bash', 'dash', 'busybox', 'shellcheck'], 'the sh script', () => {
  const ARGUMENTS = ['', 'a b', '*', '$HOME', '`id`', `"'`, 'a\nb', '\\', '--', '-h', '-Dx=1', '--version', 'é']
  let home: string
  const report = (program: string, args: string[] = [], env = {}) => JSON.parse(run(program, args, { env }))
  beforeAll(() => {
    home = join(tempDirectory(), "it's a $dir: [1]")
    renameSync(commandLineTool(OPTIONS).lading('stage'), home)
  })

  test.each([[['bash']], [['dash']], [['busybox', 'sh']]])(
    '%s passes every argument on untouched',
    ([shell, ...rest]) => {
      expect(report(shell, [...rest, join(home, 'bin/demo'), ...ARGUMENTS])).toMatchObject({
        options: [`--title=it's "50%" & $HOME`, `--redirect-warnings=${home}/a.log`],
        args: ARGUMENTS,
      })
    },
  )

  test('each command has its scripts, and shellcheck finds nothing in them', () => {
    const names = ['demo', 'flagged', 'waits']
    expect(listFiles(join(home, 'bin'))).toEqual(names.flatMap((name) => [name, `${name}.bat`]))
    expect(run('shellcheck', names, { cwd: join(home, 'bin') })).toBe('')
  })

  test("it works through a link, returns the app's exit code, and honours options in the #! line", () => {
    const link = join(tempDirectory(), 'other')
    symlinkSync(join(home, 'bin/flagged'), link)
    const { status, stdout } = attempt(link, [], { env: { EXIT: '42' } })
    expect(status).toBe(42)
    expect(JSON.parse(stdout).options[0]).toBe('--no-deprecation')
  })

  test('Node takes the place of the script, so signals reach the app', async () => {
    const { child, exited, first } = await startProgram(join(home, 'bin/waits'))
    child.kill('SIGINT')
    expect(Number(first)).toBe(child.pid)
    expect(await exited).toEqual([null, 'SIGINT'])
  })

  test('with no Node, it says so', () => {
    const { status, stderr } = attempt(join(home, 'bin/demo'), [], { env: { PATH: tempDirectory() } })
    expect([status, stderr]).toEqual([1, 'demo: Node was not found. Install it, and put node on PATH.\n'])
  })

  test('a bundled Node comes first, and extra lines add options and arguments', () => {
    const defines = "bashScriptExtraDefines.append('addNode --no-warnings', 'addApp \"a b\"')"
    const stage = commandLineTool(`nodeBinary.set(process.execPath), ${defines}`).lading('stage')
    const expected = { node: join(stage, 'node/bin/node'), options: ['--no-warnings'], args: ['a b', 'c'] }
    expect(report(join(stage, 'bin/demo'), ['c'])).toEqual(expected)
    expect(report(join(stage, 'bin/demo'), ['c'], { PATH: tempDirectory() })).toEqual(expected)
  })
})

test("the user's templates and extra lines are used", () => {
  const templates = {
    'src/templates/bash-template': '#!${{shell}}\r\n${{app_name}} ${{app_version}} ${{node_options}} ${{own}}',
    'src/templates/bat-template': '${{node_options}}\n${{template_declares}}',
  }
  const settings = `nodeOptions.append('--title=a b'), bashScriptReplacements.set({ own: 'text' }),
    batScriptExtraDefines.append('set PORT=80')`
  const stage = nodeProject({}, templates, settings).lading('stage')
  expect(readText(stage, 'bin/demo')).toBe("#!/bin/sh\ndemo 1.0.0 '--title=a b' text\n")
  expect(readText(stage, 'bin/demo.bat')).toMatch(/^\^"--title=a b\^"\r\n.*\r\nset PORT=80\r\n$/s)
})

describeWith([...WINE, MINGW], 'on Windows', () => {
  const HOME = 'C:\\Program Files (x86)\\R&D tools!'
  let wine: Wine
  let standIn: string
  beforeAll(() => {
    wine = startWine()
    standIn = buildStandInExe()
    cpSync(commandLineTool(OPTIONS).lading('stage'), wine.hostPath(HOME), { recursive: true })
    cpSync(standIn, wine.hostPath('C:\\nodejs\\node.exe'))
  })
  afterAll(() => wine?.stop())

  test('the bat script passes options, arguments and the exit code on', () => {
    const call = `"${HOME}\\bin\\demo.bat" "a b" "" x=1,2;3 "a&b" hi! "say \\"it\\"" -h`
    const { status, stdout } = wine.batch(['set PATH=C:\\nodejs;%PATH%', call], { env: { STAND_IN_EXIT: '42' } })
    expect(JSON.parse(stdout)).toEqual([
      'C:\\nodejs\\node.exe',
      `--title=it's "50%" & $HOME`,
      `--redirect-warnings=${HOME}/a.log`,
      `${HOME}\\app\\bin\\the cli.js`,
      ...['a b', '', 'x=1,2;3', 'a&b', 'hi!', 'say "it"', '-h'],
    ])
    expect(status).toBe(42)
  })

  test("the bat script follows the start script's arguments and variables", () => {
    const start =
      'MODE="a&b 50%" LEVEL=${LEVEL:-3} node -r ./pre.js server.js --port ${PORT:-80} $UNSET "--name=$NAME x"'
    const defines = `batScriptExtraDefines.append('>&2 set MODE', '>&2 set LEVEL', '>&2 cd')`
    const stage = project2({ scripts: { start } }, { 'server.js': '', 'pre.js': '' }, defines).lading('stage')
    cpSync(stage, wine.hostPath('C:\\served'), { recursive: true })
    const { stdout, stderr } = wine.batch([
      'set PATH=C:\\nodejs;%PATH%',
      'set "NAME=R&D"',
      'C:\\served\\bin\\demo.bat last',
    ])
    expect(JSON.parse(stdout).slice(1)).toEqual([
      ...['-r', './pre.js', 'C:\\served\\app\\server.js'],
      ...['--port', '80', '--name=R&D x', 'last'],
    ])
    expect(stderr.trim().split(/\r?\n/)).toEqual(['MODE=a&b 50%', 'LEVEL=3', 'C:\\served\\app'])
  })

  test('with no Node on PATH it says so, even beside a node.exe', () => {
    const { status, stderr } = wine.batch(['cd C:\\nodejs', `"${HOME}\\bin\\demo.bat"`])
    expect(stderr).toContain('Node was not found')
    expect(status).toBe(1)
  })

  test('an MSI installs a bundled node.exe, which comes before the one on PATH', () => {
    const settings = `maintainer.set('Ops'), nodeBinary.in(Windows).set(${JSON.stringify(standIn)})`
    cpSync(nodeProject({}, {}, settings).lading('Windows/packageBin'), wine.hostPath('C:\\demo.msi'))
    expect(wine.attempt(['msiexec', '/i', 'C:\\demo.msi', '/qn']).status).toBe(0)
    const home = 'C:\\Program Files\\demo'
    const { stdout } = wine.batch(['set PATH=C:\\nodejs;%PATH%', `"${home}\\bin\\demo.bat"`])
    expect(JSON.parse(stdout)).toEqual([`${home}\\node\\node.exe`, `${home}\\app\\index.js`])
  })
})
