import { cpSync, existsSync, symlinkSync } from 'node:fs'
import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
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

  function packed() {
    symlinkSync(join(checkout, 'node_modules'), join(repository, 'node_modules'))
    return join(repository, npm(repository, 'pack').trim().split('\n').at(-1))
  }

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
    ['a git URL', () => `git+${pathToFileURL(repository)}`],
    ["npm pack's tarball", packed],
  ])('from %s, it builds an example, and the build type-checks', { timeout: 900_000 }, (_source, specifier) => {
    const example = copyExample('environments')
    // With no types of Node's, and with the declarations themselves checked too.
    example.write({ 'package.json': '{ "private": true }', 'tsconfig.json': tsconfig({ types: [] }) })
    npm(example.dir, 'install', '--save-dev', specifier())
    expect(typeErrorsIn(example.dir)).toBe('')
    example.write({ 'wrong.ts': "import { name } from 'lading'\nname.set(1)" })
    expect(typeErrorsIn(example.dir)).toContain('wrong.ts(2,10)')

    const plain = copyExample('plugin')
    const lading = (...args) =>
      run(example.path('node_modules/.bin/lading'), args, {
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
