import { cpSync, existsSync, readdirSync, readFileSync, statSync, truncateSync } from 'node:fs'
import { beforeAll, expect, onTestFinished, test } from 'vitest'
import { readText, sha256, tempDirectory } from '#support/files.ts'
import { createRoot, ROOT_TOOLS } from '#support/linux-root.ts'
import { attempt, describeWith, run } from '#support/tools.ts'
import {
  app,
  filesHolding,
  flipped,
  GPG_TOOLS,
  gpgv,
  type Key,
  LONG_AGO,
  MAINTAINER,
  makeKey,
  PASSPHRASE,
} from './support.ts'

const TASKS = ['Debian/packageBin', 'Rpm/packageBin', 'Arch/packageBin', 'packageBin', 'packageZstdTarball']
const LOCKED = "passphrase: secret('PGP_PASSPHRASE')"

/** A folder with a policy that requires the key's signature. */
function debsigPolicy(key: Key) {
  const id = key.signingFingerprint
  const rule = `<Required Type="origin" File="key.gpg" id="${id}"/>`
  return tempDirectory({
    [`${id}/shop.pol`]: `<?xml version="1.0"?><Policy xmlns="https://www.debian.org/debsig/1.0/">
      <Origin Name="Shop" id="${id}"/><Selection>${rule}</Selection><Verification MinOptional="0">${rule}</Verification></Policy>`,
    [`${id}/key.gpg`]: readFileSync(key.keyring),
  })
}

describeWith(
  [...GPG_TOOLS, 'sqv', 'debsig-verify', 'rpmkeys', 'dpkg-deb', 'zstd', ...ROOT_TOOLS],
  'a signed package',
  () => {
    const built: { key: Key; files: string[] }[] = []

    test.each([
      ['an RSA key in a file', 'rsa2048', undefined, (key: Key) => `file: '${key.file}'`],
      ['an Ed25519 key in a secret', 'ed25519', undefined, () => "armored: secret('PGP_KEY')"],
      ['an Ed25519 subkey in a file', 'rsa2048', 'ed25519', (key: Key) => `file: '${key.file}'`],
      ['an RSA subkey in gpg', 'ed25519', 'rsa2048', (key: Key) => `gpg: '${key.fingerprint}'`],
    ])('by %s is accepted, and not with a flipped bit', (_, algorithm, subkey, form) => {
      const key = makeKey(algorithm, { subkey, passphrase: PASSPHRASE })
      onTestFinished(key.stopAgent)
      const codec = algorithm === 'ed25519' ? 'zstd' : 'gzip'
      const project = app(`${MAINTAINER}, signingKey.set({ ${form(key)}, ${LOCKED} }),
        debianCompression.set('${codec}'), rpmCompression.set('${codec}')`)
      const env = { PGP_PASSPHRASE: PASSPHRASE, PGP_KEY: readText(key.file), GNUPGHOME: key.home }
      const { status, stdout, stderr } = project.attempt(['--debug', 'all', ...TASKS], { env })
      expect(status, stderr).toBe(0)
      const files = stdout.trim().split('\n')
      const [deb, rpm, pacman, zip, tzst] = files
      built.push({ key, files })

      const policy = debsigPolicy(key)
      const debsigVerify = (file: string) =>
        attempt('debsig-verify', ['--policies-dir', policy, '--keyrings-dir', policy, file]).status
      if (subkey) expect(stderr).toContain('debsig-verify 0.30')
      else expect([debsigVerify(deb), debsigVerify(flipped(deb, 200))]).toEqual([0, 13])
      expect(run('dpkg-deb', ['--contents', deb])).toContain('main.js')

      const rpmkeys = (...args: string[]) => attempt('rpmkeys', ['--dbpath', key.home, ...args])
      expect(rpmkeys('-K', rpm).status).toBe(1)
      rpmkeys('--import', key.publicFile)
      expect(rpmkeys('-K', rpm).stdout).toContain('digests signatures OK')
      for (const position of [1500, -20]) expect(rpmkeys('-K', flipped(rpm, position)).status).toBe(1)

      for (const [file, signature] of [
        [pacman, `${pacman}.sig`],
        [zip, `${zip}.asc`],
        [tzst, `${tzst}.asc`],
      ]) {
        const sqv = (data: string) => attempt('sqv', ['--keyring', key.keyring, signature, data]).status
        expect([gpgv(key, signature, file), sqv(file)]).toEqual([0, 0])
        expect([gpgv(key, signature, flipped(file)), sqv(flipped(file))]).toEqual([1, 1])
      }
      expect(run('tar', ['-xOf', tzst, 'shop-1.0.0/app/main.js'])).toContain('open')

      for (const secret of [PASSPHRASE, readText(key.file).split('\n')[3]]) {
        expect(stderr).not.toContain(secret)
        expect(filesHolding(secret, project.dir, project.cache)).toEqual([])
      }
      const digests = () => [...files, `${zip}.asc`].map(sha256)
      const before = digests()
      expect(project.attempt(['all', ...TASKS], { env }).stderr.match(/up to date/g)).toHaveLength(8)
      project.lading('clean')
      expect(existsSync(project.path('target'))).toBe(false)
      project.attempt(['all', ...TASKS], { env })
      expect(digests()).toEqual(before)
    })

    test("passes Debian 13's rpm 4.20, debsig-verify, sqv and pacman", () => {
      const root = createRoot('trixie')
      expect(root.sh('rpm --version')).toContain('4.20')
      expect(built).toHaveLength(4)
      for (const { key, files } of built) {
        const [deb, rpm, pacman, zip] = files
        cpSync(debsigPolicy(key), `${root.dir}/debsig`, { recursive: true })
        const debsigVerify = (file: string) =>
          root.attempt(`debsig-verify --policies-dir /debsig --keyrings-dir /debsig ${root.add(file)}`).status
        expect([debsigVerify(deb), debsigVerify(flipped(deb, 200))]).toEqual([0, 13])
        const [keyFile, inside] = [root.add(key.publicFile), root.add(rpm)]
        expect(root.attempt(`rpmkeys -K ${inside}`).status).toBe(1)
        expect(root.sh(`rpmkeys --import ${keyFile}; rpmkeys -K ${inside}`)).toContain('digests signatures OK')
        expect(root.attempt(`rpmkeys -K ${root.add(flipped(rpm, -20))}`).status).toBe(1)
        const sqv = `sqv --keyring ${keyFile} --signature-file ${root.add(`${zip}.asc`)} ${root.add(zip)}`
        expect(root.sh(sqv)).toBe(key.fingerprint)
        root.add(`${pacman}.sig`)
        root.sh(`mkdir -p /k; gpg --homedir /k --import ${keyFile}; echo ${key.fingerprint}:6: | gpg --homedir /k --import-ownertrust
        printf '[options]\\nSigLevel = Required\\nGPGDir = /k\\n' > /p.conf`)
        expect(root.sh(`pacman --config /p.conf -Qip ${root.add(pacman)}`)).toMatch(/Signatures +: Valid, full trust/)
      }
    })
  },
)

describeWith(GPG_TOOLS, 'signingKey', () => {
  let key: Key
  beforeAll(() => {
    key = makeKey('ed25519', { passphrase: PASSPHRASE })
  })
  const env = { PGP_PASSPHRASE: PASSPHRASE }
  const fromSecret = `signingKey.set({ armored: secret('PGP_KEY'), ${LOCKED} })`

  test.each<[string, () => string, string, string?]>([
    ['a public key', () => readText(key.publicFile), 'is a public key, which cannot sign'],
    ['a wrong passphrase', () => readText(key.file), 'the passphrase is wrong', 'another one'],
    ['a cut key', () => readText(key.file).slice(0, 300), 'is not an OpenPGP key, or is damaged'],
    ['two keys', () => readText(key.file) + readText(makeKey('ed25519').file), 'is 2 keys'],
    [
      'an expired key',
      () => readText(makeKey('ed25519', { flags: LONG_AGO, expiry: '1d' }).file),
      'expired on 2020-01-02',
    ],
    [
      'an expired subkey',
      () => readText(makeKey('ed25519', { subkey: 'ed25519', flags: LONG_AGO, subkeyExpiry: '1d' }).file),
      'has a subkey that expired on 2020-01-02',
    ],
    ['another algorithm', () => readText(makeKey('nistp256').file), 'has no RSA (2048 bits or more) or Ed25519 key'],
    [
      'a SHA-1 certification',
      () => readText(makeKey('rsa2048', { flags: ['--cert-digest-algo', 'SHA1'] }).file),
      'SHA-1',
    ],
  ])('refuses %s at its line, and writes nothing', (_, text, message, PGP_PASSPHRASE = PASSPHRASE) => {
    const project = app(fromSecret)
    const { status, stderr } = project.attempt(['--debug', 'dist'], { env: { PGP_KEY: text(), PGP_PASSPHRASE } })
    expect([status, stderr]).toEqual([1, expect.stringContaining(message)])
    expect(stderr).toContain('at build.config.ts:3')
    expect(existsSync(project.path('target/universal'))).toBe(false)
  })

  test('takes a key as CI stores it, and another key makes another signature', () => {
    const project = app(fromSecret)
    const zip = project.path('target/universal/shop-1.0.0.zip')
    const other = makeKey('ed25519', { expiry: '10d' })
    project.attempt(['dist'], { env: { ...env, PGP_KEY: readText(key.file).replaceAll('\n', '\\n') } })
    expect(gpgv(key, `${zip}.asc`, zip)).toBe(0)
    const PGP_KEY = readText(other.file).replaceAll('\n', '\r\n  ')
    expect(project.attempt(['dist'], { env: { ...env, PGP_KEY } }).stderr).toMatch(/warning: The key .* expires on/)
    expect(gpgv(other, `${zip}.asc`, zip)).toBe(0)
  })

  test('is not needed by stage, and does not quote a passphrase that was written out', () => {
    const project = app(fromSecret)
    expect(project.attempt(['stage']).status).toBe(0)
    expect(project.attempt(['dist']).stderr.match(/(?<=The secret )\w+/g)).toEqual(['PGP_KEY', 'PGP_PASSPHRASE'])
    const { stderr } = app("signingKey.set({ file: 'k', passphrase: 'written out' })").attempt(['--debug', 'dist'])
    expect(stderr).toContain('must come through secret()')
    expect(stderr).not.toContain('written out')
  })

  test('leaves the last signed package in place when gpg fails', () => {
    onTestFinished(key.stopAgent)
    const project = app(`${MAINTAINER}, signingKey.set({ gpg: 'ops@example.org', ${LOCKED} })`)
    const build = (PGP_PASSPHRASE: string) =>
      project.attempt(['all', 'dist', 'Rpm/packageBin'], { env: { GNUPGHOME: key.home, PGP_PASSPHRASE } })
    const files = build(PASSPHRASE).stdout.trim().split('\n')
    const before = files.map((file) => statSync(file).ino)
    key.stopAgent()
    project.write({ 'main.js': 'changed' })
    expect(build('a wrong one')).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/could not sign[\s\S]*Bad passphrase/),
    })
    expect(files.map((file) => statSync(file).ino)).toEqual(before)
    expect(readdirSync(project.path('target/universal'))).toEqual(['shop-1.0.0.zip', 'shop-1.0.0.zip.asc'])
    expect(gpgv(key, `${files[0]}.asc`, files[0])).toBe(0)
    const unknown = app("signingKey.set({ gpg: 'nobody' })").attempt(['dist'], { env: { GNUPGHOME: key.home } })
    expect(unknown.stderr).toContain('gpg has no private key for nobody')
  })

  test('once removed, leaves none of its signatures beside a package, and spares those of others', () => {
    const preamble = `import * as P from 'lading/plugin'; import { writeFileSync } from 'node:fs';
      const path = import.meta.dirname + '/own.txt', own = from({}, () => (writeFileSync(path, 'text'), path));
      const Own = P.defineFormat({ config: config('Own', { extends: [Universal] }), description: 'Own', layout: P.APP_LAYOUT, package: own });`
    const project = app(
      `${MAINTAINER}, !!process.env.PGP_PASSPHRASE && signingKey.set({ file: '${key.file}', ${LOCKED} })`,
      { preamble },
    )
    project.write({
      'build.config.ts': readText(project.dir, 'build.config.ts').replace('[NodeApp]', '[NodeApp, Own]'),
    })
    const signatures = (options = {}) => {
      const { status, stdout, stderr } = project.attempt(['dist', 'Arch/packageBin', 'Own/packageBin'], options)
      expect(status, stderr).toBe(0)
      return stdout.split('\n').flatMap((file) => ['.asc', '.sig'].filter((kind) => existsSync(file + kind)))
    }
    expect([signatures(), signatures({ env }), signatures()]).toEqual([[], ['.asc', '.sig', '.asc'], []])
    project.write({ 'target/universal/shop-1.0.0.zip.asc': 'mine', 'own.txt.asc': 'mine', 'main.js': 'changed' })
    expect(signatures()).toEqual(['.asc', '.asc'])
  })

  test('signs a file without holding it in memory', () => {
    const project = app(`signingKey.set({ file: '${key.file}', ${LOCKED} }), releasePackages.set(['large'])`, {
      files: { large: '', 'peak.cjs': "process.on('exit', () => console.log(process.resourceUsage().maxRSS))" },
    })
    truncateSync(project.path('large'), 400e6)
    const { stdout } = project.attempt(['release'], { env: { ...env, NODE_OPTIONS: '--require ./peak.cjs' } })
    const [folder, kilobytes] = stdout.split('\n')
    expect(gpgv(key, `${folder}/large.asc`, `${folder}/large`)).toBe(0)
    expect(Number(kilobytes)).toBeLessThan(350_000)
    project.lading('clean')
  })

  test('in gpg may name one subkey, and is refused once it is revoked', () => {
    const two = makeKey('ed25519', { subkey: 'ed25519', flags: LONG_AGO })
    onTestFinished(two.stopAgent)
    const options = { env: { GNUPGHOME: two.home } }
    run('gpg', ['--batch', '--passphrase', '', '--quick-add-key', two.fingerprint, 'ed25519', 'sign'], options)
    const project = app(`signingKey.set({ gpg: '${two.signingFingerprint}!' })`)
    const zip = project.attempt(['dist'], options).stdout.trim()
    // The keyring is from before the newer subkey.
    expect(gpgv(two, `${zip}.asc`, zip)).toBe(0)
    const input = readText(two.home, `openpgp-revocs.d/${two.fingerprint}.rev`).replace(':-----BEGIN', '-----BEGIN')
    run('gpg', ['--batch', '--import'], { ...options, input })
    expect(project.attempt(['dist'], options).stderr).toContain('has been revoked')
  })

  test('never goes into the package that it signs', () => {
    const files = { 'src/universal/k.gpg': readFileSync(key.binaryFile) }
    const { stderr } = app(`signingKey.set({ file: 'src/universal/k.gpg', ${LOCKED} })`, { files }).attempt(['dist'], {
      env,
    })
    expect(stderr).toContain('would hold its own private signing key, as k.gpg')
  })

  test("signs a user's format: detached, by its own function, or after its own task", () => {
    const preamble = `import * as P from 'lading/plugin'; import { appendFileSync, writeFileSync } from 'node:fs';
      const format = (id, how) => P.defineFormat({ config: config(id, { extends: [Universal] }), description: id, layout: P.APP_LAYOUT, package: how })
      const writer = { format: 'txt', deps: {}, fileName: () => 'a.txt', write: async ({ output }) => writeFileSync(output, 'text') }
      const formats = [format('Plain', writer), format('Late', P.packagingTask({}, () => 'a.txt', writer.write)),
        format('Own', { ...writer, signing: async (path, key) => appendFileSync(path, await key.sign(Buffer.from('text'))) })];`
    const project = app(`signingKey.set({ file: '${key.file}', ${LOCKED} })`, { preamble })
    project.write({
      'build.config.ts': readText(project.dir, 'build.config.ts').replace('[NodeApp]', '[NodeApp, ...formats]'),
    })
    const { stdout, stderr } = project.attempt(['Plain/packageBin', 'Late/packageBin', 'Own/packageBin'], { env })
    const [plain, late, own] = stdout.trim().split('\n')
    expect([gpgv(key, `${plain}.asc`, plain), gpgv(key, `${late}.asc`, late)], stderr).toEqual([0, 0])
    project.write({ embedded: readFileSync(own).subarray(4) })
    expect([gpgv(key, project.path('embedded'), plain), existsSync(`${own}.asc`)]).toEqual([0, false])
  })
})
