import { cpSync, existsSync } from 'node:fs'
import { dirname, join, resolve } from 'node:path'
import { pathToFileURL } from 'node:url'
import glob from 'fast-glob'
import { beforeAll, expect, test } from 'vitest'
import { readText, tempDirectory } from '#support/files.ts'
import { checkout, copyExample, createProject } from '#support/project.ts'
import { describeWith, run } from '#support/tools.ts'
import { tsconfig, typeErrorsIn } from '#support/type-check.ts'
import { linuxProject } from '../linux/support.ts'
import { PNPM } from '../node/support.ts'

/** Package managers tell their scripts of themselves, and a user's npm would start with none of that. */
const env = Object.fromEntries(
  Object.keys(process.env)
    .filter((name) => /^(npm_(?!config_registry)|pnpm_|NODE_PATH)/i.test(name))
    .map((name) => [name, undefined]),
)
const npm = (cwd, ...args) =>
  run('npm', [...args, '--prefer-offline', '--no-audit', '--no-fund'], { cwd, env, timeout: 600_000 })

/** The packages, among those with these manifests, for which a package manager would run something as it installs them. */
function withInstallScripts(cwd: string, patterns: string[]) {
  const manifests = glob.sync(patterns, { cwd, absolute: true })
  expect(manifests.length).toBeGreaterThan(3)
  const names = manifests.flatMap((file) => {
    const { name, scripts = {} } = JSON.parse(readText(file))
    const runs = scripts.preinstall || scripts.install || scripts.postinstall
    return runs || existsSync(join(dirname(file), 'binding.gyp')) ? [name] : []
  })
  return [...new Set(names)]
}

test('nothing that builds Lading has an install script, but for the one of esbuild, which is not needed', () => {
  const installed = withInstallScripts(checkout, ['node_modules/.pnpm/*/node_modules/{*,@*/*}/package.json'])
  // pnpm keeps the folder of a dropped dependency for a week.
  expect(installed.filter((name) => readText(checkout, 'pnpm-lock.yaml').includes(`${name}@`))).toEqual(['esbuild'])
  // So the esbuild that built this very dist/ went without it.
  expect(readText(checkout, 'pnpm-workspace.yaml')).toContain('ignoredBuiltDependencies:\n  - esbuild\n')
})

describeWith(['npm', 'git', 'tar', 'xz', 'zstd'], 'installed outside the checkout', () => {
  // Both ways run `prepare`, which must not rewrite the dist/ that other tests are using.
  let repository: string
  beforeAll(() => {
    repository = tempDirectory()
    const files = run('git', ['ls-files', '-z', '--cached', '--others', '--exclude-standard'], { cwd: checkout }).split(
      '\0',
    )
    for (const file of files.filter((path) => path && existsSync(join(checkout, path))))
      cpSync(join(checkout, file), join(repository, file))
    const git = (...args) =>
      run('git', ['-c', 'user.name=test', '-c', 'user.email=test@example.org', ...args], { cwd: repository })
    git('init', '-q')
    git('add', '-A')
    git('commit', '-q', '-m', 'Snapshot')
  })

  let clone: string | undefined
  const prefix = tempDirectory()

  /** Runs the README's line that holds these words, in a clone. */
  function followReadme(words: string) {
    const line = readText(checkout, 'README.md')
      .split('\n')
      .find((each) => each.startsWith('npx ') && each.includes(words))
    clone ??= tempDirectory()
    if (!existsSync(join(clone, '.git'))) run('git', ['clone', '-q', repository, clone])
    const variables = {
      npm_config_prefix: prefix,
      npm_config_prefer_offline: 'true',
      LADING_CACHE_DIR: tempDirectory(),
    }
    return run('sh', ['-euc', line ?? 'false'], { cwd: clone, env: { ...env, ...variables }, timeout: 600_000 })
  }

  function packed() {
    followReadme('npm install --global')
    return glob.sync('lading-*.tgz', { cwd: clone, absolute: true })[0]
  }

  test("a fresh clone packages itself, by the README's line", { timeout: 900_000 }, () => {
    const { version } = JSON.parse(readText(checkout, 'package.json'))
    expect(followReadme('dist stage').trim().split('\n').at(-1)).toBe(version)
  })

  test('with pnpm, by the lines of the manual', { timeout: 900_000 }, () => {
    const lines = /^commit=.*\npnpm add .*/m.exec(readText(checkout, 'docs/install.md'))?.[0] ?? 'false'
    const script = `pnpm() { ${PNPM.join(' ')} "$@"; }\n${lines.replaceAll('file:///path/to/lading', pathToFileURL(repository).href)}`
    const app = createProject({ 'package.json': '{ "name": "app", "version": "1.0.0" }', 'index.js': '' })
    run('sh', ['-euc', script], { cwd: app.dir, env: { ...env, npm_config_prefer_offline: 'true' }, timeout: 600_000 })
    const installed = app.under(app.path('node_modules/lading/dist/lading.cjs'))
    installed.lading('init')
    expect(run('tar', ['-tf', installed.lading('packageXzTarball')])).toContain('app-1.0.0/app/index.js')
  })

  test.each([
    ['a git URL', () => `git+${pathToFileURL(repository)}`, 'node_modules/.bin/lading'],
    ["the README's tarball", packed, join(prefix, 'bin/lading')],
  ])('from %s, it builds an example, and the build type-checks', { timeout: 900_000 }, (_source, specifier, bin) => {
    const example = copyExample('environments')
    // With no types of Node's, and with the declarations themselves checked too.
    example.write({ 'package.json': '{ "private": true }', 'tsconfig.json': tsconfig({ types: [] }) })
    npm(example.dir, 'install', '--save-dev', specifier())
    expect(withInstallScripts(example.dir, ['**/node_modules/{*,@*/*}/package.json'])).toEqual([])
    expect(typeErrorsIn(example.dir)).toBe('')
    example.write({ 'wrong.ts': "import { name } from 'lading'\nname.set(1)" })
    expect(typeErrorsIn(example.dir)).toContain('wrong.ts(2,10)')

    const plain = copyExample('plugin')
    const lading = (...args) =>
      run(resolve(example.dir, bin), args, {
        cwd: plain.dir,
        env: { ...env, LADING_CACHE_DIR: plain.cache },
      })
    expect(lading('checksum')).toContain('.zip.sha256')
    expect(run('tar', ['-xOf', lading('packageXzTarball').trim()])).toBe('Hello.\n')

    // Zstandard takes WebAssembly, which threads load from where npm put it.
    const arch = linuxProject('', {}, 'ArchPlugin')
    const built = lading('-C', arch.dir, 'Arch/packageBin').trim()
    expect(run('tar', ['-xOf', built, 'usr/share/app/bin/app'])).toContain('exec sleep')
  })
})
