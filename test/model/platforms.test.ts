import { expect, test } from 'vitest'
import { readText } from '#support/files.ts'
import { buildFile, checkout, createProject } from '#support/project.ts'
import { productCodeOf, upgradeCodeOf } from '../../packages/formats/src/index.ts'

const UPGRADE = upgradeCodeOf('app')

/** How to ask each format for its word, by the manual's heading. */
const ASK = {
  deb: ['Debian/debianMetadata', ({ architecture }) => architecture],
  rpm: ['Rpm/rpmMetadata', ({ architecture }) => architecture],
  Arch: ['Arch/artifact', ({ path }) => /(\w+)\.pkg\.tar\.zst$/.exec(path)[1]],
  image: ['Docker/dockerPlatforms', ([platform]) => platform.replace('linux/', '')],
  // The product code is all that shows it before an MSI is built.
  MSI: [
    'Windows/wixProductId',
    (code) => ['x64', 'arm64', 'x86'].find((word) => code === productCodeOf(UPGRADE, '1.0.0', word)),
  ],
}

/** Spellings that a format keeps apart from the rest of their row. */
const OWN_WORDS = { 'rpm i486': 'i486', 'Arch i486': 'i486', 'image arm': 'arm' }

const [header, , ...rows] = /^\| `packageArchitecture` \|.*(\n\|.*)+/m
  .exec(readText(checkout, 'docs/platforms.md'))[0]
  .split('\n')
  .map((line) => line.split('|').slice(1, -1))
  .map((cells) => cells.map((cell) => cell.trim().replaceAll('`', '')))

const project = (settings = '') =>
  createProject({
    'src/universal/a.txt': 'a',
    'build.config.ts': buildFile(`plugins: [...STANDARD_FORMATS], settings: [name.set('app'), version.set('1.0.0'),
      maintainer.set('Ops <ops@example.org>'), wixMajorVersion.set(3), ${settings}]`),
  })

test.each(header.slice(1))("every spelling gives the manual's word in %s", (format) => {
  const [key, wordOf] = ASK[format]
  const cases = rows.flatMap((row) =>
    row[0]
      .split(', ')
      .flatMap((name) => [name, name.toUpperCase()].map((given) => [given, row[header.indexOf(format)]])),
  )
  expect(cases.length).toBeGreaterThan(60)
  const input = cases.map(([given]) => `--json --set packageArchitecture=${given} show ${key}\n`).join('')
  const { stdout, stderr } = project().attempt(['shell'], { input })
  const accepted = cases.filter(([, word]) => word !== 'refused')
  expect(
    stdout
      .split(/(?<=^[\]}]|^".*)\n/m)
      .filter(Boolean)
      .map((json) => wordOf(JSON.parse(json))),
  ).toEqual(accepted.map(([given, word]) => OWN_WORDS[`${format} ${given.toLowerCase()}`] ?? word))
  expect([...stderr.matchAll(/"(\S+)" is not an architecture/g)].map(([, given]) => given)).toEqual(
    cases.filter(([, word]) => word === 'refused').map(([given]) => given),
  )
  expect(stderr).not.toContain('warning')
})

test('a processor that Lading does not know is written as it stands, with a warning', () => {
  const { stdout, stderr } = project("packageArchitecture.set('amd46')").attempt(['Debian/packageBin'])
  expect(stdout).toMatch(/_amd46\.deb$/m)
  expect(stderr).toMatch(/warning: .*"amd46".*Did you mean amd64/)
})

test('a whole platform gives its processor, and is refused by a format for another system', () => {
  const built = project("packageArchitecture.set('linux-x64-musl')")
  expect(JSON.parse(built.lading('--json', 'show', 'Rpm/artifact'))).toMatchObject({
    format: 'rpm',
    version: '1.0.0-1',
    path: built.path('target/rpm/app-1.0.0-1.x86_64.rpm'),
    platform: { system: 'Linux', processor: 'amd64', libc: 'musl' },
  })
  expect(built.attempt(['Windows/wixFile']).stderr).toContain('"linux-x64-musl" is not an architecture that an MSI can')
})
