import { cpSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { listFiles, readText, sha256, tempDirectory } from '#support/files.ts'
import { createRoot, ROOT_TOOLS } from '#support/linux-root.ts'
import { checkout, copyExample, createProject } from '#support/project.ts'
import { describeWith, run } from '#support/tools.ts'
import { linksIn, nodeRuntimeDeb, packagesIn, unzipped } from './support.ts'

const { version } = JSON.parse(readText(checkout, 'package.json'))
const packageLading = (task: string) =>
  createProject().lading('-C', checkout, '--set', `target=${tempDirectory()}`, task)

describeWith(['unzip', 'sh'], "Lading's own zip", () => {
  test('holds the bundle and its runtime dependencies, and builds an example to the same bytes', () => {
    const home = unzipped(packageLading('dist'))
    expect(linksIn(home)).toEqual([])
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

describeWith(ROOT_TOOLS, "Lading's own deb", () => {
  test('needs Node 20, and once installed builds an example that installs and runs', () => {
    const root = createRoot()
    const deb = root.add(packageLading('Debian/packageBin'))
    expect(root.sh(`dpkg-deb -f ${deb} Package Version Depends`)).toBe(
      `Package: lading\nVersion: ${version}\nDepends: nodejs (>= 20)`,
    )
    root.sh(`dpkg -i ${root.add(nodeRuntimeDeb())} ${deb}`)
    cpSync(copyExample('node-cli').dir, join(root.dir, 'root/example'), { recursive: true })

    expect(root.sh('lading --version')).toBe(version)
    root.sh('dpkg -i "$(lading -C /root/example Debian/packageBin)"')
    expect(root.sh('shout hello there')).toBe('HELLO THERE')
    expect(root.sh('dpkg --verify lading && dpkg -r lading >/dev/null && ls /usr/share')).not.toContain('lading')
  })
})
