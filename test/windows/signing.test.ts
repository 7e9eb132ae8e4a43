import { existsSync, readdirSync } from 'node:fs'
import { beforeAll, expect, test } from 'vitest'
import { listFiles, readText, sha256, tempDirectory } from '#support/files.ts'
import { mavenJar } from '#support/maven.ts'
import { describeWith, run } from '#support/tools.ts'
import { windowsBuild, windowsProject } from './support.ts'

const PASSWORD = 'correct horse battery'
const env = { STORE_PASSWORD: PASSWORD }

describeWith(['osslsigncode', 'openssl', 'java', 'mvn', 'msiextract'], 'windowsSignCommand', () => {
  let keys: string
  beforeAll(() => {
    keys = tempDirectory()
    const openssl = (words: string, ...more: string[]) => run('openssl', [...words.split(' '), ...more], { cwd: keys })
    openssl('req -x509 -newkey rsa:2048 -nodes -keyout ca-key -out ca -subj /CN=Authority')
    const leaf = '-subj /CN=Test -addext extendedKeyUsage=codeSigning -addext basicConstraints=CA:FALSE'
    openssl(`req -x509 -CA ca -CAkey ca-key -newkey rsa:2048 -nodes -keyout key -out cert ${leaf}`)
    openssl('pkcs12 -export -inkey key -in cert -certfile ca -out store.p12 -passout', `pass:${PASSWORD}`)
  })
  const command = (words: string) => `windowsSignCommand.set([${words}])`
  const osslsigncode = () =>
    command(
      `'osslsigncode', 'sign', '-pkcs12', '${keys}/store.p12', '-pass', secret('STORE_PASSWORD'), '-in', '\${{file}}', '-out', '\${{signed}}'`,
    )
  const jsign = () =>
    command(
      `'java', '-jar', '${mavenJar('net.jsign:jsign:7.1')}', '--keystore', '${keys}/store.p12', '--storepass', secret('STORE_PASSWORD')`,
    )

  test.each([
    ['osslsigncode, which writes a copy', osslsigncode],
    ['jsign, which signs in place', jsign],
  ])('signs with %s, and the password is neither shown nor stored', (_, settings) => {
    const project = windowsProject(settings(), { 'src/universal/large.txt': 'text '.repeat(100_000) })
    const { status, stdout, stderr } = project.attempt(['--verbose', 'Windows/packageBin'], { env })
    expect(status, stderr).toBe(0)
    expect(run('osslsigncode', ['verify', '-CAfile', `${keys}/ca`, '-in', stdout.trim()])).toContain(
      'Signature verification: ok',
    )
    expect(run('msiextract', ['-C', tempDirectory(), stdout.trim()])).toContain('large.txt')
    expect(stderr).toContain('***')
    const written = listFiles(project.path('target')).map((path) => readText(project.path('target'), path))
    expect([stderr, ...written].filter((text) => text.includes(PASSWORD))).toEqual([])
  })

  test('leaves the last MSI as it was when the signer fails or signs nothing', () => {
    const project = windowsProject(osslsigncode())
    const missing = project.attempt(['Windows/packageBin'], { env: { STORE_PASSWORD: undefined } })
    expect([missing.stderr, existsSync(project.path('target/windows/orders.msi'))]).toEqual([
      expect.stringContaining('STORE_PASSWORD'),
      false,
    ])
    const msi = project.attempt(['Windows/packageBin'], { env }).stdout.trim()
    const signed = sha256(msi)
    expect(
      project.attempt(['--set', 'version=2.0.0', 'Windows/packageBin'], { env: { STORE_PASSWORD: 'mistaken' } }).status,
    ).toBe(1)
    project.write({ 'build.config.ts': windowsBuild(command("'true'")) })
    expect(project.attempt(['Windows/packageBin']).stderr).toContain('succeeded, but the MSI has no signature')
    expect([sha256(msi), readdirSync(project.path('target/windows'))]).toEqual([
      signed,
      ['orders.msi', 'orders.wxs', 'stage'],
    ])
  })
})
