import { expect, test } from 'vitest'
import { sha256 } from '#support/files.ts'
import { createRoot, ROOT_TOOLS } from '#support/linux-root.ts'
import { describeWith, run } from '#support/tools.ts'
import { FORMATS, linuxProject, managerOf, packages, rpmQuery } from './support.ts'

/** Each is more than a thread takes at once, and what follows it starts in a run of zeros. */
const CASES = [
  ['zstd', 'data.tar.zst', 'PayloadIsZstd', 9],
  ['xz', 'data.tar.xz', 'PayloadIsXz', 25],
] as const

describeWith([...ROOT_TOOLS, 'ar', 'rpm'], 'a payload of several blocks', () => {
  test.each(CASES)('in %s is installed whole on Debian 12 and 13', (codec, member, feature, mebibytes) => {
    const data = Buffer.alloc(mebibytes << 20)
    for (let at = 0; at < data.length; at += 10_007) data.write(String(at), at)
    const project = linuxProject(`debianCompression.set('${codec}'), rpmCompression.set('${codec}')`, {
      'src/universal/data': data,
    })
    const built = packages(project)
    expect(run('ar', ['t', built.deb])).toContain(member)
    expect(rpmQuery(built.rpm, '--requires')).toContain(`rpmlib(${feature})`)
    for (const suite of ['bookworm', 'trixie'] as const) {
      const root = createRoot(suite)
      for (const format of FORMATS) {
        const manager = managerOf(root, format)
        manager.install(built)
        expect(sha256(`${root.dir}/usr/share/app/data`)).toBe(sha256(project.path('src/universal/data')))
        manager.purge()
      }
    }
  })
})
