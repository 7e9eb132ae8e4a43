import { existsSync, readlinkSync, rmSync, symlinkSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, test } from 'vitest'
import { listFiles, readText, tempDirectory, writeFiles } from '#support/files.ts'
import { commitAll, git } from '#support/git.ts'
import { describeWith, run } from '#support/tools.ts'
import { gitRulesFor } from '../../packages/archetypes/src/node/git-rules.ts'
import { BUILD, builderOf, empty, link, linksIn, project2 } from './support.ts'

function stage(project: ReturnType<typeof project2>, ...args: string[]) {
  const { status, stdout, stderr } = project.attempt([...args, 'stage'])
  expect(status, stderr).toBe(0)
  const app = join(stdout.trim(), 'app')
  return { app, files: listFiles(app), warnings: stderr.match(/(?<=warning: ).*/g) ?? [] }
}

describeWith(['git'], "git's rules", () => {
  const RULES = {
    '.gitignore': '*.sqlite\r\n/apps/api/local/\n*.log\n!keep.log\nnotes/*\n!notes/shared/\n[Tt]mp\n\\#*\n**/deep/**/x',
    'apps/api/.gitignore': '!seed.sqlite\n/top.txt',
    'apps/api/lib/.gitignore': '*\n!*.js\n!*/',
  }
  const FILES =
    'a.sqlite seed.sqlite local/a a.log keep.log notes/a Tmp/a TMP/a #a top.txt src/top.txt deep/a/x deep/a/y'
      .concat(' lib/a.js lib/a.ts lib/b/c.js lib/b/c.log mine.txt é.txt index.js')
      .split(' ')

  test('are followed from the root down, and give the same files where git cannot be asked', () => {
    const root = tempDirectory({ ...RULES, ...empty(...[...FILES, 'package.json'].map((path) => `apps/api/${path}`)) })
    const api = join(root, 'apps/api')
    git(root, ['init', '-q'])
    writeFiles(root, { '.git/info/exclude': 'mine.txt' })
    const ignored = git(api, ['check-ignore', ...FILES])
      .trim()
      .split('\n')
    const found = () => FILES.filter((path) => gitRulesFor(api).isIgnored(join(api, path), false))
    expect(ignored).toHaveLength(10)
    expect(found()).toEqual(ignored)
    rmSync(join(root, '.git/HEAD'))
    expect(found()).toEqual(ignored)
  })

  test("count a file that was added in spite of them, the user's own excludes, and a submodule's", () => {
    const files = {
      '.gitignore': '*.bin',
      'inner/.gitignore': '*.tmp',
      ...empty('index.js', 'a.bin', 'b.bin', 'c.own'),
    }
    const project = project2({}, { ...files, ...empty('inner/a.bin', 'inner/a.tmp') })
    commitAll(project.path('inner'))
    git(project.dir, ['init', '-q'])
    git(project.dir, ['add', '-f', 'a.bin'])
    git(project.dir, ['config', 'core.excludesFile', join(tempDirectory({ own: '*.own' }), 'own')])
    expect(stage(project).files).toEqual(['a.bin', 'index.js', 'inner/a.bin', 'package.json'])
  })

  test('keep out a listed folder that holds only ignored files, unless it is ignored by name', () => {
    const files = { '.gitignore': '*.sqlite\ntypes', ...empty('index.js', 'data/users.sqlite', 'types/a.js') }
    const project = project2({ files: ['data', 'types'] }, files)
    git(project.dir, ['init', '-q'])
    expect(stage(project).files).toEqual(['index.js', 'package.json', 'types/a.js'])
  })

  test('of a repository that ignores the whole project do not count', () => {
    const root = tempDirectory({ '.gitignore': 'scratch', 'scratch/.gitignore': 'b', ...empty('scratch/package.json') })
    git(root, ['init', '-q'])
    const { isIgnored } = gitRulesFor(join(root, 'scratch'))
    expect(['a', 'b'].map((name) => isIgnored(join(root, 'scratch', name), false))).toEqual([false, true])
  })
})

test("caches, coverage, a second node_modules and Lading's own folders stay out, ignored or not", () => {
  const kept = ['client/package.json', 'index.js', 'package.json', 'src/coverage/policy.js', 'src/windows/tray.js']
  const project = project2(
    {},
    {
      ...empty(
        'coverage/a.html',
        'client/coverage/lcov.info',
        'client/node_modules/a/index.js',
        '.cache/a',
        '.turbo/a',
      ),
      ...empty('a.tsbuildinfo', '.npmrc', 'yarn.lock', '.github/a.yml', 'src/universal/conf/a.conf', 'src/debian/a'),
      ...empty(...kept.filter((path) => path !== 'package.json')),
      'uploads/.gitignore': '*\n!.gitignore',
    },
  )
  const { app, files, warnings } = stage(project)
  expect([files, warnings]).toEqual([kept, []])
  expect(existsSync(join(app, 'uploads'))).toBe(true)
})

test('what the build wrote ships, and no other file that git ignores, also when the next build writes nothing', () => {
  const output = empty(
    'dist/main.js',
    'public/site.css',
    'var/table.json',
    'var/build.log',
    'dist/.cache/a',
    'coverage/a',
  )
  const project = project2(
    { scripts: { start: 'node index.js' } },
    {
      ...empty('index.js', 'var/users.sqlite', 'dist/earlier.js', 'notes.txt'),
      '.gitignore': 'dist\nvar\n*.css\nnotes.txt',
      'make.js': builderOf(output),
    },
    BUILD,
  )
  const expected = 'dist/earlier.js dist/main.js index.js make.js package.json public/site.css var/table.json'.split(
    ' ',
  )
  expect(stage(project)).toMatchObject({ files: expected, warnings: [] })
  project.lading('clean')
  expect(stage(project).files).toEqual(expected)
})

test.each([
  ['its entry point', { main: 'out/a/main.js' }, empty('out/a/main.js'), 'out/b.js'],
  ['"exports"', { exports: { '.': { types: './x.d.ts', default: './esm/a.js' } } }, empty('esm/a.js'), 'esm/b.js'],
  ['"files"', { files: ['out/**/*.js'] }, {}, 'out/b.js'],
  [
    'an import',
    {},
    { 'index.js': "require('./src/a')", 'src/a.js': "import('../out/a.js')", 'out/a.js': '' },
    'out/b.js',
  ],
  ['the source beside it', {}, empty('src/b.ts'), 'src/b.js'],
])('output that was built earlier is found by %s', (_, manifest, files, found) => {
  const project = project2(manifest, { '.gitignore': 'out\nesm\nsrc/b.js', ...empty('index.js', found), ...files })
  expect(stage(project).files).toContain(found)
})

test('ignored files that look needed are named, with the key that ships them', () => {
  const files = {
    '.gitignore': 'dist\nlocal.json',
    'index.js': "require('./local')",
    ...empty('local.json', 'dist/a.css'),
  }
  const project = project2({}, files)
  expect(stage(project)).toMatchObject({
    files: ['index.js', 'package.json'],
    warnings: [
      expect.stringMatching(/^index\.js imports local\.json.*nodeBuildOutputs\.append\('local\.json'\)/),
      expect.stringMatching(/^dist is left out.*nodeBuildOutputs\.append\('dist'\)/),
    ],
  })
  expect(stage(project, '--set', 'nodeBuildOutputs=["dist","local.json"]')).toMatchObject({
    files: ['dist/a.css', 'index.js', 'local.json', 'package.json'],
    warnings: [],
  })
})

test('"files" narrows, but brings in nothing that git ignores, and keeps out nothing that is imported', () => {
  const project = project2(
    { bin: 'cli.js', files: ['config', '!*.map'] },
    {
      '.gitignore': '*.pem',
      'cli.js': "require('./helper')",
      ...empty('helper.js', 'other.js', 'README.md', 'config/a.json', 'config/a.map', 'config/tls.pem'),
    },
  )
  expect(stage(project).files).toEqual(['README.md', 'cli.js', 'config/a.json', 'helper.js', 'package.json'])
})

test('TypeScript that tsc has compiled stays out, and any other ships', () => {
  const tsconfig = JSON.stringify({ compilerOptions: { outDir: 'lib' }, exclude: ['templates'] })
  const files = { 'tsconfig.json': tsconfig, ...empty('src/a.ts', 'templates/b.ts', 'lib/a.js', 'lib/a.d.ts') }
  expect(stage(project2({ main: 'lib/a.js' }, files)).files).toEqual([
    'lib/a.js',
    'package.json',
    'templates/b.ts',
    'tsconfig.json',
  ])
  expect(stage(project2({ main: 'src/a.ts' }, files)).files).toContain('src/a.ts')
})

test('a link stays one inside the app, is copied from elsewhere in the project, and is otherwise named', () => {
  const files = { 'app/package.json': '{}', '.gitignore': '*.secret', ...empty('app/v2/index.js', 'app/a.secret') }
  const project = project2({}, { ...files, ...empty('shared/a.css', 'shared/b.secret') }, "nodeAppDirectory.set('app')")
  const links = {
    'index.js': 'v2/index.js',
    current: project.path('app/v2'),
    shared: '../shared',
    broken: 'nowhere',
    key: 'a.secret',
    outside: tempDirectory(),
    up: '..',
  }
  for (const [path, target] of Object.entries(links)) symlinkSync(target, project.path('app', path))
  const { app, files: staged, warnings } = stage(project)
  expect(staged).toEqual(['current', 'index.js', 'package.json', 'shared/a.css', 'v2/index.js'])
  expect(linksIn(app).map((path) => readlinkSync(join(app, path)))).toEqual(['v2', 'v2/index.js'])
  expect(warnings.map((warning) => warning.split(' ')[0])).toEqual(['broken', 'key', 'outside', 'up'])
})

test('an "exports" target that is missing is an error, and with no edition a warning', () => {
  const exports = {
    '.': './index.js',
    './a': { import: './dist/a.js', browser: './b.js' },
    './p/*': './p/*.js',
    './x': null,
  }
  const project = project2({ exports }, empty('index.js'))
  const said = /leads to dist\/a\.js, p\/\*\.js, which the package does not hold/
  expect(project.attempt(['stage'])).toMatchObject({ status: 1, stderr: expect.stringMatching(said) })
  expect(stage(project, '--set', 'nodeFileRules=npm').warnings).toEqual([expect.stringMatching(said)])
})

test('an entry point that a later line takes out is an error', () => {
  const project = project2(
    {},
    empty('index.js'),
    "mappings.update((all) => all.filter(({ to }) => !to.endsWith('.js')))",
  )
  expect(project.attempt(['stage'])).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('starts from app/index.js'),
  })
})

describe('the build', () => {
  /** Each build adds its package's name to a file outside the project. */
  const noting = (log: string, name: string, code: string) =>
    `require('fs').appendFileSync('${log}', '${name} '); ${code}`
  const copying =
    "fs = require('fs'); fs.mkdirSync('dist', { recursive: true }); fs.copyFileSync('source.js', 'dist/index.js')"

  function counted(code: string, files = {}) {
    const log = join(tempDirectory({ log: '' }), 'log')
    const sources = { 'make.js': noting(log, 'app', code), 'source.js': '', '.gitignore': 'dist\n.env*', ...files }
    const project = project2({ main: 'dist/index.js' }, sources, BUILD)
    const builds = (env = {}, ...args: string[]) => {
      const before = readText(log)
      project.attempt([...args, 'stage'], { env })
      return readText(log) !== before
    }
    return { project, builds }
  }

  test('runs again only after a change to a source, its output, the environment or the install', () => {
    const { project, builds } = counted(`${copying}; fs.writeFileSync('stamp.txt', 'same')`, { 'stamp.txt': 'same' })
    expect([builds(), builds(), builds({ OLDPWD: '/elsewhere' })]).toEqual([true, false, false])
    const changes = [
      () => project.write({ 'source.js': '1' }),
      () => project.write({ '.env.local': 'A=1' }),
      () => project.write({ 'node_modules/.package-lock.json': '{}' }),
      () => rmSync(project.path('dist/index.js')),
      () => project.lading('clean'),
    ]
    for (const change of changes) {
      change()
      expect(builds(), String(change)).toBe(true)
    }
    expect([builds(), builds({ API_URL: 'x' }), builds({ API_URL: 'x' }, '--set', 'nodeBuildCache=false')]).toEqual([
      false,
      true,
      true,
    ])
  })

  test('runs again after it failed, and after a source was edited while it ran', () => {
    const failing = counted(`${copying}; process.exit(1)`)
    expect([failing.builds(), failing.builds()]).toEqual([true, true])
    const { builds } = counted(`${copying}; fs.writeFileSync('source.js', 'edited')`)
    expect([builds(), builds(), builds()]).toEqual([true, true, false])
  })

  test('under --watch runs once for each edit, and is not set off by its own output', async () => {
    const { project } = counted(copying)
    const { child, output, exited } = project.start(['--watch', 'stage'])
    const afterRun = (count: number) =>
      expect.poll(() => output.stderr.match(/Watching for changes/g)?.length, { timeout: 60_000 }).toBe(count)
    try {
      await afterRun(1)
      project.write({ 'source.js': 'edited' })
      await afterRun(2)
      expect(readText(project.path('target/universal/stage/app/dist/index.js'))).toBe('edited')
      expect(output.stderr.match(/running again/g)).toHaveLength(1)
    } finally {
      child.kill()
      await exited
    }
  })

  describeWith(['git'], 'in a repository', () => {
    test('runs again for a new commit, and for a change beside the app', () => {
      const log = join(tempDirectory({ log: '' }), 'log')
      const files = {
        'api/package.json': '{}',
        'api/make.js': noting(log, 'api', ''),
        ...empty('api/index.js', 'shared/a'),
      }
      const project = project2({}, files, `nodeAppDirectory.set('api'), ${BUILD}`)
      commitAll(project.dir, 1_600_000_000)
      for (const change of [
        () => {},
        () => {},
        () => project.write({ 'shared/a': '1' }),
        () => commitAll(project.dir),
      ]) {
        change()
        stage(project)
      }
      expect(readText(log)).toBe('api api api ')
    })
  })

  describeWith(['npm'], 'in a workspace', () => {
    test('builds what the app needs first, ships its output, and builds again only what a change reaches', () => {
      const log = join(tempDirectory({ log: '' }), 'log')
      const member = (name: string, code: string, fields = {}) => ({
        [`packages/${name}/package.json`]: JSON.stringify({
          name,
          main: 'dist/index.js',
          scripts: { build: 'node make.js' },
          ...fields,
        }),
        [`packages/${name}/make.js`]: noting(log, name, copying),
        [`packages/${name}/source.js`]: code,
      })
      const project = project2(
        { workspaces: ['packages/*'] },
        {
          '.gitignore': 'dist\n*.sqlite',
          ...member('web', "console.log(require('core'))", { dependencies: { core: '*' } }),
          ...member('core', "module.exports = require('base') + 1", { dependencies: { base: '*' } }),
          ...member('base', 'module.exports = 41'),
          ...member('unused', ''),
          'packages/base/test.sqlite': '',
        },
        `nodeAppDirectory.set('packages/web'), ${BUILD}`,
      )
      for (const name of ['core', 'base', 'unused'])
        link(project.path('packages', name), project.path('node_modules', name))
      const { app, files } = stage(project)
      expect(run(join(app, '../bin/web'), [])).toBe('42\n')
      expect(files.filter((path) => path.endsWith('.sqlite'))).toEqual([])
      project.write({ 'packages/core/source.js': 'module.exports = 7' })
      expect(run(join(stage(project).app, '../bin/web'), [])).toBe('7\n')
      stage(project)
      expect(readText(log)).toBe('base core web core web ')

      rmSync(project.path('packages/base/dist'), { recursive: true })
      const { status, stderr } = project.attempt(['--set', 'nodeBuildsWorkspace=false', 'stage'])
      expect([status, stderr]).toEqual([1, expect.stringMatching(/base\/package\.json leads to dist\/index\.js/)])
    })
  })
})
