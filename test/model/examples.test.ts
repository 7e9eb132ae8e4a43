import { expect, onTestFinished, test, vi } from 'vitest'
import { unpack } from '#support/images.ts'
import { BOOT_TOOLS, bootRoot } from '#support/linux-root.ts'
import { copyExample } from '#support/project.ts'
import { describeWith, run } from '#support/tools.ts'
import { perlBase, serve } from '../docker/containers.ts'

async function booted() {
  const root = await bootRoot()
  onTestFinished(root.stop)
  const ask = (port: number, request = '') =>
    vi.waitFor(() => root.sh(`bash -c 'exec 3<>/dev/tcp/127.0.0.1/${port}; printf "${request}" >&3; cat <&3'`), 60_000)
  return { root, ask }
}

describeWith([...BOOT_TOOLS, 'javac'], "a user's format", () => {
  test('installs a JavaServer as a service, and upgrades it with its settings kept', async () => {
    const example = copyExample('own-format')
    const first = example.attempt(['Installer/packageBin'])
    expect(first.stderr).not.toContain('warning')
    expect(first.stdout.trim()).toBe(example.path('target/installer/clock-1.0.0-all.run'))
    const second = example.lading('--set', 'version=1.1.0', 'Installer/packageBin')

    const { root, ask } = await booted()
    root.sh(root.add(first.stdout.trim()))
    expect(await ask(1313)).toMatch(/^It is \d{4}/)
    const pid = root.sh('systemctl show -P MainPID clock')
    expect(root.sh(`ps -o user= ${pid}; systemctl is-enabled clock; stat -c %U /var/log/clock`)).toBe(
      'clock\nenabled\nclock',
    )

    root.sh(`echo EDITED=1 >>/etc/default/clock; ${root.add(second)}`)
    expect(await ask(1313)).toMatch(/^It is/)
    expect(root.sh('systemctl show -P MainPID clock')).not.toBe(pid)
    expect(root.sh('tail -n 1 /etc/default/clock')).toBe('EDITED=1')
  })

  test('is validated, skipped, rebuilt when its code changes, described and cleaned', () => {
    const example = copyExample('own-format')
    const file = example.lading('Installer/packageBin')
    expect(example.attempt(['Installer/packageBin']).stderr).toMatch(/\.run .*up to date/)
    expect(JSON.parse(example.lading('--json', 'show', 'Installer/artifact'))).toEqual({
      path: file,
      format: 'run',
      name: 'clock',
      version: '1.0.0',
      platform: { system: 'Linux', processor: null, libc: null },
    })
    run('sed', ['-i', 's/first\\./before this./', example.path('installer.ts')])
    expect(run('head', ['-n', '3', example.lading('Installer/packageBin')])).toContain('Install java before this.')
    expect(example.attempt(['--set', 'packageArchitecture=s390x', 'Installer/packageBin']).stderr).toContain(
      '"s390x" is not an architecture that an installer can have',
    )
    example.lading('clean')
    expect(run('find', ['.', '-name', '*.run'], { cwd: example.dir })).toBe('')
  })
})

describeWith([...BOOT_TOOLS, 'dpkg-deb', 'perl', 'skopeo', 'umoci', 'runc', 'ldd'], "a user's archetype", () => {
  test('comes out as a deb with a service', async () => {
    const { stdout, stderr } = copyExample('own-archetype').attempt(['Debian/packageBin'])
    expect(stderr).not.toContain('warning')
    expect(run('dpkg-deb', ['-f', stdout.trim(), 'Depends'])).toBe('perl-base\n')
    const { root, ask } = await booted()
    root.sh(`dpkg -i ${root.add(stdout.trim())}`)
    expect(await ask(8080, 'GET / HTTP/1.0\\r\\n\\r\\n')).toContain('Hello from Perl')
    expect(root.sh('ps -o user= "$(systemctl show -P MainPID greeter)"')).toBe('greeter')
  })

  test('comes out as an image', async () => {
    const example = copyExample('own-archetype')
    expect(example.lading('show', 'Docker/dockerBaseImage')).toBe('perl:5-slim')
    const bundle = unpack(
      `oci-archive:${example.lading('--set', `dockerBaseImage=${perlBase()}`, 'Docker/packageBin')}`,
    )
    expect(run('cat', [`${bundle}/config.json`])).toContain('PERL_SKIP_LOCALE_INIT=1')
    expect(await (await serve(bundle, { env: ['PORT=0'] })).get()).toBe('Hello from Perl\n')
  })
})
