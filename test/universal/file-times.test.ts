import { cpSync, statSync } from 'node:fs'
import { join } from 'node:path'
import { beforeAll, expect, test } from 'vitest'
import { type Files, sha256, tempDirectory } from '#support/files.ts'
import { commitAll } from '#support/git.ts'
import { buildFile, createProject } from '#support/project.ts'
import { describeWith, run } from '#support/tools.ts'
import { readArchive } from '../docker/support.ts'

const [FIXED, COMMIT, LATER] = [2010, 2024, 2025].map((year) => Date.UTC(year, 0, 1) / 1000)
const timeOf = (...path: string[]) => statSync(join(...path)).mtimeMs / 1000
const WARNING = /warning: This server's files have the time 2010-01-01.*/
const unpinnedProject = (files: Files = {}) => createProject(files, { epoch: null })

function server(edition: string) {
  return unpinnedProject({
    'build.config.ts': buildFile(`${edition} plugins: [ServicePlugin, DockerPlugin, WindowsPlugin], settings: [
      name.set('shop'), version.set('1.0.0'), maintainer.set('Ops <ops@example.org>'), dockerBaseImage.set('scratch'),
      mappings.append(text('library', 'lib/library.txt', { layer: 'dependencies' }))]`),
    'src/universal/bin/shop': '#!/bin/sh\n',
    '.gitignore': 'target',
    'src/universal/web/index.html': '',
  })
}

describeWith(['git', 'bsdtar', 'dpkg-deb', 'rpm', '7zz', 'xorriso'], 'under edition 2', () => {
  let project: ReturnType<typeof server>
  beforeAll(() => {
    project = server('edition: 2,')
    commitAll(project.dir, COMMIT)
  })

  const bsdtar = (file: string, to: string) => run('bsdtar', ['-xf', file, '-C', to])
  const sevenZip = (file: string, to: string) => run('7zz', ['x', `-o${to}`, file], { env: { TZ: 'UTC' } })
  test.each([
    ['stage', '', (file: string, to: string) => cpSync(file, to, { recursive: true, preserveTimestamps: true })],
    ['dist', 'shop-1.0.0', bsdtar],
    ['packageZipTarball', 'shop-1.0.0', bsdtar],
    ['packageOsxDmg', 'shop-1.0.0', sevenZip],
    ['Debian/packageBin', 'usr/share/shop', (file: string, to: string) => run('dpkg-deb', ['-x', file, to])],
    ['Rpm/packageBin', 'usr/share/shop', bsdtar],
    ['Arch/packageBin', 'usr/share/shop', bsdtar],
  ])("%s gives the app's files the commit's time, and a dependency the fixed one", (task, home, unpack) => {
    const { stdout, stderr } = project.attempt([task])
    const root = tempDirectory()
    unpack(stdout.trim(), root)
    expect([timeOf(root, home, 'web/index.html'), timeOf(root, home, 'lib/library.txt')]).toEqual([COMMIT, FIXED])
    expect(stderr).not.toMatch(WARNING)
  })

  test("the rpm's header, pacman's list and the MSI's cabinet agree", () => {
    const times = run('rpm', ['-qp', '--qf', '[%{BASENAMES} %{FILEMTIMES}\n]', project.lading('Rpm/packageBin')])
    expect(times.match(/^(index.html|library.txt) .*/gm)).toEqual([`library.txt ${FIXED}`, `index.html ${COMMIT}`])
    const mtree = run('sh', ['-c', 'bsdtar -xOf "$0" .MTREE | gzip -d', project.lading('Arch/packageBin')])
    expect(mtree).toContain(`index.html time=${COMMIT}.0`)
    const cabinet = run('7zz', ['l', project.lading('--set', 'windowsService=false', 'Windows/packageBin')], {
      env: { TZ: 'UTC' },
    })
    expect(new Set(cabinet.match(/^20\d\d-01-01/gm))).toEqual(new Set(['2010-01-01', '2024-01-01']))
  })

  test('a clone gives the same bytes, and a new commit keeps the layer of the dependencies', async () => {
    const clone = unpinnedProject()
    run('git', ['clone', '-q', '--depth=1', `file://${project.dir}`, clone.dir])
    const build = (where) => where.lading('all', 'Docker/packageBin', 'packageZipTarball', 'stage').split('\n')
    const [image, tarball] = build(project)
    expect(build(clone).slice(0, 2).map(sha256)).toEqual([image, tarball].map(sha256))

    commitAll(clone.dir, LATER)
    const [nextImage, nextTarball, stage] = build(clone)
    const [before, after] = [(await readArchive(image)).image, (await readArchive(nextImage)).image]
    expect([before.created, after.created]).toEqual(['2024-01-01T00:00:00Z', '2025-01-01T00:00:00Z'])
    expect(after.rootfs.diff_ids.map((id) => before.rootfs.diff_ids.includes(id))).toEqual([true, false])
    expect(run('bsdtar', ['-tvf', nextTarball], { env: { TZ: 'UTC' } })).toMatch(/2025 \S+index.html/)
    expect(timeOf(stage, 'web/index.html')).toBe(LATER)
  })

  test.each([
    [[], { SOURCE_DATE_EPOCH: `${LATER}` }, [LATER, LATER]],
    [[], { SOURCE_DATE_EPOCH: `${FIXED}` }, [FIXED, FIXED]],
    [['--set', `packageTimestamp=${FIXED}`], {}, [FIXED, FIXED]],
    [['--set', `appTimestamp=${LATER}`], {}, [LATER, FIXED]],
  ])('a time that is given wins: %j %j', (args, env, times) => {
    const { stdout, stderr } = project.attempt([...args, 'stage'], { env })
    expect(['web/index.html', 'lib/library.txt'].map((path) => timeOf(stdout.trim(), path))).toEqual(times)
    expect(stderr).not.toMatch(WARNING)
  })

  test('without git on PATH, the build says why it has no time', () => {
    expect(project.attempt(['stage'], { env: { PATH: tempDirectory() } }).stderr).toContain('git is not on PATH')
  })

  test('a repository with no commit, or none of the project, gives no time', () => {
    const inner = server('edition: 2,')
    run('git', ['init', '-q', inner.dir])
    expect(inner.attempt(['stage']).stderr.match(/warning.*/g)).toEqual([expect.stringContaining('from a git commit')])
    cpSync(inner.dir, project.path('target/inner'), { recursive: true, filter: (path) => !path.endsWith('.git') })
    expect(project.lading('-C', 'target/inner', 'show', 'appTimestamp')).toBe(`${FIXED}`)
  })
})

describeWith(['git', 'javac', 'bsdtar'], 'a jar that Lading builds', () => {
  test("has the commit's time inside too, where Jetty and Tomcat read it", () => {
    const project = unpinnedProject({
      'build.config.ts': buildFile('edition: 2, plugins: [JavaApp]'),
      'src/main/resources/static/index.html': '',
    })
    commitAll(project.dir, COMMIT)
    const root = tempDirectory()
    run('bsdtar', ['-xf', project.lading('appJar'), '-C', root], { env: { TZ: 'UTC' } })
    expect(timeOf(root, 'static/index.html')).toBe(COMMIT)
  })
})

test('with no edition, files keep the fixed time, and a server alone is warned of it', () => {
  const { stdout, stderr } = server('').attempt(['stage'])
  expect(timeOf(stdout.trim(), 'web/index.html')).toBe(FIXED)
  expect(WARNING.exec(stderr)?.[0]).toContain('useCommitTime.set(true)')
  const tool = unpinnedProject({ 'build.config.ts': buildFile('plugins: [UniversalPlugin]'), 'src/universal/a': '' })
  expect(tool.attempt(['stage']).stderr).not.toContain('warning')
})
