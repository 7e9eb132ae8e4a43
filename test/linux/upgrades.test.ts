import { beforeAll, describe, expect, test } from 'vitest'
import { createRoot, ROOT_TOOLS, type Root } from '#support/linux-root.ts'
import { describeWith } from '#support/tools.ts'
import { archPackage, pacmanIn, standIn } from '../arch/support.ts'
import { RELEASE, released } from '../compat/release.ts'
import { FORMATS, linuxProject, managerOf, type Packages, packages } from './support.ts'

const TYPES = ['directory', 'link', 'file'] as const
type Type = (typeof TYPES)[number]

/** Every change of type, as a path named `<before> to <after>`, with awkward characters. */
const CHANGES = TYPES.flatMap((before) => TYPES.filter((after) => after !== before).map((after) => [before, after]))
const nameOf = (change: Type[]) => `${change.join(" isn't ")} *`

function mappingsOf(version: 1 | 2): string {
  const items = CHANGES.map((change) => {
    const [name, text] = [nameOf(change), `${version}\n`].map((value) => JSON.stringify(value))
    const pages = (at: string) => `text(${text}, ${at} + '/sub/page'), text(${text}, ${at} + '/only-${version}')`
    return {
      directory: pages(name),
      link: `${pages(`${name} + '.d'`)}, symlink(${name} + '.d', ${name})`,
      file: `text(${text}, ${name})`,
    }[change[version - 1]]
  })
  const more =
    version === 1
      ? "text('1', 'data/db'), text('1', 'conf/old/plain'), text('1', 'conf/edited'), text('1', 'conf/turns'), text('1', 'conf/set/a')"
      : "symlink('/srv/data', 'data'), text('2', 'conf/turns/now'), text('2', 'conf/set')"
  return `mappings.append(${items.join(', ')}, ${more}, emptyDirectory('cache'), ${version === 1 ? "emptyDirectory('work/spool')" : "emptyDirectory('state/spool'), symlink('state', 'work')"})`
}

/** What `tree` shows of a version. */
function expected(version: 1 | 2): string[] {
  const linesOf = (change: Type[]) => {
    const name = nameOf(change)
    const pages = (at: string) => [`${at}/only-${version}:${version}`, `${at}/sub/page:${version}`]
    return {
      directory: pages(name),
      link: [`${name} -> ${name}.d`, ...pages(`${name}.d`)],
      file: [`${name}:${version}`],
    }[change[version - 1]]
  }
  return CHANGES.flatMap(linesOf).sort()
}

const tree = (root: Root) =>
  root
    .sh(
      `cd /usr/share/app; find *isn* -type l -printf '%p -> %l\\n' -o -type d -empty -print; find *isn* -type f -exec grep -H . {} +`,
    )
    .split('\n')
    .sort()
const litter = (root: Root) =>
  root.sh(
    'find /var/lib/misc /usr/share/app /srv -name "*.moves" -o -name "*.dpkg-*" -o -name "*.rpm*" -o -name "*.pac*"',
  )
const SAVED = { deb: '.dpkg-bak', rpm: '.rpmsave' }
const REFUSAL = '[ ! -e /root/refuse ]'

describeWith([...ROOT_TOOLS, ...RELEASE], 'paths that change their type', () => {
  const built: Record<string, Packages> = {}
  const arch: string[] = []

  beforeAll(() => {
    const first = linuxProject(mappingsOf(1), {}, 'DebianPlugin, RpmPlugin, ArchPlugin')
    const second = linuxProject(
      `version.set('2'), ${mappingsOf(2)}, linuxPackageMappings.append(text('', '/opt/taken')), maintainerScripts.append({
        pre: '${REFUSAL}', postinst: '[ ! -e /etc/app/edited ] || cp /etc/app/edited /root/migrated' })`,
      {},
      'DebianPlugin, RpmPlugin, ArchPlugin',
    )
    built.first = packages(first)
    built.second = packages(second)
    built.released = packages(linuxProject(mappingsOf(1)).under(released('dist/lading.cjs')))
    const taken = "name.set('other'), linuxPackageMappings.set([text('x', '/opt/taken')]), linuxPackageSymlinks.set([])"
    built.other = packages(linuxProject(taken))
    arch.push(archPackage(first), archPackage(second))
  })

  describe.each(FORMATS)('in a %s', (format) => {
    test.each([
      ['bookworm', 'released'],
      ['trixie', 'first'],
    ] as const)('go there and back on %s, from the %s package', (suite, first) => {
      const root = createRoot(suite)
      // As on Fedora and SUSE.
      if (suite === 'trixie') root.sh('ln -sf bash /bin/sh')
      const manager = managerOf(root, format)
      manager.install(built[first])
      for (const [version, next] of [
        [2, built.second],
        [1, built.first],
      ] as const) {
        expect(manager.install(next)).not.toMatch(/kept as|error/)
        expect([tree(root), manager.changed(), litter(root)]).toEqual([expected(version), [], ''])
        expect(root.sh('ls /usr/share/app/work/')).toBe('spool')
        expect(root.sh('cd /etc/app; find . -type f | sort | xargs')).toBe(
          version === 2 ? './set ./turns/now' : './edited ./old/plain ./set/a ./turns',
        )
      }
      manager.purge()
      expect(root.attempt('ls -d /usr/share/app /etc/app /var/lib/misc/app*').stdout).toBe('')
    })

    test.each(['released', 'first'])("lose nothing of the administrator's, from the %s package", (first) => {
      const root = createRoot()
      const manager = managerOf(root, format)
      manager.install(built[first])
      root.sh(`cd /usr/share/app; mkdir /srv/data /srv/cache; rmdir cache; ln -s /srv/cache cache
        for file in directory*link*; do echo mine | tee "$file/sub/added" "$file/sub/page"; done
        for file in directory*file*; do echo mine > "$file/.added"; done
        echo mine | tee /srv/data/db /srv/cache/entry conf/edited conf/turns conf/set/a`)
      expect(manager.install(built.second)).toContain(`is kept as /usr/share/app/conf/set${SAVED[format]}.`)
      const mine = root.sh('cd /usr/share/app; grep -rl mine . data/ cache/ | sort').replaceAll(SAVED[format], '~')
      expect(mine.split('\n')).toEqual([
        ...['./conf/edited~', './conf/set~/a', './conf/turns~', "./directory isn't file *~/.added"],
        ...["./directory isn't link *.d/sub/added", "./directory isn't link *~/sub/page", 'cache/entry', 'data/db'],
      ])
      expect(tree(root).filter((line) => !line.endsWith(':mine'))).toEqual(expected(2))
      if (format === 'deb') expect(root.sh('cat /root/migrated')).toBe('mine')
    })

    test('are put back when the upgrade is refused', () => {
      const root = createRoot()
      const manager = managerOf(root, format)
      manager.install(built.first)
      manager.install(built.other)
      root.sh('mkdir /srv/data; echo mine | tee /srv/data/db /etc/app/edited')
      const everything = () =>
        root.sh('find /usr/share/app /srv /var/lib/misc -printf "%y %m %p %l\\n" -type f -exec cat {} + | sort')
      const before = everything()
      expect(manager.tryInstall(built.second)).toMatchObject({ stdout: expect.stringContaining('/opt/taken') })
      expect(everything()).toBe(before)
    })
  })

  test('are put back when a scriptlet refuses under dnf, which then upgrades', () => {
    const root = createRoot('trixie')
    const dnf = (file: string) => `dnf -y -q --releasever 1 --nogpgcheck install ${root.add(file)} 2>&1`
    const shell =
      "name.set('sh'), rpmProvides.append('/bin/sh'), linuxPackageMappings.set([]), linuxPackageSymlinks.set([])"
    root.sh(`${dnf(packages(linuxProject(shell)).rpm)}; ${dnf(built.first.rpm)}; touch /root/refuse`)
    expect(root.attempt(dnf(built.second.rpm)).status).toBe(1)
    expect([tree(root), litter(root)]).toEqual([expected(1), ''])
    root.sh(`rm /root/refuse; ${dnf(built.second.rpm)}`)
    expect([tree(root), litter(root)]).toEqual([expected(2), ''])
  })

  test('are finished after a deb was unpacked twice, and refused where a mount point is in the way', () => {
    const root = createRoot()
    const [first, second] = [built.first, built.second].map(({ deb }) => root.add(deb))
    root.sh(`dpkg -i ${first}`)
    const mounted = root.attempt(`cd /usr/share/app; mount --bind data data; dpkg -i ${second}`)
    expect(mounted).toMatchObject({ status: 1, stderr: expect.stringContaining('or a mount point') })
    expect([tree(root), litter(root)]).toEqual([expected(1), ''])
    root.sh(`dpkg --unpack ${second}; dpkg --unpack ${second}; dpkg --configure app`)
    expect([tree(root), litter(root)]).toEqual([expected(2), ''])
  })

  test('go there and back under pacman, which keeps an edited file aside', () => {
    const root = createRoot('trixie')
    const pacman = pacmanIn(root)
    pacman.install(arch[0])
    root.sh('echo mine | tee /etc/app/set/a /etc/app/edited')
    pacman.install(arch[1])
    expect([tree(root), pacman.altered()]).toEqual([expected(2), []])
    expect(root.sh('cd /etc/app; grep -rl mine . | sort | xargs; rm -r *.pacsave')).toBe(
      './edited.pacsave ./set.pacsave/a',
    )
    pacman.install(arch[0])
    expect([tree(root), pacman.altered(), litter(root)]).toEqual([expected(1), [], ''])
  })

  test('change under pacman despite added files, where archFormerDirectories lists them', () => {
    const files = { 'src/universal/logs/README': 'Logs.\n', 'src/universal/conf/app.conf': 'one\n' }
    const root = createRoot('trixie')
    const pacman = pacmanIn(root)
    pacman.install(standIn('shadow'))
    pacman.install(archPackage(linuxProject("mappings.append(text('1', 'data/db'))", files, 'ArchPlugin')))
    root.sh('cd /usr/share/app; echo mine | tee logs/app.log conf/added conf/app.conf data/added')
    const next = (more: string) =>
      linuxProject(
        `linuxConfigLayout.set('etc'), mappings.append(text('2', 'data')), ${more}`,
        files,
        'ServicePlugin, ArchPlugin',
      )
    const unlisted = next('').attempt(['Arch/packageBin'])
    expect(unlisted.stderr).toContain("add archFormerDirectories.append('/usr/share/app/logs')")
    expect(pacman.attempt(`-U ${root.add(unlisted.stdout.trim())}`).stdout).toContain('logs exists in filesystem')
    expect(next("archFormerDirectories.append('/usr/share/app')").attempt(['Arch/packageBin']).stderr).toContain(
      '/usr/share/app is no link or file',
    )

    const listed = archPackage(
      next("archFormerDirectories.set(['logs', 'conf', 'data'].map((name) => '/usr/share/app/' + name))"),
    )
    pacman.install(listed)
    expect(pacman.install(listed)).not.toContain('pacnew')
    expect(root.sh('grep -rl mine /etc/app /var/log/app /usr/share/app | sort').split('\n')).toEqual([
      ...['/etc/app/added', '/etc/app/app.conf', '/usr/share/app/data.pacsave/added', '/var/log/app/app.log'],
    ])
    expect(litter(root)).toBe('/usr/share/app/data.pacsave')
    pacman.remove()
    root.sh('mkdir /usr/share/app/logs; echo mine > /usr/share/app/logs/early.log')
    pacman.install(listed)
    expect(root.sh('cat /var/log/app/early.log')).toBe('mine')
  })

  test('are told of when a deb that was only unpacked is rolled back', () => {
    const root = createRoot()
    const [first, second] = [built.released, built.second].map(({ deb }) => root.add(deb))
    root.sh(`dpkg -i ${first}; echo mine > /etc/app/edited; dpkg --unpack ${second}`)
    expect(root.sh(`dpkg --unpack ${first} 2>&1`)).toContain('is kept as /usr/share/app/conf/edited.dpkg-bak.')
    expect(root.sh('cat /etc/app/edited.dpkg-bak; find /var/lib/misc -name "app.*"')).toBe('mine')
  })

  test.each(FORMATS)('keep the links out of conf leading where they did, as a %s moves it and back', (format) => {
    const project = linuxProject(
      `mappings.append(text('own', 'conf/a'), text('lib', 'lib/b'), symlink('../lib/b', 'conf/out'), symlink('../conf/a', 'conf/round')),
      linuxPackageMappings.append(symlink('../hostname', '/etc/app/host'))`,
    )
    const root = createRoot()
    const manager = managerOf(root, format)
    const layouts = ['app', 'etc'].map((layout) => packages(project, `linuxConfigLayout=${layout}`))
    manager.install(layouts[0])
    root.sh('echo host > /etc/hostname; cd /etc/app; mkdir sub; ln -s ../../lib/b sub/.mine; ln -s ../a sub/inner')
    for (const next of layouts.toReversed()) {
      manager.install(next)
      expect(root.sh('cd /etc/app; cat out round host sub/.mine sub/inner; readlink sub/inner')).toBe(
        'libownhost\nlibown../a',
      )
    }
  })

  test('change in an rpm that was relocated', () => {
    const root = createRoot()
    for (const version of [1, 2, 1] as const) {
      const { rpm } = packages(
        linuxProject(`rpmPrefix.set('/usr/share'), version.set('${version}'), ${mappingsOf(version)}`),
      )
      root.sh(`rpm -U --oldpackage --nodeps --prefix /opt/apps ${root.add(rpm)}`)
      expect(tree(root)).toEqual(expected(version))
    }
  })

  test.each([
    ['a deb', 'deb'],
    ['an rpm', 'rpm'],
    ['an rpm whose posttrans comes later, as under zypper,', 'rpm'],
  ] as const)('let %s add a service to an app with logs, which are kept', (title, format) => {
    const files = { 'src/universal/logs/README': 'Logs.\n' }
    const root = createRoot()
    const manager = managerOf(root, format)
    manager.install(packages(linuxProject('', files)))
    root.sh('echo old > /usr/share/app/logs/app.log')
    const next = packages(linuxProject("version.set('2')", files, 'ServicePlugin'))
    if (!title.includes('zypper')) manager.install(next)
    else
      root.sh(
        `rpm -U --nodeps --noposttrans ${root.add(next.rpm)}; rpm -q --qf '%{POSTTRANS}' app > /root/later; sh /root/later`,
      )
    expect(root.sh('ls /var/log/app; stat -Lc %U /usr/share/app/logs')).toBe('README\napp.log\napp')
    expect(litter(root)).toBe('')
  })
})
