import { cpSync, existsSync, lstatSync, readdirSync, readFileSync, rmSync, statSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { gunzipSync } from 'node:zlib'
import fc from 'fast-check'
import { beforeAll, expect, onTestFinished, test } from 'vitest'
import { listFiles, readText, sha256, tempDirectory, writeFiles } from '#support/files.ts'
import { attempt, describeWith, run } from '#support/tools.ts'
import { compareVersions } from '../../packages/formats/src/repository/versions.ts'
import { app, finish, GPG_TOOLS, gpgv, type Key, LONG_AGO, MAINTAINER, makeKey, readJson, signedBy } from './support.ts'

const URL_LINE = "repositoryUrl.set('https://packages.example.org/')"
let key: Key

function shop(more = '', site = join(tempDirectory(), 'site'), files = {}) {
  const project = app(`${MAINTAINER}, ${signedBy(key)}, ${URL_LINE}, repositoryDirectory.set('${site}'), ${more}`, {
    files,
  })
  const add = (version: string, ...args: string[]) =>
    project.attempt(['--set', `version=${version}`, ...args, 'repository'])
  return { ...project, site, add }
}

/** Follows both indexes from their signatures to the packages, as a client does. Gives the packages that each lists. */
function listed(site: string, signer = key) {
  const [dist, repodata] = [join(site, 'apt/dists/stable'), join(site, 'rpm/repodata')]
  expect(gpgv(signer, `${dist}/InRelease`), site).toBe(0)
  expect(gpgv(signer, `${dist}/Release.gpg`, `${dist}/Release`), site).toBe(0)
  expect(gpgv(signer, `${repodata}/repomd.xml.asc`, `${repodata}/repomd.xml`), site).toBe(0)
  const checked = (path: string, digest: string) => {
    expect(sha256(path)).toBe(digest)
    return path
  }
  const apt = [...readText(dist, 'InRelease').matchAll(/^ (\w{64}) \d+ (.+\.gz)$/gm)]
    .map(([, digest, path]) =>
      gunzipSync(readFileSync(checked(join(dist, dirname(path), 'by-hash/SHA256', digest), digest))),
    )
    .flatMap((list) => [...String(list).matchAll(/^Filename: (.+)\nSize: \d+\nSHA256: (.+)/gm)])
    .map(([, path, digest]) => checked(join(site, 'apt', path), digest))
  const located = (xml: string) =>
    [...xml.matchAll(/<checksum[^>]*>(\w+)<[\s\S]*?href="(.+?)"/g)].map(([, digest, path]) =>
      checked(join(site, 'rpm', path), digest),
    )
  const rpm = located(String(gunzipSync(readFileSync(located(readText(repodata, 'repomd.xml'))[0]))))
  return [...apt, ...rpm].map((path) => path.replace(/.*\//, '')).sort()
}

const both = (...versions: string[]) =>
  versions.flatMap((each) => [`shop_${each}_all.deb`, `shop-${each}-1.noarch.rpm`]).sort()
const stamps = (site: string) =>
  Object.fromEntries(listFiles(site).map((path) => [path, statSync(join(site, path)).ctimeMs]))

describeWith(GPG_TOOLS, 'repository', () => {
  beforeAll(() => {
    key = makeKey('ed25519')
  })

  test('keeps its layout, adds without touching what is there, and keeps the highest versions', () => {
    const { site, add, lading } = shop()
    expect(add('1.9')).toMatchObject({ status: 0, stdout: `${site}\n` })
    // Stored data: users' machines have these addresses, and a later Lading must find its state.
    expect(
      listFiles(site)
        .map((path) => path.replace(/[0-9a-f]{64}/, '#'))
        .sort(),
    ).toEqual([
      'apt/dists/stable/InRelease',
      'apt/dists/stable/Release',
      'apt/dists/stable/Release.gpg',
      'apt/dists/stable/main/binary-all/Packages',
      'apt/dists/stable/main/binary-all/Packages.gz',
      'apt/dists/stable/main/binary-all/by-hash/SHA256/#',
      'apt/dists/stable/main/binary-all/by-hash/SHA256/#',
      'apt/pool/main/s/shop/shop_1.9_all.deb',
      'downloads/shop/1.9/shop-1.9.cdx.json',
      'downloads/shop/1.9/shop-1.9.zip',
      'downloads/shop/1.9/shop-1.9.zip.asc',
      'index.html',
      'key.asc',
      'rpm/packages/shop-1.9-1.noarch.rpm',
      'rpm/repodata/#-filelists.xml.gz',
      'rpm/repodata/#-other.xml.gz',
      'rpm/repodata/#-primary.xml.gz',
      'rpm/repodata/repomd.xml',
      'rpm/repodata/repomd.xml.asc',
      'shop.repo',
      'shop.sources',
      'state/records-1/#.json.gz',
      'state/records-1/#.json.gz',
      'state/repository.json',
    ])
    const before = stamps(site)
    add('1.9')
    expect(stamps(site)).toEqual(before)

    // An earlier package is not read again: were it, these zeros would be refused.
    const deb = 'apt/pool/main/s/shop/shop_1.9_all.deb'
    const bytes = readFileSync(join(site, deb))
    writeFiles(site, { [deb]: Buffer.alloc(bytes.length) })
    expect(add('1.10').status).toBe(0)
    writeFiles(site, { [deb]: bytes })
    expect(stamps(site)).toMatchObject(
      Object.fromEntries(Object.entries(before).filter(([path]) => /\.rpm$|^downloads|\w{64}/.test(path))),
    )
    expect(listed(site)).toEqual(both('1.9', '1.10'))

    lading('clean')
    rmSync(join(site, 'state/records-1'), { recursive: true })
    expect(add('1.10-rc1', '--set', 'repositoryKeep=2').stderr).toContain('shop 1.9 leaves the repository')
    expect(listed(site)).toEqual(both('1.10~rc1', '1.10'))
    expect(listFiles(site).filter((path) => path.includes('1.9'))).toEqual([])
    add('1.2', '--set', 'repositoryKeep=1')
    add('2.0')
    expect(listed(site)).toEqual(both('1.2', '1.10', '2.0'))
    expect(listFiles(site).filter((path) => path.includes('-primary'))).toHaveLength(4)
  })

  test('refuses other bytes under a version, another key, and a folder that is not its own', () => {
    const { site, add, write } = shop()
    add('1.0')
    const before = stamps(site)
    write({ 'main.js': 'changed' })
    expect(add('1.0')).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/with other bytes[\s\S]*shop_1.0_all.deb/),
    })
    const other = makeKey('ed25519')
    const rekeyed = shop(signedBy(other), site)
    expect(rekeyed.add('1.1').stderr).toContain(`is signed by ${key.fingerprint}`)
    expect(shop('signingKey.in(Rpm).set(null)', site).add('1.1').stderr).toContain('so dnf would refuse it')
    expect(stamps(site)).toEqual(before)

    rmSync(join(site, 'key.asc'))
    expect(rekeyed.add('1.1').stderr).toContain('must fetch that file again')
    expect([listed(site, other), readText(site, 'key.asc').match(/BEGIN/g)?.length]).toEqual([both('1.0', '1.1'), 2])
    rmSync(join(site, 'rpm/packages/shop-1.0-1.noarch.rpm'))
    expect(rekeyed.add('1.1').stderr).toContain('shop-1.0-1.noarch.rpm is missing')
    expect(listed(site, other)).toHaveLength(3)

    const state = readJson(site, 'state/repository.json')
    for (const [text, message] of [
      [JSON.stringify({ ...state, discarded: ['apt/../../mine'] }), 'is damaged'],
      [JSON.stringify({ formatVersion: 2 }), 'A newer Lading'],
    ]) {
      writeFiles(site, { 'state/repository.json': text })
      expect(rekeyed.add('1.1').stderr).toContain(message)
    }
    const mine = tempDirectory({ 'index.html': 'mine' })
    expect([shop('', mine).add('1.0').stderr, readdirSync(mine)]).toEqual([
      expect.stringContaining('holds index.html'),
      ['index.html'],
    ])
  })

  test('opens the first form of its state whole, with fields that it does not know', () => {
    const file = {
      path: 'downloads/shop/0.9/shop-0.9.zip',
      role: 'package',
      format: 'zip',
      platform: '',
      size: 3,
      sha256: 'a'.repeat(64),
    }
    const release = {
      name: 'shop',
      version: '0.9',
      title: 'Shop',
      summary: '',
      description: '',
      homepage: null,
      added: 1e9,
      files: [file],
      later: 1,
    }
    const state = {
      formatVersion: 1,
      id: 'first-name',
      keys: [],
      updated: 1e9,
      indexes: [],
      releases: [release],
      discarded: [],
    }
    const site = tempDirectory({ 'state/repository.json': JSON.stringify(state), [file.path]: 'zip' })
    expect(shop('', site).add('1.0').status).toBe(0)
    expect(readJson(site, 'state/repository.json').releases[0]).toEqual(release)
    expect(readText(site, 'index.html')).toContain(`href="${file.path}"`)
    expect(readText(site, 'first-name.sources')).toContain('Signed-By: /etc/apt/keyrings/first-name.asc')
  })

  test('says what it lacks before it builds', () => {
    const project = app('')
    expect(project.attempt(['repository']).stderr).toMatch(/Add repositoryUrl.set[\s\S]*Add signingKey.set/)
    expect(existsSync(project.path('target'))).toBe(false)
  })

  test.each([
    ['.', "among the project's own files"],
    ['main.js', 'main.js is a file'],
  ])('refuses %s as its folder', (folder, message) => {
    const { add, path } = shop('', folder)
    expect(add('1.0')).toMatchObject({ status: 1, stderr: expect.stringContaining(message) })
    expect([existsSync(path('target')), existsSync(path('state'))]).toEqual([false, false])
  })

  test('is whole wherever a run is killed, and the next run finishes it', () => {
    const copies = tempDirectory()
    // After each step that a client could notice, the folder is as a kill at that moment would leave it.
    const watcher = `const fs = require('node:fs'); let count = 0
      for (const name of ['renameSync', 'rmSync']) {
        const real = fs[name]
        fs[name] = (...args) => {
          real(...args)
          if (!String(args[name === 'rmSync' ? 0 : 1]).startsWith(process.env.SITE)) return
          require('node:child_process').execFileSync('cp', ['-a', process.env.SITE, '${copies}/' + String(count++).padStart(3, '0')])
          if (process.env.KILL && args[1]?.endsWith?.('repodata/.swap/live')) process.kill(process.pid, 'SIGKILL')
        }
      }`
    const project = shop('repositoryKeep.set(1)', undefined, { 'watcher.cjs': watcher })
    const { site, add } = project
    const watched = (version: string, KILL = '') =>
      project.attempt(['--set', `version=${version}`, 'repository'], {
        env: { SITE: site, KILL, NODE_OPTIONS: '--require ./watcher.cjs' },
      })
    add('1.0')
    expect(watched('1.1').status).toBe(0)
    const seen = readdirSync(copies).map((name) => listed(join(copies, name)).join())
    expect(seen.length).toBeGreaterThan(30)
    expect([...new Set(seen)]).toEqual([
      both('1.0').join(),
      'shop-1.0-1.noarch.rpm,shop_1.1_all.deb',
      both('1.1').join(),
    ])

    rmSync(copies, { recursive: true })
    writeFiles(copies, { empty: '' })
    expect(watched('1.2', '1').signal).toBe('SIGKILL')
    expect(listed(site)).toEqual(both('1.2'))
    expect(add('1.2').status).toBe(0)
    const leftovers = listFiles(site).filter(
      (path) => /(^|\/)\.|1\.1|locks/.test(path) || lstatSync(join(site, path)).isSymbolicLink(),
    )
    expect([listed(site), leftovers]).toEqual([both('1.2'), []])
  })

  test('takes several runs at once, of other versions, platforms and projects', async () => {
    const site = join(tempDirectory(), 'site')
    const arm = "packageArchitecture.set('arm64'), releasePackages.set(all(packageBin.in(Debian)))"
    const runs = ['', "version.set('1.1')", arm, "name.set('till')"].map((line) =>
      finish(shop(line, site), ['repository']),
    )
    expect(await Promise.all(runs)).toMatchObject(runs.map(() => ({ status: 0 })))
    expect(listed(site)).toEqual(
      [...both('1.0.0', '1.1'), 'shop_1.0.0_arm64.deb', 'till-1.0.0-1.noarch.rpm', 'till_1.0.0_all.deb'].sort(),
    )
  })

  test("keeps users' text as text, and stays out of the next package", () => {
    const markup = '<script>alert(1)</script> & "x"'
    const project = app(
      `${MAINTAINER}, ${signedBy(key)}, repositoryUrl.set("https://example.org/it's/$x"), repositoryDirectory.set('site'), packageName.set('shop'),
      [name, packageSummary, packageDescription].map((each, index) => each.set('${markup}' + index)), homepage.set('javascript:alert(1)')`,
      { files: { 'package.json': '{ "name": "shop", "version": "1.0.0", "bin": "main.js" }' } },
    )
    const page = readText(project.lading('repository'), 'index.html')
    expect(page.match(/<script>|href="javascript/g)).toEqual(['<script>'])
    expect(page.match(/&lt;script&gt;alert\(1\)&lt;\/script&gt; &amp; &quot;x&quot;\d/g)).toHaveLength(4)
    expect(page).toContain('&#39;https://example.org/it&#39;\\&#39;&#39;s/%24x/key.asc&#39;')
    expect(project.attempt(['repository']).status).toBe(0)
  })
})

describeWith([...GPG_TOOLS, 'sqv', 'rpmkeys'], 'a renewed key', () => {
  test('still verifies what was signed before the renewal', () => {
    key = makeKey('ed25519', { subkey: 'ed25519', flags: LONG_AGO })
    onTestFinished(key.stopAgent)
    const { site, add } = shop()
    add('1.0')
    const gpg = (...args: string[]) => run('gpg', ['--homedir', key.home, '--batch', '--yes', ...args])
    gpg('--quick-set-expire', key.fingerprint, '5y')
    gpg('--quick-set-expire', key.fingerprint, '5y', key.signingFingerprint)
    gpg('--output', key.file, '--armor', '--export-secret-subkeys')
    expect(add('1.1').status).toBe(0)
    const rpmkeys = ['--dbpath', tempDirectory()]
    run('rpmkeys', [...rpmkeys, '--import', join(site, 'key.asc')])
    for (const version of ['1.0', '1.1']) {
      const zip = join(site, `downloads/shop/${version}/shop-${version}.zip`)
      expect(run('sqv', ['--keyring', join(site, 'key.asc'), `${zip}.asc`, zip])).toContain(key.fingerprint)
      const rpm = join(site, `rpm/packages/shop-${version}-1.noarch.rpm`)
      expect(run('rpmkeys', [...rpmkeys, '-K', rpm])).toContain('signatures OK')
    }
    // A new user's gpg sees the renewal's expiry.
    expect(gpg('--show-keys', join(site, 'key.asc')).match(/expires/g)).toHaveLength(2)
    const before = stamps(site)
    expect([add('1.1').status, stamps(site)]).toEqual([0, before])
  })
})

describeWith([...GPG_TOOLS, 'createrepo_c', 'dpkg-deb', 'dpkg-scanpackages'], 'the indexes', () => {
  test('say what createrepo_c and dpkg-scanpackages say, also of a deb that dpkg-deb made', () => {
    key ??= makeKey('ed25519')
    const control =
      'Package: other\nVersion: 1:2.0-1\nArchitecture: amd64\nMaintainer: A <a@b.c>\nDescription: one\n two\n'
    const project = shop(
      `rpmEpoch.set(2), rpmRequirements.append('bash >= 1:4.0-2', '(a or b)'), rpmProvides.append('store = 3'), rpmRecommends.append('less'),
      packageDescription.set('Sells <things> & more.\\n\\nÉté.'), releasePackages.append('other.deb')`,
      undefined,
      { 'tree/DEBIAN/control': control },
    )
    run('dpkg-deb', ['-Zxz', '--build', 'tree', 'other.deb'], { cwd: project.dir })
    expect(project.add('1.0')).toMatchObject({ status: 0 })
    const { site } = project
    const lines = (text: string) =>
      text
        .split('\n')
        .filter((line) => !/^(MD5sum|SHA1|$)/.test(line))
        .sort()
    const ours = ['all', 'amd64']
      .map((name) => readText(site, `apt/dists/stable/main/binary-${name}/Packages`))
      .join('')
    expect(lines(ours)).toEqual(lines(run('dpkg-scanpackages', ['pool'], { cwd: join(site, 'apt') })))

    const theirs = tempDirectory()
    cpSync(join(site, 'rpm/packages'), join(theirs, 'packages'), { recursive: true })
    run('createrepo_c', ['--no-database', '--general-compress-type=gz', theirs])
    for (const kind of ['primary', 'filelists', 'other']) {
      const tagsIn = (folder: string) => {
        const name = readdirSync(join(folder, 'repodata')).find((each) => each.endsWith(`${kind}.xml.gz`)) as string
        const xml = String(gunzipSync(readFileSync(join(folder, 'repodata', name))))
        // Theirs is the time of the file on disk.
        return xml
          .replace(/time file="\d+"/, 'time')
          .split(/\s*(?=<)/)
          .map((tag) => tag.trim())
          .sort()
      }
      expect(tagsIn(join(site, 'rpm'))).toEqual(tagsIn(theirs))
    }
  })
})

describeWith(['dpkg'], 'the order of versions', () => {
  test("is dpkg's", () => {
    const version = fc.stringMatching(/^[01][019a.+~]{0,5}$/)
    const agrees = fc.property(version, version, (a, b) => {
      const relation = ['lt', 'eq', 'gt'][compareVersions(a, b) + 1]
      return attempt('dpkg', ['--compare-versions', a, relation, b]).status === 0
    })
    fc.assert(agrees, { seed: 18, numRuns: 200 })
  })
})
