import { chmodSync, existsSync, rmSync, statSync, utimesSync, writeFileSync } from 'node:fs'
import { basename } from 'node:path'
import { expect, test } from 'vitest'
import { listFiles, sha256 } from '#support/files.ts'
import { buildFile, createProject, ladingBin } from '#support/project.ts'
import { describeWith, run } from '#support/tools.ts'

const source = (settings = '', rest = '') =>
  buildFile(`plugins: [UniversalPlugin], ${rest} settings: [name.set('My App'), version.set('1.0'), ${settings}]`)
const withSettings = (settings = '', files = {}) =>
  createProject({ 'src/universal/a.txt': 'aaa', ...files, 'build.config.ts': source(settings) })
const lines = (text) => text.trim().split('\n')

test('stage removes what is no longer mapped', () => {
  const project = withSettings('', { 'src/universal/old/b.txt': '' })
  const stage = project.lading('stage')
  rmSync(project.path('src/universal/old'), { recursive: true })
  project.lading('stage')
  expect([listFiles(stage), existsSync(`${stage}/old`)]).toEqual([['a.txt'], false])
})

test('clean removes what Lading wrote, for every version and environment, and nothing else', () => {
  const others = { 'target/classes/A.class': '', 'target/maven.jar': '', 'target/universal/notes.txt': '' }
  const project = createProject({
    ...others,
    'src/universal/a': '',
    'build.config.ts': source('', 'environments: { prod: [] },'),
  })
  project.lading('stage', 'dist', 'Docs/packageZipTarball')
  project.lading('--env', 'prod', '--set', 'version=2', 'dist')
  project.lading('clean')
  expect(listFiles(project.path('target')).map((path) => `target/${path}`)).toEqual(Object.keys(others))
  expect(['env', 'docs', '.lading'].filter((name) => existsSync(project.path('target', name)))).toEqual([])
})

test.each([
  ['', 'target/universal/my-app-1.0.zip'],
  ["packageName.set('pkg')", 'target/universal/pkg-1.0.zip'],
  ["archiveName.in(Universal, packageBin).set('x')", 'target/universal/x.zip'],
  ["target.set('out')", 'out/universal/my-app-1.0.zip'],
  ["target.in(Universal).set('dist')", 'dist/universal/my-app-1.0.zip'],
])('with [%s] the zip is %s', (settings, path) => {
  const project = withSettings(settings)
  expect(project.lading('dist')).toBe(project.path(path))
  project.lading('clean')
  expect(listFiles(project.dir)).toEqual(['build.config.ts', 'src/universal/a.txt'])
})

test('sourceDirectory moves all sources, or those of one configuration', () => {
  const files = { 'source/universal/b': '', 'dist/c': '' }
  expect(listFiles(withSettings("sourceDirectory.set('source')", files).lading('stage'))).toEqual(['b'])
  expect(listFiles(withSettings("sourceDirectory.in(Universal).set('dist')", files).lading('stage'))).toEqual(['c'])
})

test('Docs and Src take both spellings of their folders, and nothing of Universal', () => {
  const files = { 'src/docs/d1': '', 'src/universal-docs/d2': '', 'src/src/s1': '', 'src/universal-src/s2': '' }
  const project = withSettings("mappings.append(text('', 'everywhere'))", files)
  expect(lines(project.lading('Docs/stage', 'UniversalSrc/stage')).map(listFiles)).toEqual([
    ['d1', 'd2'],
    ['s1', 's2'],
  ])
  expect(lines(project.lading('universal-docs:packageBin', 'Src/packageXzTarball'))).toEqual([
    project.path('target/docs/my-app-1.0.zip'),
    project.path('target/src/my-app-1.0.txz'),
  ])
})

test('a package is skipped while nothing changed, and never stale', () => {
  const project = withSettings()
  const file = project.path('src/universal/a.txt')
  const zip = project.lading('dist')
  const isSkipped = (env = {}) => project.attempt(['dist'], { env }).stderr.includes('up to date')
  const changes = {
    'same size and mtime': () => {
      const { atime, mtime } = statSync(file)
      writeFileSync(file, 'bbb')
      utimesSync(file, atime, mtime)
    },
    added: () => project.write({ 'src/universal/b': '' }),
    mode: () => chmodSync(file, 0o755),
    setting: () => project.write({ 'build.config.ts': source('topLevelDirectory.set(null)') }),
    removed: () => rmSync(project.path('src/universal/b')),
  }
  for (const [what, change] of Object.entries(changes)) {
    expect(isSkipped(), `before: ${what}`).toBe(true)
    const before = sha256(zip)
    change()
    project.lading('dist')
    expect(sha256(zip), what).not.toBe(before)
  }
  const good = sha256(zip)
  for (const damage of [() => rmSync(zip), () => writeFileSync(zip, 'x')]) {
    damage()
    expect(sha256(project.lading('dist'))).toBe(good)
  }
  expect(isSkipped({ SOURCE_DATE_EPOCH: '1700000000' })).toBe(false)
})

test("validators run before every packaging task, see that task's paths, and report together", () => {
  const project = withSettings(`
    mappings.in(Universal, packageZipTarball).append(text('', 'key.pem'), text('', 'A.TXT'), file('missing')),
    validatePackageValidators.append((entries) =>
      entries.filter((e) => e.path.endsWith('.pem')).map((e) => ({ message: e.path + ' is a secret.', remedy: 'Leave it out.' }))),
    validatePackage.update((_, __, ctx) => ctx.log.info('validated'))`)
  expect(project.attempt(['stage'])).toMatchObject({ status: 0, stderr: expect.stringMatching(/^validated\n/) })
  const { status, stderr } = project.attempt(['packageZipTarball'])
  expect(status).toBe(1)
  expect(stderr).toMatch(
    /warning: A\.TXT and a\.txt would collide[\s\S]*missing does not exist[\s\S]*key\.pem is a secret\.\n {2}Leave it out\./,
  )
})

test.each([
  ["outputDirectory.set('out')", 'outputDirectory cannot be set'],
  ["name.set('!!')", 'has no letter or digit.\n  at build.config.ts:2 (name)'],
  ["version.set('1/2')", 'version cannot be'],
  ["topLevelDirectory.set('../up')", 'topLevelDirectory cannot be'],
  ['universalArchiveOptions.set({ compressionLevel: 11 })', 'compressionLevel'],
])('%s is refused by key name', (setting, message) => {
  expect(withSettings(setting).attempt(['dist'])).toMatchObject({ status: 1, stderr: expect.stringContaining(message) })
})

describeWith(['unzip', 'tar', 'xz', 'sh'], 'read by unzip and tar', () => {
  const inZip = (zip) => lines(run('unzip', ['-Z1', zip])).filter((path) => !path.endsWith('/'))
  const inTar = (tar) => lines(run('tar', ['-tf', tar])).filter((path) => !path.endsWith('/'))

  test('mappings, options and the top-level directory can be set for one task', () => {
    const project = withSettings(
      `mappings.in(Universal, packageBin).append(text('', 'zip-only')),
       archiveName.in(packageZipTarball).set('tar'),
       topLevelDirectory.in(Universal, packageXzTarball).set(null),
       universalArchiveOptions.in(Universal, packageXzTarball).set({ exclude: ['*.log', 'cache/'] })`,
      { 'src/universal/deep/b.log': '', 'src/universal/cache/c': '' },
    )
    const [zip, tgz, txz] = lines(project.lading('all', 'packageBin', 'packageZipTarball', 'packageXzTarball'))
    expect(inZip(zip)).toEqual(['a.txt', 'cache/c', 'deep/b.log', 'zip-only'].map((path) => `my-app-1.0/${path}`))
    expect(inTar(tgz)).toEqual(['tar/a.txt', 'tar/cache/c', 'tar/deep/b.log'])
    expect(inTar(txz)).toEqual(['a.txt'])
  })

  test('the owner, the timestamp and the compression are as set', () => {
    const project = withSettings(
      "universalArchiveOptions.set({ owner: { user: 'app', group: 'staff', uid: 7, gid: 8 } })",
      {
        'src/universal/a.txt': Array.from({ length: 30_000 }, (_, index) => index ** 2).join(),
      },
    )
    const tgz = project.attempt(['packageZipTarball'], { env: { SOURCE_DATE_EPOCH: '1700000000' } }).stdout.trim()
    expect(run('tar', ['--utc', '-tvf', tgz])).toMatch(/app\/staff .* 2023-11-14 22:13 my-app-1\.0\/a\.txt/)
    expect(run('tar', ['--numeric-owner', '-tvf', tgz])).toContain(' 7/8 ')
    expect(
      run('tar', ['--utc', '-tvf', project.lading('--set', 'packageTimestamp=86400', 'packageZipTarball')]),
    ).toContain('1970-01-02')
    const size = (override) => statSync(project.lading('--set', override, 'dist')).size
    const sizes = ['compression=none', 'universalArchiveOptions={"compressionLevel":1}', 'compression=best'].map(size)
    expect(new Set(sizes).size).toBe(3)
    expect(sizes).toEqual(sizes.toSorted((a, b) => b - a))
  })

  test('the bytes do not depend on the directory, umask, time zone, locale or thread count', () => {
    const digests = [
      ['022', { TZ: 'UTC', LC_ALL: 'C', UV_THREADPOOL_SIZE: '1' }],
      ['077', { TZ: 'Pacific/Chatham', LC_ALL: 'tr_TR.UTF-8', UV_THREADPOOL_SIZE: '8' }],
    ].map(([umask, env]) => {
      const project = createProject({ 'build.config.ts': source() })
      const script = `umask ${umask}; mkdir -p src/universal/I; seq 400000 > src/universal/I/é; echo > src/universal/i2; exec "$@"`
      const tasks = ['packageBin', 'packageZipTarball', 'packageXzTarball']
      const built = run('sh', ['-c', script, 'sh', process.execPath, ladingBin, ...tasks], {
        cwd: project.dir,
        env: { ...env, LADING_CACHE_DIR: project.cache },
      })
      return lines(built).map((file) => `${basename(file)} ${sha256(file)}`)
    })
    expect(digests[0]).toHaveLength(3)
    expect(digests[0]).toEqual(digests[1])
  })
})

test('an exclude pattern with ! keeps what an earlier one left out', () => {
  const files = { 'src/universal/doc/keep': '', 'src/universal/doc/drop': '' }
  const project = withSettings("universalArchiveOptions.set({ exclude: ['doc/*', '!doc/keep'] })", files)
  expect(listFiles(project.lading('stage'))).toEqual(['a.txt', 'doc/keep'])
})

test('a configuration that does not extend Universal has no archives', () => {
  const project = createProject({ 'build.config.ts': source('', "configs: [config('Prod')],") })
  expect(project.attempt(['Prod/dist'])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('Prod/dist is not defined'),
  })
})

test('two projects that would write one file are an error', () => {
  const shared =
    "plugins: [UniversalPlugin], settings: [name.set('x'), target.set('../out'), mappings.append(from({ projectId }, (v) => text(v.projectId, 'id')))]"
  const project = createProject({
    'build.config.ts': buildFile(`projects: ['a', 'b'].map((id) => project(id, { ${shared} }))`),
  })
  expect(project.attempt(['dist'])).toMatchObject({ status: 1, stderr: expect.stringContaining('would both write') })
})
