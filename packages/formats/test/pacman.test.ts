import { chmodSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { sha256, tempDirectory } from '#support/files.ts'
import { attempt, describeWith, run } from '#support/tools.ts'
import { type Entry, memoryFile, withParents } from '../src/index.ts'
import { type PacmanMetadata, writePacman } from '../src/pacman/index.ts'
import { AUTO, awkwardTree, diskFile, MTIME, noise, randomTree, symlink, treeOf, treeOnDisk } from './support/trees.ts'

const METADATA: PacmanMetadata = {
  name: 'demo',
  epoch: 2,
  version: '1.0rc1',
  release: '3',
  architecture: 'any',
  description: ' A  démo\n',
  url: 'https://example.org',
  packager: 'Ann <ann@example.org>',
  license: 'MIT',
  relations: {},
  ids: { users: {}, groups: {} },
  install: null,
}

async function packaged(entries: readonly Entry[], metadata: Partial<PacmanMetadata> = {}) {
  const file = join(tempDirectory(), 'demo-2:1.0rc1-3-any.pkg.tar.zst')
  await writePacman(entries, file, { ...METADATA, ...metadata }, AUTO)
  return file
}

test.each([
  [[memoryFile('.hidden', '')], {}, 'pacman skips /.hidden'],
  [[memoryFile('two\nlines', '')], {}, 'line break'],
  [[], { license: 'MIT\ndepend = evil' }, 'must be one line'],
])('what pacman would misread is refused (%#)', async (entries, metadata, message) => {
  await expect(packaged(entries, metadata)).rejects.toThrow(message)
})

test('a file that changed after it was listed is refused, and nothing is left', async () => {
  const [source, target] = [join(tempDirectory(), 'a'), tempDirectory()]
  writeFileSync(source, 'one')
  const entry = diskFile('a', source)
  writeFileSync(source, 'other')
  await expect(writePacman([entry], join(target, 'a.pkg.tar.zst'), METADATA, AUTO)).rejects.toThrow('changed')
  expect(readdirSync(target)).toEqual([])
})

describeWith(['root', 'pacman'], 'as pacman sees it', () => {
  /** An empty system, worked on in the C locale, where only ASCII can be spelled. */
  function emptySystem() {
    const [root, state] = [tempDirectory(), tempDirectory()]
    const flags = ['--config=/dev/null', '--noconfirm', '-r', root, '-b', state, '--logfile', join(state, 'log')]
    const pacman = (...args: string[]) => attempt('pacman', [...flags, ...args], { env: { LC_ALL: 'C' } })
    return { root, pacman }
  }

  async function expectToInstall(entries: readonly Entry[]) {
    const { root, pacman } = emptySystem()
    expect(pacman('-U', await packaged(entries))).toMatchObject({ status: 0, stderr: '' })
    expect(treeOnDisk(root)).toEqual(treeOf(entries))
    const summary = expect.stringMatching(`^demo: ${entries.length} total files?, 0 altered files\n$`)
    expect(pacman('-Qkk', 'demo')).toMatchObject({ status: 0, stdout: summary, stderr: '' })
    expect(pacman('-R', 'demo')).toMatchObject({ status: 0, stderr: '' })
    expect(readdirSync(root)).toEqual([])
  }

  test('awkward names, and files large enough for several threads, install, verify and go', async () => {
    const large = join(tempDirectory(), 'large')
    writeFileSync(large, noise(17_000_000))
    const more = [diskFile('large', large), memoryFile('#a=b\\040 *\t?', 'x', 0o4711), symlink('odd', 'a #=\\b')]
    await expectToInstall(withParents([...awkwardTree, ...more]))
  })

  test('so does any tree', () => fc.assert(fc.asyncProperty(randomTree, expectToInstall), { seed: 13, numRuns: 10 }))

  test("another user's setuid program is never setuid root, and passes -Qkk once it is given away", async () => {
    const { root, pacman } = emptySystem()
    const program = { ...memoryFile('a', 'one', 0o6755), user: 'app', group: 'staff' }
    pacman('-U', await packaged([program], { ids: { users: { app: 901 }, groups: { staff: 902 } } }))
    expect(run('stat', ['-c', '%a %u %g', join(root, 'a')])).toBe('755 0 0\n')
    run('sh', ['-c', 'chown 901:902 a && chmod 6755 a'], { cwd: root })
    expect(pacman('-Qkk', 'demo')).toMatchObject({ status: 0, stderr: '' })
  })

  test('-Qkk notices a changed byte', async () => {
    const { root, pacman } = emptySystem()
    pacman('-U', await packaged([memoryFile('a', 'one')]))
    writeFileSync(join(root, 'a'), 'two')
    expect(pacman('-Qkk', 'demo').stderr).toContain('SHA256 checksum mismatch')
  })

  test('a damaged package is not installed as if it were whole', async () => {
    const file = await packaged([memoryFile('a', noise(6_000_000))])
    const bytes = readFileSync(file)
    bytes[5_000_000] ^= 1
    writeFileSync(file, bytes)
    expect(emptySystem().pacman('-U', file).status).toBe(1)
  })
})

describeWith(['root', 'makepkg', 'repo-add', 'bsdtar', 'fakeroot', 'setpriv'], "beside Arch's own tools", () => {
  const entries = withParents([
    { ...memoryFile('etc/demo.conf', 'a\n', 0o640), config: 'noreplace' },
    memoryFile('usr/bin/de mo', 'bb\n', 0o755),
    symlink('usr/bin/demo', 'de mo'),
  ])
  const install = 'post_install() { :; }\n'
  const relations = {
    replaces: ['old<2'],
    conflict: ['foe'],
    provides: ['d=1'],
    depend: ['a>=1', 'b'],
    optdepend: ['c: why'],
  }
  const PKGBUILD = `
    pkgname=demo epoch=2 pkgver=1.0rc1 pkgrel=3 arch=(any) pkgdesc='A démo' url=https://example.org license=(MIT)
    replaces=('old<2') conflicts=(foe) provides=(d=1) depends=('a>=1' b) optdepends=('c: why') backup=(etc/demo.conf)
    install=demo.install options=(!strip)
    package() {
      cd "$pkgdir" && mkdir -p etc usr/bin
      echo a >etc/demo.conf && chmod 640 etc/demo.conf
      echo bb >'usr/bin/de mo' && chmod 755 'usr/bin/de mo' && ln -s 'de mo' usr/bin/demo
    }`

  /** makepkg refuses to run as root, so it works where any user can. */
  function byMakepkg() {
    const dir = run('mktemp', ['-d', '-p', '/tmp']).trim()
    const file = join(tempDirectory(), 'made.pkg.tar')
    try {
      chmodSync(dir, 0o777)
      writeFileSync(join(dir, 'PKGBUILD'), PKGBUILD)
      writeFileSync(join(dir, 'demo.install'), install)
      const env = {
        HOME: dir,
        TMPDIR: dir,
        PKGEXT: '.pkg.tar',
        PACKAGER: METADATA.packager,
        SOURCE_DATE_EPOCH: `${MTIME}`,
      }
      run('setpriv', ['--reuid=65534', '--regid=65534', '--clear-groups', 'makepkg', '--nodeps'], { cwd: dir, env })
      writeFileSync(file, readFileSync(join(dir, 'demo-2:1.0rc1-3-any.pkg.tar')))
    } finally {
      rmSync(dir, { recursive: true })
    }
    return file
  }

  function describePackage(file: string) {
    const into = tempDirectory()
    run('bsdtar', ['-xf', file, '-C', into, '.PKGINFO', '.MTREE'])
    const lines = (text: string) => text.split('\n').filter((line) => !/^(#|xdata)|\.\/\.(PKG|BUILD)INFO/.test(line))
    const keywords = '!all,type,uid,gid,mode,time,size,link'
    mkdirSync(join(into, 'empty'))
    return {
      members: run('bsdtar', ['-tf', file]),
      info: lines(readFileSync(join(into, '.PKGINFO'), 'utf8')).sort(),
      tree: lines(
        run('bsdtar', ['-cf-', '--format=mtree', `--options=${keywords}`, '@../.MTREE'], { cwd: join(into, 'empty') }),
      ),
      digests: run('gzip', ['-dc', join(into, '.MTREE')]).match(/(?<=^\.\/[^.].*)\w+digest=\w+/gm),
    }
  }

  test('it has the members, the fields and the tree that makepkg gives the same files', async () => {
    const ours = describePackage(await packaged(entries, { relations, install }))
    expect(ours).toEqual(describePackage(byMakepkg()))
    expect(ours.digests).toHaveLength(4)
    expect(ours.tree.join()).toContain('mode=640')
  })

  test('repo-add puts it in a repository', async () => {
    const [file, database] = [await packaged(entries, { relations }), join(tempDirectory(), 'repo.db.tar.gz')]
    run('repo-add', [database, file])
    const record = run('bsdtar', ['-xOf', database, 'demo-2:1.0rc1-3/desc'])
    expect(record).toContain(`%SHA256SUM%\n${sha256(file)}\n`)
    expect(record).toContain('%DEPENDS%\na>=1\nb\n')
  })
})
