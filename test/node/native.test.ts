import { join } from 'node:path'
import { beforeAll, expect, test } from 'vitest'
import { listFiles, tempDirectory } from '#support/files.ts'
import { describeWith, run } from '#support/tools.ts'
import { libcOfBinary, platformsOfBinary } from '../../packages/formats/src/executable/index.ts'
import { nodeProject, packageAt, project2 } from './support.ts'

/** An ELF library with nothing in it but its need of `libc`. */
function elf(machine: number, libc: string) {
  const bytes = Buffer.alloc(512)
  const words = (at: number, ...values: number[]) => {
    for (const [index, value] of values.entries()) bytes.writeUInt32LE(value, at + 8 * index)
  }
  const [SEGMENTS, SEGMENT_SIZE, DYNAMIC, STRINGS] = [64, 56, 256, 384]
  bytes.write('\x7fELF\x02\x01\x01')
  bytes.writeUInt16LE(machine, 18)
  words(32, SEGMENTS)
  bytes.set([SEGMENT_SIZE, 0, 2], 54)
  words(SEGMENTS, 1, 0, 0, 0, bytes.length)
  words(SEGMENTS + SEGMENT_SIZE, 2, DYNAMIC, DYNAMIC, DYNAMIC, 48)
  words(DYNAMIC, 1, 1, 5, STRINGS)
  bytes.write(libc, STRINGS + 1)
  return bytes
}

function portableExecutable(machine: number) {
  const bytes = Buffer.alloc(512)
  bytes.write('MZ')
  bytes.writeUInt32LE(128, 0x3c)
  bytes.write('PE', 128)
  bytes.writeUInt16LE(machine, 132)
  return bytes
}

const machO = (processor: string) => Buffer.concat([Buffer.from(`cffaedfe${processor}`, 'hex')], 4096)

const ADDONS = {
  'linux-x64': elf(62, 'libc.so.6'),
  'linux-arm64': elf(183, 'libc.so.6'),
  'darwin-x64': machO('07000001'),
  'darwin-arm64': machO('0c000001'),
  'win32-x64': portableExecutable(0x8664),
  'win32-ia32': portableExecutable(0x14c),
}
const addon = (platform: string): Buffer => ADDONS[platform]
const muslAddon = () => elf(62, 'libc.so')

const withAddons = (name: string, ...platforms: string[]) => ({
  ...packageAt(`node_modules/${name}`, `${name}@1`),
  ...Object.fromEntries(platforms.map((platform) => [`node_modules/${name}/${platform}.node`, addon(platform)])),
})
const needing = (...names: string[]) => ({ dependencies: Object.fromEntries(names.map((name) => [name, '*'])) })

describeWith(['npm', 'tar'], 'a package with real addons', () => {
  let directory: string
  beforeAll(() => {
    directory = tempDirectory()
    const archive = run('npm', ['pack', '--silent', '--prefer-offline', 'lzma-native@8.0.6'], { cwd: directory })
    run('tar', ['-xf', archive.trim(), 'package/prebuilds'], { cwd: directory })
  })

  test.each([
    ['linux-x64', 'Linux', 'amd64', 'glibc'],
    ['darwin-x64', 'macOS', 'amd64', null],
    ['darwin-arm64', 'macOS', 'arm64', null],
    ['win32-x64', 'Windows', 'amd64', null],
    ['win32-ia32', 'Windows', 'i386', null],
  ])('the header of its %s addon is read', (platform, system, processor, libc) => {
    const file = join(directory, 'package/prebuilds', platform, 'node.napi.node')
    expect([platformsOfBinary(file), libcOfBinary(file)]).toEqual([[{ system, processor }], libc])
  })
})

test('a universal macOS binary has each of its architectures, and other files have none', () => {
  const slices = ['darwin-x64', 'darwin-arm64'].map((platform) => addon(platform).subarray(0, 4096))
  const header = Buffer.alloc(4096)
  header.write('cafebabe00000002', 'hex')
  for (const index of slices.keys()) header.writeUInt32BE(4096 * (index + 1), 16 + 20 * index)
  const fat = Buffer.concat([header, ...slices])
  const directory = tempDirectory({ fat, empty: '', text: 'MZ'.repeat(99) })
  expect(platformsOfBinary(join(directory, 'fat')).map(({ processor }) => processor)).toEqual(['amd64', 'arm64'])
  expect(['empty', 'text'].flatMap((name) => platformsOfBinary(join(directory, name)))).toEqual([])
})

test.each([
  ['plain JavaScript', needing('a'), () => withAddons('a'), 'all'],
  ["the app's own addon", {}, () => ({ 'build/Release/own.node': addon('linux-arm64') }), 'arm64'],
  ['prebuilt addons', needing('a'), () => withAddons('a', 'linux-arm64', 'linux-x64', 'win32-ia32'), 'amd64'],
  [
    'prebuilt addons beside a compiled one',
    needing('a', 'b'),
    () => ({ ...withAddons('a', 'linux-arm64', 'linux-x64'), ...withAddons('b', 'linux-arm64') }),
    'arm64',
  ],
  [
    'a per-platform package with a program in it',
    needing('@tool/linux-arm64'),
    () => packageAt('node_modules/@tool/linux-arm64', '@tool/linux-arm64@1', { os: ['linux'], cpu: ['arm64'] }),
    'arm64',
  ],
  ['an addon of a development tool', {}, () => withAddons('a', 'linux-x64'), 'all'],
])('the architecture with %s', (_, manifest, files, architecture) => {
  expect(nodeProject(manifest, files()).lading('show', 'packageArchitecture')).toBe(architecture)
})

test('each configuration looks at the code for its own system, and is warned of packages that have none', () => {
  const files = { ...withAddons('a', 'linux-x64', 'win32-ia32'), ...withAddons('b', 'linux-x64') }
  const project = nodeProject(needing('a', 'b'), files)
  const { stdout, stderr } = project.attempt(['Windows/validatePackage', 'show', 'Windows/packageArchitecture'])
  expect(stdout.trim()).toBe('i386')
  expect(stderr.match(/\S+ has native code.*?\./g)).toEqual([
    'b has native code for Linux amd64, but none for Windows i386.',
  ])
})

test('a bundled Node decides the architecture, brings its licence, and ends the need for another', () => {
  const files = {
    'vendor/bin/node': addon('linux-arm64'),
    'vendor/LICENSE': 'Node.js is licensed for use as follows:',
    ...withAddons('a', 'linux-arm64', 'linux-x64'),
  }
  const project = nodeProject({ ...needing('a'), files: ['index.js'] }, files, "nodeBinary.set('vendor/bin/node')")
  const show = (key: string) => JSON.parse(project.lading('show', key, '--json'))
  expect(show('packageArchitecture')).toBe('arm64')
  expect(show('runtimeRequirement')).toBeNull()
  expect(show('launchCommand')).toEqual(['${{app_home}}/node/bin/node', '${{app_home}}/app/index.js'])
  expect(listFiles(join(project.lading('stage'), 'node'))).toEqual(['LICENSE', 'bin/node'])
})

test.each([
  ['shim', 'stage', /not a compiled program/],
  ['stub', 'stage', /needs the libnode library/],
  ['missing', 'stage', /it does not exist/],
  [
    'linux',
    'Windows/validatePackage',
    /built for Linux, and this package is for Windows[\s\S]*nodeBinary\.in\(Windows\)/,
  ],
])('a %s Node is refused by %s', (binary, task, complaint) => {
  const linux = addon('linux-x64').subarray(0, 64)
  const files = { shim: '#!/bin/sh\n', linux, stub: Buffer.concat([linux, Buffer.from('libnode.so.108')]) }
  const { status, stderr } = nodeProject({}, files, `nodeBinary.set('${binary}')`).attempt([task])
  expect(stderr).toMatch(complaint)
  expect(stderr).toContain('build.config.ts:2')
  expect(status).toBe(1)
})

test('the libc of a binary is read from what it asks the loader for', () => {
  const directory = tempDirectory({
    glibc: addon('linux-x64'),
    musl: muslAddon(),
    windows: addon('win32-x64'),
    cut: addon('linux-x64').subarray(0, 70),
  })
  const libcs = ['glibc', 'musl', 'cut', 'windows'].map((name) => libcOfBinary(join(directory, name)))
  expect(libcs).toEqual(['glibc', 'musl', null, null])
})

const forPlatform = (name: string, os: string, cpu: string, libc?: string) =>
  packageAt(`node_modules/${name}`, `${name}@1`, { os: [os], cpu: [cpu], libc: libc && [libc] })

test.each([
  ['Debian', [], 'a/linux-x64 tool-linux-x64-gnu'],
  ['Rpm', ['--set', 'packageArchitecture=arm64'], 'a/linux-arm64 tool-linux-arm64-gnu'],
  ['Windows', [], 'a/win32-x64 tool-win32-x64'],
  ['Docker', [], 'a/linux-x64 tool-linux-x64-gnu'],
  ['Docker', ['--set', 'dockerBaseImage=node:22-alpine'], 'a/musl tool-linux-x64-musl'],
  [
    'Docker',
    ['--set', 'dockerBaseImage=example.org/own:1'],
    'a/linux-x64 a/musl tool-linux-x64-gnu tool-linux-x64-musl',
  ],
  ['Universal', ['--set', 'packageArchitecture=linux-x64-musl'], 'a/musl tool-linux-x64-musl'],
  [
    'Universal',
    [],
    'a/linux-arm64 a/linux-x64 a/musl a/win32-x64 tool-android-arm64 tool-linux-arm64-gnu tool-linux-x64-gnu tool-linux-x64-musl tool-win32-x64',
  ],
])('under edition 2, %s with %j holds only the code that it can run', (config, args, kept) => {
  const tools = {
    ...forPlatform('tool-linux-x64-gnu', 'linux', 'x64', 'glibc'),
    ...forPlatform('tool-linux-x64-musl', 'linux', 'x64', 'musl'),
    ...forPlatform('tool-linux-arm64-gnu', 'linux', 'arm64'),
    ...forPlatform('tool-android-arm64', 'android', 'arm64'),
    ...forPlatform('tool-win32-x64', 'win32', 'x64'),
  }
  const files = {
    ...tools,
    ...withAddons('a', 'linux-x64', 'linux-arm64', 'win32-x64'),
    'node_modules/a/musl.node': muslAddon(),
  }
  const project = project2(needing('a', ...Object.keys(tools).map((path) => path.split('/')[1])), {
    ...files,
    'index.js': '',
  })
  const { stdout, stderr } = project.attempt([...args, '--json', 'show', `${config}/mappings`])
  const code = JSON.parse(stdout).flatMap(({ to }) => /(tool-.*(?=\/index)|a\/.*(?=\.node$))/.exec(to)?.[0] ?? [])
  expect([code.sort().join(' '), stderr]).toEqual([kept, ''])
})

test('an architecture that none of the code is for is refused, under any edition, unless that code is optional', () => {
  const project = nodeProject({ ...needing('a'), author: 'A <a@example.org>' }, withAddons('a', 'linux-x64'))
  const validate = (...args: string[]) =>
    project.attempt(['--set', 'packageArchitecture=arm64', ...args, 'Debian/validatePackage'])
  const { status, stderr } = validate()
  expect(stderr).toMatch(
    /error.*a has native code for Linux amd64, but none for Linux arm64\.\n.*nodeOptionalNativeCode/,
  )
  expect(status).toBe(1)
  expect(validate('--set', 'nodeOptionalNativeCode=["a"]')).toMatchObject({ status: 0, stderr: '' })
})

test.each([
  ['another system', needing('a'), () => withAddons('a', 'darwin-x64'), 1, /error.*macOS amd64, but none for Linux/],
  [
    'the other libc',
    needing('a'),
    () => ({ ...withAddons('a'), 'node_modules/a/a.node': muslAddon() }),
    1,
    /error.*Linux amd64 musl, but none for Linux amd64 glibc/,
  ],
  [
    'another system, and optional',
    { optionalDependencies: { a: '*' } },
    () => withAddons('a', 'darwin-x64'),
    0,
    /warning/,
  ],
])('under edition 2, a deb with code for %s', (_, manifest, files, status, said) => {
  const result = project2(manifest, { ...files(), 'index.js': '' }).attempt(['Debian/validatePackage'])
  expect(result).toMatchObject({ status, stderr: expect.stringMatching(said) })
})
