import { relative } from 'node:path'
import { describe, expect, test } from 'vitest'
import { sha256 } from '#support/files.ts'
import { createRoot, ROOT_TOOLS } from '#support/linux-root.ts'
import { describeWith, run } from '#support/tools.ts'
import { linuxProject } from '../linux/support.ts'
import { archPackage, pacmanIn, standIn } from './support.ts'

const archProject = (settings = '', files = {}, plugins = 'ArchPlugin') => linuxProject(settings, files, plugins)
const build = (...args: Parameters<typeof archProject>) => archProject(...args).attempt(['Arch/packageBin'])
const member = (file: string, name: string) => run('bsdtar', ['-xOf', file, name])

test('the package is named as pacman names them, is the same wherever it is built, and is an artifact', () => {
  const settings = "name.set('My App'), version.set('3:1.2.0-rc.1'), packageArchitecture.set('arm64')"
  const [project, twin] = [archProject(settings), archProject(settings)]
  const { stdout, stderr } = project.attempt(['Arch/packageBin'], { env: { PATH: '' } })
  const file = stdout.trim()
  expect(stderr).not.toMatch(/warn/i)
  expect(relative(project.dir, file)).toBe('target/arch/my-app-1.2.0rc.1-1-aarch64.pkg.tar.zst')
  expect(sha256(twin.lading('Arch/packageBin'))).toBe(sha256(file))
  expect(JSON.parse(project.lading('show', 'Arch/artifact', '--json'))).toMatchObject({
    format: 'pacman',
    name: 'my-app',
    version: '3:1.2.0rc.1-1',
  })
})

describe('at build time', () => {
  test.each([
    ["linuxPackageMappings.append(text('a', '/lib/x'), text('b', '/usr/lib/x'))", /both \/usr\/lib\/x on Arch/],
    ["archDependencies.append('libfoo >= 1')", /archDependencies.*libfoo>=1\.2/s],
    ["archProvides.append('libfoo>=1')", /archProvides.*libfoo=1\.2/s],
    ["archVersion.set('1-2')", /archVersion.*no dash/s],
    ["archRelease.set('1.el9')", /archRelease.*a number/s],
    ["linuxPackageName.in(Arch).set('-app')", /cannot be the name/],
    ["packageArchitecture.set('windows/amd64')", /not an architecture that a pacman package can have/],
    ["archScripts.append({ postinst: 'true' })", /archScripts.*postinst/s],
    ["archScripts.append({ post_install: 'echo ${{nope}}' })", /post_install in archScripts/],
    ["archScripts.append({ post_install: 'post_install() {\\n  true\\n}' })", /never calls it.*only the body/s],
    ['maintainer.set(null)', /no maintainer/],
  ])('%s is refused', (settings, message) => {
    expect(build(settings)).toMatchObject({ status: 1, stderr: expect.stringMatching(message) })
  })

  test('an init system that Arch lacks is refused, and the remedy works', () => {
    const systemv = "serverLoading.set('systemv')"
    const remedy = "serverLoading.in(Arch).set('systemd')"
    expect(build(systemv, {}, 'ServicePlugin')).toMatchObject({ status: 1, stderr: expect.stringContaining(remedy) })
    expect(build(`${systemv}, ${remedy}`, {}, 'ServicePlugin').status).toBe(0)
  })

  test('scripts that were written for other formats are named, until pacman has its own', () => {
    const others = "maintainerScripts.append({ postinst: 'true' })"
    const own = "archScripts.append({ post_install: 'true' })"
    expect(build(others)).toMatchObject({ status: 0, stderr: expect.stringMatching(/leaves out .*: postinst/) })
    expect(build(`${others}, ${own}`).stderr).not.toContain('leaves out')
    expect(build(`${others}, maintainerScripts.in(Arch).set([])`).stderr).not.toContain('leaves out')
    expect(build(`maintainerScripts.in(Arch).append({ post: 'true' }), ${own}`).stderr).toContain('leaves out')
  })
})

describeWith(['pacman', 'bsdtar', 'shellcheck'], 'as pacman reads it', () => {
  test('every key reaches its field', () => {
    const project = archProject(
      `packageSummary.set('Does  things'), homepage.set('https://example.org'), license.set('MIT OR Apache-2.0'),
      packageArchitecture.set('amd64'), archEpoch.set(2), archVersion.set('4.5'), archRelease.set('6.1'),
      runtimeRequirement.set({ runtime: 'java', version: 21 }), archDependencies.append('curl>=8'),
      archOptionalDependencies.append('jq: for reports'), archProvides.append('thing=4'),
      archConflicts.append('foe<2'), archReplaces.append('old')`,
    )
    const file = archPackage(project)
    const info = run('pacman', ['-Qip', file], { env: { LC_ALL: 'C' } })
    expect(Object.fromEntries(info.split('\n').map((line) => line.split(/ +: /)))).toMatchObject({
      Name: 'app',
      Version: '2:4.5-6.1',
      Description: 'Does things',
      Architecture: 'x86_64',
      URL: 'https://example.org',
      Licenses: 'MIT OR Apache-2.0',
      Provides: 'thing=4',
      'Depends On': 'java-runtime-headless>=21  curl>=8',
      'Optional Deps': 'jq: for reports',
      'Conflicts With': 'foe<2',
      Replaces: 'old',
      Packager: 'Ops <ops@example.org>',
    })
  })

  test("a `set` keeps the service's tools, its settings are backed up, and its script passes shellcheck", () => {
    const file = archPackage(
      archProject("archDependencies.set(['curl'])", { 'src/universal/conf/a': '' }, 'ServicePlugin'),
    )
    expect(member(file, '.PKGINFO')).toContain(
      'backup = etc/default/app\nbackup = usr/share/app/conf/a\ndepend = shadow\ndepend = curl\n',
    )
    run('shellcheck', ['--shell=sh', '--severity=warning', '-'], { input: member(file, '.INSTALL') })
  })
})

describeWith(ROOT_TOOLS, 'installed by pacman', () => {
  test("the user's scripts run at their moments, with pacman's arguments, each apart from the others", () => {
    const note = (name: string) => `echo "${name} $* \${{version}}" >> /root/calls; exit 0`
    const listed = ['pre_install', 'pre_upgrade', 'post_upgrade', 'pre_remove'].map((name) => ({ [name]: note(name) }))
    const project = archProject(
      `archScripts.append(...${JSON.stringify(listed)}, { post_install: "${note('second').replaceAll('"', '')}" },
        { post_remove: { file: 'bye' } })`,
      {
        'src/arch/scriptlets/post_install': note('post_install'),
        bye: `#!/bin/bash\r\n[[ -n $1 ]] && ${note('bye')}\r\n`,
      },
    )
    const root = createRoot()
    const pacman = pacmanIn(root)
    pacman.install(archPackage(project))
    pacman.install(archPackage(project, 'version=2'))
    pacman.remove()
    expect(root.sh('cat /root/calls').split('\n')).toEqual([
      'pre_install 1.0-1 1.0',
      'post_install 1.0-1 1.0',
      'second 1.0-1 1.0',
      'pre_upgrade 2-1 1.0-1 2',
      'post_upgrade 2-1 1.0-1 2',
      'pre_remove 2-1 2',
      'bye 2-1 2',
    ])
  })

  test("a syntax error in a script of the user's is reported, and spoils no other step", () => {
    const project = archProject(`archScripts.append({ pre_install: 'if (' })`, {}, 'ServicePlugin')
    const root = createRoot()
    const { stdout } = pacmanIn(root).attempt(`-Udd ${root.add(archPackage(project))}`)
    expect(stdout.match(/error: command failed/g)).toHaveLength(1)
    expect(root.sh('stat -c %U /var/log/app /var/lib/app')).toBe('app\napp')
  })

  test('what is mapped behind one of the links of the system goes where the link leads', () => {
    const project = archProject(`linuxPackageMappings.append(text('rule', '/lib/udev/rules.d/9.rules')),
      linuxPackageSymlinks.append(symlink('../usr/share/app/bin/app', '/sbin/admin'), symlink('/usr/bin/app', '/bin/app'))`)
    const root = createRoot()
    const pacman = pacmanIn(root)
    pacman.install(archPackage(project))
    expect(root.sh('cat /lib/udev/rules.d/9.rules; echo; readlink -f /lib /usr/bin/admin /bin/app')).toBe(
      'rule\n/usr/lib\n/usr/share/app/bin/app\n/usr/share/app/bin/app',
    )
    expect(pacman.altered()).toEqual([])
  })

  test('files get their owners, and pass -Qkk once the build gives the numbers', () => {
    const project = archProject(
      `linuxPackageMappings.append(
        from({ version }, (all) => text(all.version, '/etc/app.secret', { group: 'app', mode: 0o640 })),
        text('', "/usr/share/app/it's setuid", { user: 'app', mode: 0o4755 }),
        emptyDirectory('/usr/share/app/work', { user: 'app', mode: 0o700 }),
        emptyDirectory('/usr/share/app/work/inner', { user: 'app', group: 'app' }))`,
      {},
      'ServicePlugin',
    )
    expect(project.attempt(['Arch/packageBin']).stderr).toMatch(
      /-Qkk will report .*app\.secret and 1 more.*daemonUserUid/s,
    )
    const numbers = ['daemonUserUid=901', 'daemonGroupGid=902']
    expect(project.attempt([...numbers.flatMap((set) => ['--set', set]), 'Arch/packageBin']).stderr).not.toContain(
      '-Qkk',
    )

    const root = createRoot()
    const pacman = pacmanIn(root)
    const owners = (paths: string) => root.sh(`cd /usr/share/app; stat -c '%U:%G %a' ${paths}`).split('\n')
    pacman.install(standIn('shadow'))
    pacman.install(archPackage(project, ...numbers))
    expect(owners('/etc/app.secret it* work work/inner')).toEqual([
      'root:app 640',
      'app:root 4755',
      'app:root 700',
      'app:app 755',
    ])
    expect(pacman.altered()).toEqual([])

    // The service can replace what is inside its own directory, and an upgrade must not follow that.
    root.sh(
      'echo edited > /etc/app.secret; cd /usr/share/app/work; rmdir inner; mkdir /root/other; ln -s /root/other inner',
    )
    pacman.install(archPackage(project, ...numbers, 'version=2'))
    expect(owners('/etc/app.secret.pacnew /root/other')).toEqual(['root:app 640', 'root:root 755'])

    root.sh('rm /usr/share/app/work/inner')
    pacman.remove()
    expect(root.attempt('ls -d /usr/share/app /var/log/app').stdout).toBe('')
  })

  test.each([
    ['app', 'etc'],
    ['etc', 'app'],
  ])('an upgrade from the layout %s to %s loses no edit', (first, second) => {
    const conf = (text: string) => ({ 'src/universal/conf/app.ini': text, 'src/universal/conf/other.ini': text })
    const project = archProject('', conf('old\n'))
    const root = createRoot()
    const pacman = pacmanIn(root)
    pacman.install(archPackage(project, `linuxConfigLayout=${first}`))
    root.sh('echo edited > /etc/app/app.ini')
    project.write(conf('new\n'))
    pacman.install(archPackage(project, `linuxConfigLayout=${second}`, 'version=2'))
    for (const directory of ['/etc/app', '/usr/share/app/conf'])
      expect(root.sh(`cd ${directory}; grep . *`)).toBe('app.ini:edited\napp.ini.pacnew:new\nother.ini:new')
    expect(pacman.altered()).toEqual([])
  })
})
