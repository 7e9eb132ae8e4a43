import { existsSync, readdirSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, test } from 'vitest'
import { sha256 } from '#support/files.ts'
import { buildFile, createProject } from '#support/project.ts'
import { describeWith, run } from '#support/tools.ts'
import { app, GPG_TOOLS, gpgv, MAINTAINER, makeKey, readJson, signedBy } from './support.ts'

const packagesIn = (folder: string) => readJson(folder, 'release.json').files.filter(({ role }) => role === 'package')

describe('release', () => {
  test('is the zip alone with no maintainer, and says that it is unsigned', () => {
    const project = app('')
    const { stdout, stderr } = project.attempt(['release'])
    expect(stdout.trim()).toBe(project.path('target/releases/shop-1.0.0'))
    expect(readdirSync(stdout.trim())).toEqual(['SHA256SUMS', 'release.json', 'shop-1.0.0.cdx.json', 'shop-1.0.0.zip'])
    expect(stderr).toContain('warning: The release is not signed')
    project.lading('clean')
    expect(existsSync(project.path('target'))).toBe(false)
  })

  test('holds several platforms side by side, each with the SBOM of what it holds', () => {
    const project = app(
      `${MAINTAINER}, version.set('2.0-rc1'), releasePackages.set([]),
      [Arm, ArmDeb].map((each) => packageArchitecture.in(each).set('linux/arm64')), packageArchitecture.in(Intel).set('linux/amd64'),
      mappings.in(Arm).append(text('{ "name": "arm-only", "version": "1.0.0" }', 'node_modules/arm-only/package.json')),
      releasePackages.append(...[Arm, Intel, ArmDeb, Debian].map((each) => packageBin.in(each)), packageZstdTarball, 'NOTES.txt')`,
      {
        files: { 'NOTES.txt': 'notes' },
        options: 'configs: [Arm, Intel, ArmDeb],',
        preamble: `const [Arm, Intel] = ['Arm', 'Intel'].map((id) => config(id, { extends: [Universal] })), ArmDeb = config('ArmDeb', { extends: [Debian] });`,
      },
    )
    const folder = project.lading('release')
    expect(
      packagesIn(folder).map(({ file, format, platform, sbom }) => [file, format, platform.processor, sbom]),
    ).toEqual([
      ['shop-2.0-rc1-linux-arm64.zip', 'zip', 'arm64', 'shop-2.0-rc1-linux-arm64.zip.cdx.json'],
      ['shop-2.0-rc1-linux-amd64.zip', 'zip', 'amd64', 'shop-2.0-rc1.cdx.json'],
      ['shop_2.0.rc1_arm64.deb', 'deb', 'arm64', 'shop-2.0-rc1.cdx.json'],
      ['shop_2.0.rc1_all.deb', 'deb', null, 'shop-2.0-rc1.cdx.json'],
      ['shop-2.0-rc1.tzst', 'tzst', null, 'shop-2.0-rc1.cdx.json'],
      ['NOTES.txt', 'txt', null, undefined],
    ])
    expect(readJson(folder, 'shop-2.0-rc1-linux-arm64.zip.cdx.json').components).toMatchObject([{ name: 'arm-only' }])
    for (const { file, sha256: digest } of readJson(folder, 'release.json').files)
      expect(sha256(join(folder, file))).toBe(digest)
  })

  test("takes subprojects' packages, and refuses two of one name", () => {
    const withName = (second: string) =>
      createProject({
        'a/src/universal/a': '',
        'b/src/universal/b': '',
        'build.config.ts': buildFile(
          'plugins: [ReleasePlugin], projects: [a, b], aggregate: [], settings: [releasePackages.set(all(packageBin.in(a), packageBin.in(b)))]',
          `const a = project('a', { plugins: [UniversalPlugin] }), b = project('b', { plugins: [UniversalPlugin], settings: [name.set('${second}')] });`,
        ),
      }).attempt(['release'])
    const { stdout, stderr } = withName('b')
    expect(packagesIn(stdout.trim()).map(({ name }) => name)).toEqual(['a', 'b'])
    expect(stderr).not.toContain('is empty')
    expect(withName('a').stderr).toMatch(/would hold both .*a\/target.* and .*b\/target/)
  })

  test('is absent when the smoke test or a package fails, and builds nothing else before that test', () => {
    const smoking = (output: string) => app(`${MAINTAINER}, smokeCheck.set({ output: '${output}' })`)
    const failing = smoking('closed')
    expect(failing.attempt(['release'])).toMatchObject({ status: 1, stderr: expect.stringContaining('smokeTest') })
    expect(readdirSync(failing.path('target'))).toEqual(['.gitignore', '.lading', 'universal'])
    expect(packagesIn(smoking('open').lading('release'))).toHaveLength(3)

    const broken = app(`${MAINTAINER}, linuxPackageName.in(Rpm).set('a b')`)
    expect([broken.attempt(['release']).status, existsSync(broken.path('target/releases'))]).toEqual([1, false])
    expect(app('releasePackages.set([])').attempt(['release']).stderr).toContain('releasePackages is empty')
    expect(app('releasePackages.append(stage)').attempt(['release']).stderr).toContain('is not a file')
  })
})

describeWith([...GPG_TOOLS, 'sha256sum'], 'a signed release', () => {
  test('checks out with sha256sum and gpgv, is the same every time, and loses what is no longer in it', () => {
    const key = makeKey('ed25519')
    const source = `${MAINTAINER}, ${signedBy(key)}, !process.env.FEWER && releasePackages.append(packageBin.in(Arch), 'main.js')`
    const project = app(source)
    const folder = project.lading('release')
    const signed = ['shop-1.0.0.zip', 'main.js', 'SHA256SUMS']
    const pacman = join(folder, 'shop-1.0.0-1-any.pkg.tar.zst')
    expect(signed.map((name) => gpgv(key, join(folder, `${name}.asc`), join(folder, name)))).toEqual([0, 0, 0])
    expect(gpgv(key, `${pacman}.sig`, pacman)).toBe(0)
    const checked = run('sha256sum', ['--strict', '-c', 'SHA256SUMS'], { cwd: folder }).match(/^\S+(?=: OK)/gm)
    expect([...checked, 'SHA256SUMS', 'SHA256SUMS.asc'].sort()).toEqual(readdirSync(folder))
    expect(readJson(folder, 'release.json')).toMatchObject({
      name: 'shop',
      version: '1.0.0',
      signedBy: key.fingerprint,
    })
    expect(packagesIn(folder)[2]).toMatchObject({
      format: 'rpm',
      version: '1.0.0-1',
      signature: 'embedded',
      platform: { system: 'Linux' },
    })

    expect(sha256(join(app(source).lading('release'), 'SHA256SUMS.asc'))).toBe(sha256(join(folder, 'SHA256SUMS.asc')))
    expect(project.attempt(['release']).stderr).toMatch(/releases\/shop-1.0.0 \(up to date/)
    project.attempt(['release'], { env: { FEWER: '1' } })
    expect([existsSync(pacman), readdirSync(join(folder, '..'))]).toEqual([false, ['shop-1.0.0']])
  })
})
