import { join } from 'node:path'
import { describe, expect, test } from 'vitest'
import { listFiles, sha256 } from '#support/files.ts'
import { buildFile, createProject } from '#support/project.ts'
import { describeWith } from '#support/tools.ts'
import { empty, install, nodeProject } from './support.ts'

const appFiles = (project) => listFiles(join(project.lading('stage'), 'app'))

describeWith(['npm'], 'the files are those of npm pack', () => {
  const files = {
    ...empty('README.md', 'LICENSE', '.npmrc', 'package-lock.json', 'cli/run.js', '@odd/name.js', 'debug.log'),
    ...empty('dist/a.js', 'dist/a.js.map', 'src/a.ts', 'src/draft/b.ts', 'src/.DS_Store'),
    '.gitignore': 'dist\r\n*.log\r\n',
    'src/.npmignore': 'draft',
  }
  const packed = (directory: string, ...args: string[]) =>
    JSON.parse(install(['npm', 'pack', '--dry-run', '--json', ...args], directory))[0]
      .files.map(({ path }) => path.replace(/^\.\//, ''))
      .sort()

  test.each([
    ['ignore files', {}],
    ['a list of files', { files: ['dist', '!**/*.map'], bin: './cli/run.js' }],
  ])('with %s', (_, manifest) => {
    const project = nodeProject(manifest, files)
    const expected = packed(project.dir).filter((path) => path !== 'build.config.ts')
    expect(appFiles(project)).toEqual(expected)
  })

  test("in a workspace, under the root's ignore file", () => {
    const project = nodeProject(
      { workspaces: ['apps/*'] },
      { '.gitignore': '*.log', 'apps/web/package.json': '{"name":"web","version":"1.0.0"}' },
      "nodeAppDirectory.set('apps/web')",
    )
    project.write(empty('apps/web/index.js', 'apps/web/debug.log'))
    expect(packed(project.dir, '--workspace=web')).toEqual(['index.js', 'package.json'])
    expect(appFiles(project)).toEqual(['index.js', 'package.json'])
  })
})

test('build.config.ts is packaged only when "files" names it', () => {
  expect(appFiles(nodeProject({ files: ['*.ts', '*.js'] }))).toEqual(['index.js', 'package.json'])
  expect(appFiles(nodeProject({ files: ['./build.config.ts', '*.js'] }))).toContain('build.config.ts')
})

test("the app's code in src/linux or src/docker gets a warning, since it would be installed at the root", () => {
  const files = empty('src/linux/etc/demo/config.js', 'src/linux/tray/index.ts', 'src/docker/client.js')
  const project = nodeProject({ author: 'Ops <ops@example.org>' }, files, "dockerBaseImage.set('scratch')")
  const { stderr } = project.attempt(['Debian/validatePackage', 'Docker/validatePackage'])
  expect(stderr.match(/is installed as \S+/g)).toEqual([
    'is installed as /tray/index.ts.',
    'is installed as /client.js.',
  ])
})

test("Lading's own output is never packaged, wherever it goes", () => {
  const project = nodeProject({}, {}, "target.in(Docs).set('manuals')")
  const first = sha256(project.lading('dist'))
  project.lading('stage', 'Docs/packageBin')
  project.lading('--set', 'target=elsewhere', 'stage')
  const again = project.attempt(['dist'])
  expect(sha256(again.stdout.trim())).toBe(first)
  expect(again.stderr).not.toContain('warning')
})

test('a shared cache inside the project is not packaged', () => {
  const project = nodeProject({}, {}, "mappings.append(contentOf('ci', 'ci'))")
  project.write({ 'ci/notes.txt': 'kept' })
  const first = sha256(project.lading('dist'))
  const env = { LADING_CACHE_DIR: project.path('ci/cache') }
  for (const command of ['clean', 'dist', 'clean']) project.attempt([command], { env })
  const { stdout, stderr } = project.attempt(['dist'], { env })
  expect(stderr).toContain('ci/cache is left out')
  expect(sha256(stdout.trim())).toBe(first)
})

test('package.json gives the same zip however it was saved', () => {
  const text = `${JSON.stringify({ name: 'demo', version: '2.0.0', description: 'Café' }, null, 2)}\n`
  const windows = `\uFEFF${text.replaceAll('\n', '\r\n')}`
  const saved = [text, `\uFEFF${text}`, text.replaceAll('\n', '\r\n'), Buffer.from(windows, 'utf16le')]
  const zips = saved.map((content) => nodeProject({}, { 'package.json': content }).lading('dist'))
  expect(zips[1]).toMatch(/demo-2\.0\.0\.zip$/)
  expect(new Set(zips.map(sha256)).size).toBe(1)
})

test('nodeBuildCommand runs once, before the files are listed, and nodeAppFiles takes more', () => {
  const project = nodeProject(
    { main: 'out/main.js', files: ['out'] },
    {
      'compile.js': "fs = require('fs'); fs.mkdirSync('out'); fs.writeFileSync('out/main.js', '')",
      'views/a.html': '',
    },
    "nodeBuildCommand.set([process.execPath, 'compile.js']), nodeAppFiles.append(directory('views'))",
  )
  const [stage] = project.lading('all', 'stage', 'dist').split('\n')
  expect(listFiles(join(stage, 'app'))).toEqual(['out/main.js', 'package.json', 'views/a.html'])
})

test('a compiler that stumbles over build.config.ts gets the remedy', () => {
  const files = { 'compile.js': "console.log('build.config.ts(1,1): error TS2307'); process.exitCode = 2" }
  const { stderr } = nodeProject({}, files, "nodeBuildCommand.set([process.execPath, 'compile.js'])").attempt(['stage'])
  expect(stderr).toMatch(/error TS2307[\s\S]*tsconfig\.json's "include"/)
})

test('compiled code that .gitignore hides, and a .env that it does not, get warnings', () => {
  const files = {
    '.gitignore': 'dist/*',
    ...empty('dist/main.js', 'dist/routes.js', '.env', 'conf/.env.production', '.env.example'),
  }
  const { stderr } = nodeProject({ main: 'dist/main.js' }, files).attempt(['stage'])
  expect(stderr).toContain('dist/routes.js is not packaged')
  expect(stderr.match(/\S+(?= is packaged)/g)).toEqual(['.env', 'conf/.env.production'])
})

test('--watch recovers from a failed build command, packages a new file, and is not set off by its own output', async () => {
  const project = nodeProject(
    {},
    { 'index.js': '(' },
    "nodeBuildCommand.set([process.execPath, '--check', 'index.js'])",
  )
  const { child, output, exited } = project.start(['--watch', 'stage'])
  const runs = () => output.stderr.match(/Watching for changes/g)?.length
  const afterRun = (count: number) => expect.poll(runs, { timeout: 60_000 }).toBe(count)
  try {
    await afterRun(1)
    expect(output.stderr).toContain('SyntaxError')
    project.write({ 'index.js': '' })
    await afterRun(2)
    project.write({ 'routes/new.js': '' })
    await afterRun(3)
    expect(listFiles(project.path('target/universal/stage/app'))).toContain('routes/new.js')
    await new Promise((done) => setTimeout(done, 700))
    expect(output.stderr.match(/running again/g)).toHaveLength(2)
  } finally {
    child.kill()
    await exited
  }
})

describe('metadata', () => {
  function metadataOf(manifest: object, settings = '') {
    const keys = `name, version, packageName, packageSummary, packageDescription, maintainer, license, homepage,
      executableScriptName, runtimeRequirement, launchCommand, nodeExtraScripts`
    const project = nodeProject(manifest, {
      ...empty('server.js', 'cli/a.js', 'cli/b.js'),
      'cli/tool.sh': '#!/bin/sh\n',
      'build.config.ts': buildFile(
        `plugins: [NodeApp], settings: [facts.set(from({ ${keys} }, (values) => values)), ${settings}]`,
        "const facts = taskKey('facts', '');",
      ),
    })
    return JSON.parse(project.lading('show', 'facts', '--json'))
  }

  test('comes from package.json, with a scoped name made valid', () => {
    const manifest = {
      name: '@acme/shop',
      version: '2.1.0-rc.1',
      description: 'Sells things\nAll day.',
      author: 'Ops <ops@example.org> (https://example.org)',
      license: 'MIT',
      homepage: 'https://example.org/shop',
      engines: { node: '^18.17 || >=20' },
      main: './server',
    }
    expect(metadataOf(manifest, "nodeOptions.append('--no-warnings')")).toEqual({
      name: 'acme-shop',
      version: '2.1.0-rc.1',
      packageName: 'acme-shop',
      packageSummary: 'Sells things',
      packageDescription: 'Sells things\nAll day.',
      maintainer: 'Ops <ops@example.org>',
      license: 'MIT',
      homepage: 'https://example.org/shop',
      executableScriptName: 'acme-shop',
      runtimeRequirement: { runtime: 'node', version: 18 },
      launchCommand: ['node', '--no-warnings', '${{app_home}}/app/server.js'],
      nodeExtraScripts: {},
    })
  })

  test("the empty fields of npm init leave the defaults, and the build's own settings win", () => {
    const manifest = { description: '', author: '', main: 'missing.js', scripts: { start: 'node ./server.js' } }
    expect(metadataOf(manifest, "name.set('other')")).toMatchObject({
      packageSummary: 'other',
      maintainer: null,
      executableScriptName: 'other',
      launchCommand: ['node', '${{app_home}}/app/server.js'],
    })
  })

  test('the command named after the package is the main one, and a shell script is none', () => {
    const bin = { admin: 'cli/a.js', shop: './cli/b.js', tool: 'cli/tool.sh' }
    const facts = metadataOf({ name: '@acme/shop', bin, author: { name: 'Ops', email: 'ops@example.org' } })
    expect(facts).toMatchObject({ executableScriptName: 'shop', maintainer: 'Ops <ops@example.org>' })
    expect(facts.launchCommand).toEqual(['node', '${{app_home}}/app/cli/b.js'])
    expect(facts.nodeExtraScripts).toEqual({ admin: 'cli/a.js' })
  })
})

test.each([
  ['{\n"name": "demo",\n}', /package\.json, line 3, is not JSON/],
  ['{ "version": 1 }', /package\.json is not valid: version: expected string/],
  ['{ "main": "dist/main.js" }', /dist\/main\.js does not exist[\s\S]*nodeBuildCommand/],
  ['{ "files": [], "scripts": { "start": "node server.js" } }', /server\.js is not among[\s\S]*"files"/],
  ['{ "files": [] }', /names no script to start[\s\S]*nodeMainScript/],
  ['{ "engines": { "node": "newest" } }', /"engines\.node" in package\.json is "newest"/],
  ['{ "dependencies": { "../up": "1" } }', /"\.\.\/up", which is not a package name/],
])('%j is refused with the cause', (manifest, complaint) => {
  const project = createProject({
    'build.config.ts': buildFile('plugins: [NodeApp]'),
    'package.json': manifest,
    'server.js': '',
  })
  const { status, stderr } = project.attempt(['all', 'stage', 'launchCommand', 'runtimeRequirement'])
  expect(stderr).toMatch(complaint)
  expect(status).toBe(1)
})
