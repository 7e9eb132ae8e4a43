import { chmodSync, cpSync, existsSync, readdirSync } from 'node:fs'
import { homedir } from 'node:os'
import { join } from 'node:path'
import { afterAll, beforeAll, expect, test } from 'vitest'
import { listFiles, readText, sha256, tempDirectory, writeFiles } from '#support/files.ts'
import { createRoot, ROOT_TOOLS } from '#support/linux-root.ts'
import { buildFile, checkout, copyExample, createProject } from '#support/project.ts'
import { describeWith, run } from '#support/tools.ts'
import { typeErrorsIn } from '#support/type-check.ts'
import { startWine, WINE, type Wine, windowsPath } from '#support/wine.ts'
import { platformsOfBinary } from '../../packages/formats/src/executable/index.ts'
import { GPG_TOOLS, gpgv, type Key, makeKey, readJson } from '../release/support.ts'
import { linksIn, packagesIn, unzipped } from './support.ts'

const { version } = readJson(checkout, 'package.json')

function packageLading(args: string[], env: Record<string, string>) {
  const all = ['-C', checkout, '--set', `target=${tempDirectory()}`, ...args]
  const { status, stdout, stderr } = createProject().attempt(all, { env, timeout: 580_000 })
  expect(status, stderr).toBe(0)
  expect(stderr).not.toContain('warning')
  return stdout.trim().split('\n')
}

describeWith(['unzip', 'sh'], "Lading's own zip", () => {
  test('needs no npm, holds the bundle and its runtime dependencies, and builds an example to the same bytes', () => {
    const home = unzipped(packageLading(['dist'], { PATH: '' })[0])
    expect(linksIn(home)).toEqual([])
    expect(readdirSync(home)).toEqual(['app', 'bin'])
    expect(packagesIn(home)).toEqual(expect.arrayContaining(['zod', '7z-wasm', '@foxglove/wasm-zstd']))
    expect(packagesIn(home)).not.toContain('vitest')
    expect(listFiles(join(home, 'bin'))).toEqual(['lading', 'lading.bat'])

    // An xz tarball takes WebAssembly, which threads load from node_modules.
    const [example, twin] = [copyExample('node-cli'), copyExample('node-cli')]
    const options = { cwd: example.dir, env: { LADING_CACHE_DIR: example.cache, SOURCE_DATE_EPOCH: undefined } }
    const built = run(join(home, 'bin/lading'), ['packageXzTarball'], options).trim()
    expect(sha256(built)).toBe(sha256(twin.lading('packageXzTarball')))
  })
})

/** No Node would start with these. */
const USERS_OPTIONS = '--require "./a & b.cjs" --no-such-option'

/** Its task `seen` prints what the programs that it starts would find. */
const PROBE = {
  'build.config.ts': buildFile(
    `plugins: [UniversalPlugin], settings: [name.set('probe'), version.set('1'), mappings.append(text('hello', 'a.txt')),
      settingKey('seen', '', z.string()).set(from({}, (_, ctx) => JSON.stringify([ctx.which('node'), process.env.NODE_OPTIONS, process.title])))]`,
    "import { z } from 'zod'",
  ),
}

const TOOLS = [...ROOT_TOOLS, ...GPG_TOOLS, ...WINE, 'npm', 'tar', 'unzip', 'rpm', 'dpkg-deb', 'mvn', 'javac']

describeWith([...new Set(TOOLS)], "Lading's own release", () => {
  let key: Key
  let folder: string
  let site: string
  let wine: Wine | undefined
  beforeAll(() => {
    key = makeKey('ed25519')
    site = tempDirectory()
    // apt reads it as a user of its own.
    chmodSync(site, 0o755)
    const address = ['--set', 'repositoryUrl=https://packages.example.org', '--set', `repositoryDirectory=${site}`]
    ;[folder] = packageLading(['--env', 'signed', ...address, 'release', 'repository'], { PGP_KEY: readText(key.file) })
  })
  afterAll(() => wine?.stop())
  const released = (ending: string) => join(folder, `lading-${version}-${ending}`)

  function unpacked(ending: string) {
    if (ending.endsWith('.zip')) return unzipped(released(ending))
    const home = tempDirectory()
    run('tar', ['-xf', released(ending), '--strip-components=1'], { cwd: home })
    return home
  }

  test('is signed, and says what each package is for', () => {
    expect(gpgv(key, join(folder, 'SHA256SUMS.asc'), join(folder, 'SHA256SUMS'))).toBe(0)
    const packages = readJson(folder, 'release.json').files.filter(({ role }) => role === 'package')
    expect(packages.map(({ format, platform }) => `${format} ${platform.system} ${platform.processor}`)).toEqual([
      ...['tgz Linux amd64', 'tgz Linux arm64', 'tgz macOS arm64', 'zip Windows amd64', 'msi Windows amd64'],
      ...['deb Linux amd64', 'deb Linux arm64', 'rpm Linux amd64', 'rpm Linux arm64'],
    ])
    expect(packages.filter(({ sbom }) => !readText(folder, sbom).includes('pkg:generic/node@'))).toEqual([])

    expect(run('dpkg-deb', ['-f', join(folder, `lading_${version}_arm64.deb`), 'Depends'])).toBe(
      'libc6 (>= 2.28), libgcc-s1 | libgcc1, libstdc++6\n',
    )
    const rpm = run('rpm', ['-qp', '--nosignature', '--requires', '--list', released('1.aarch64.rpm')]).split('\n')
    expect(rpm).toEqual(expect.arrayContaining(['libstdc++.so.6()(64bit)', '/usr/share/zsh/site-functions/_lading']))
    expect(rpm.filter((line) => line.includes('nodejs'))).toEqual([])
  })

  test.each([
    ['linux-arm64.tgz', 'bin/node', 'Linux', 'arm64', 'lading'],
    ['macos-arm64.tgz', 'bin/node', 'macOS', 'arm64', 'lading'],
    ['windows-x64.zip', 'node.exe', 'Windows', 'amd64', 'lading.bat'],
  ])('%s has its own Node, its start script and every licence', (ending, binary, system, processor, script) => {
    const home = unpacked(ending)
    expect(platformsOfBinary(join(home, 'node', binary))).toEqual([{ system, processor }])
    expect(readText(home, 'node/LICENSE')).toMatch(/^Node\.js is licensed/)
    expect(readdirSync(join(home, 'bin'))).toEqual([script])
    const licences = [
      'dist/LICENSES.txt',
      'node_modules/7z-wasm/License.txt',
      'node_modules/@foxglove/wasm-zstd/LICENSE',
    ]
    expect(listFiles(join(home, 'app'))).toEqual(expect.arrayContaining(licences))
  })

  test('where there is no Node, the archive, the deb and the rpm each work, and two package a Maven project', () => {
    // This also fetches what Maven needs, since the root has no network.
    const expected = run('unzip', ['-Z1', copyExample('maven').lading('dist')])
    const ofMaven = ['/usr/lib/jvm', '/usr/share/maven', '/usr/share/java', '/etc/maven', join(homedir(), '.m2')]
    const root = createRoot('bookworm', [...ofMaven, site])
    const offline = `--offline\n-Dmaven.repo.local=${homedir()}/.m2/repository\n`
    root.sh('! command -v node nodejs npm; ln -s /usr/share/maven/bin/mvn /usr/local/bin/mvn')
    const packageMaven = (name: string) => {
      const project = join(root.dir, 'root', name)
      cpSync(copyExample('maven').dir, project, { recursive: true })
      writeFiles(project, { '.mvn/maven.config': offline })
      const zip = root.sh(`cd /root/${name}; rm build.config.ts; lading init 2>advice >/dev/null; lading dist`)
      expect(run('unzip', ['-Z1', join(root.dir, zip)])).toBe(expected)
      return project
    }

    root.sh(`tar -xf ${root.add(released('linux-x64.tgz'))} -C /opt; ln -s /opt/lading-*/bin/lading /usr/local/bin`)
    packageMaven('first')
    root.sh('rm -r /usr/local/bin/lading /opt/lading-*')

    const source = `deb [signed-by=${site}/key.asc] file:${site}/apt stable main`
    root.sh(`rm -f /etc/apt/sources.list.d/*; echo '${source}' >/etc/apt/sources.list
      apt-get update --error-on=any; apt-get install -y lading`)
    const project = packageMaven('second')
    expect(
      root.sh('dpkg -i "$(lading -C /root/second --set "maintainer=Ops <ops@example.org>" Debian/packageBin)"'),
    ).toContain('Setting up')

    // The editor finds the declarations where init says.
    const advice = /^ {2}\{ "compilerOptions".*"files".*\}$/ms.exec(readText(project, 'advice'))?.[0] ?? ''
    expect(advice).toContain('/usr/share/lading/app/dist/index.d.ts')
    writeFiles(project, { 'tsconfig.json': advice.replaceAll('/usr/share', `${root.dir}/usr/share`) })
    expect(typeErrorsIn(project)).toBe('')

    root.sh(`lading --completion bash | cmp - /usr/share/bash-completion/completions/lading
      lading --completion zsh | cmp - /usr/share/zsh/vendor-completions/_lading`)
    expect(root.sh('dpkg --verify lading && dpkg -r lading >/dev/null && ls /usr/share')).not.toContain('lading')

    // This root's libraries are dpkg's, so rpm does not know of them.
    root.sh(`rpmkeys --import ${site}/key.asc; rpm -i --nodeps ${root.add(released('1.x86_64.rpm'))}`)
    expect(root.sh('lading --version')).toBe(version)
  })

  test("its Node is not taken for the user's", () => {
    const root = createRoot()
    root.sh(`dpkg -i ${root.add(join(folder, `lading_${version}_amd64.deb`))}`)
    writeFiles(join(root.dir, 'root/probe'), PROBE)
    const options = `NODE_OPTIONS='${USERS_OPTIONS}' LADING_NODE_OPTIONS=--title=own`
    // xz and Zstandard take threads, which could read NODE_OPTIONS again.
    const [seen, xz] = root.sh(`${options} lading -C /root/probe seen packageXzTarball packageZstdTarball`).split('\n')
    expect(JSON.parse(seen)).toEqual([null, USERS_OPTIONS, 'own'])
    expect(existsSync(join(root.dir, xz))).toBe(true)

    cpSync(copyExample('node-cli').dir, join(root.dir, 'root/app'), { recursive: true })
    const failure = (args: string) => root.attempt(`lading -C /root/app ${args}`)
    expect(failure('smokeTest')).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('The package brings no Node'),
    })
    expect(failure(`--set 'nodeBuildCommand=["npm","run","build"]' dist`)).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/npm was not found.*Install Node and npm/s),
    })
  })

  test("the manual's recipe for CI makes a release, and fills the cache that it names", () => {
    const recipe = /^## In CI$.*?```sh\n(.*?)```/ms.exec(readText(checkout, 'docs/install.md'))?.[1] ?? 'false'
    const root = createRoot()
    writeFiles(join(root.dir, 'root'), PROBE)
    root.add(released('linux-x64.tgz'))
    const release = root.sh(`cd /root\n${recipe.replaceAll('0.1.0', version)}`)
    expect(root.sh(`cd ${release}; sha256sum -c SHA256SUMS`)).toContain('probe-1.zip: OK')
    expect(listFiles(join(root.dir, 'root/lading-cache'))).not.toEqual([])
  })

  test('under Wine, the zip and the MSI each build a zip', () => {
    wine = startWine()
    wine.attempt(['winecfg', '-v', 'win10'])
    expect(wine.attempt(['msiexec', '/i', windowsPath(released('windows-x64.msi')), '/qn']).status).toBe(0)
    const home = 'C:\\R&D tools!\\lading'
    cpSync(unpacked('windows-x64.zip'), wine.hostPath(home), { recursive: true })
    for (const lading of [home, 'C:\\Program Files\\lading']) {
      const cwd = tempDirectory(PROBE)
      // Node cannot write to a pipe of Wine's.
      const line = `"${lading}\\bin\\lading.bat" seen dist >out 2>errors <nul`
      const env = { NODE_OPTIONS: USERS_OPTIONS, LADING_CACHE_DIR: undefined }
      expect(wine.batch([line], { cwd, env }).status, readText(cwd, 'errors')).toBe(0)
      expect(JSON.parse(readText(cwd, 'out').split('\n')[0]).slice(0, 2)).toEqual([null, USERS_OPTIONS])
      expect(run('unzip', ['-p', join(cwd, 'target/universal/probe-1.zip')])).toBe('hello')
    }
  })
})
