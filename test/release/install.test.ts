// From two releases of a real server to a running service, by the download page's own commands.

import { cpSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { beforeAll, expect, onTestFinished, test } from 'vitest'
import { listFiles, readText, tempDirectory, writeFiles } from '#support/files.ts'
import { BOOT_TOOLS, bootRoot } from '#support/linux-root.ts'
import { buildFile, copyExample } from '#support/project.ts'
import { describeWith, run } from '#support/tools.ts'
import { eventually } from '#support/wait.ts'
import { app, flipped, GPG_TOOLS, MAINTAINER, makeKey, nginx, PASSPHRASE } from './support.ts'

const PORT = 8099

describeWith([...BOOT_TOOLS, ...GPG_TOOLS, 'nginx', 'npm'], 'a repository, served on loopback', () => {
  /** The folder as it was after each release. */
  const sites: Record<string, string> = {}
  let base: string

  beforeAll(() => {
    const key = makeKey('ed25519', { subkey: 'rsa3072', passphrase: PASSPHRASE })
    const project = copyExample('node-express')
    run('npm', ['install', '--ignore-scripts', '--no-audit', '--no-fund', '--prefer-offline'], { cwd: project.dir })
    // The roots get this machine's Node, which their package managers know nothing of.
    project.write({
      'build.config.ts': buildFile(`edition: 2, plugins: [NodeServer], settings: [packageName.set('greeter'),
        debianPackageDependencies.set([]), rpmRequirements.set([]), repositoryUrl.set('http://127.0.0.1:${PORT}'),
        signingKey.set({ file: '${key.file}', passphrase: secret('PGP_PASSPHRASE') })]`),
    })
    // Large enough that several threads share the compression.
    project.write({ 'public/squares.txt': Array.from({ length: 500_000 }, (_, index) => index * index).join() })
    for (const [version, codec] of Object.entries({ '1.0': 'gzip', '1.1': 'zstd' })) {
      project.write({ 'public/version.txt': version })
      const settings = [`version=${version}`, `debianCompression=${codec}`, `rpmCompression=${codec}`]
      const built = project.attempt([...settings.flatMap((each) => ['--set', each]), 'repository'], {
        env: { PGP_PASSPHRASE: PASSPHRASE },
      })
      expect(built.status, built.stderr).toBe(0)
      sites[version] = tempDirectory()
      cpSync(built.stdout.trim(), sites[version], { recursive: true, preserveTimestamps: true })
    }
    const provides = "rpmProvides.append('/bin/sh', '/usr/sbin/useradd', '/usr/sbin/groupadd'), rpmRequirements.set([])"
    base = app(`${MAINTAINER}, ${provides}`).lading('Rpm/packageBin')
  })

  const commands = (site: string, step: string) =>
    (new RegExp(`<pre class="${step}"><code>([^<]+)`).exec(readText(site, 'index.html')) as string[])[1]

  test.each([
    ['apt', /\.deb$/, 'Hash Sum mismatch', 'apt/dists/stable/InRelease', /signature verification/],
    ['dnf', /\.rpm$/, /checksum/i, 'rpm/repodata/repomd.xml', /Bad (GPG|PGP) signature|signature verification error/],
  ])(
    '%s installs 1.0, refuses what was tampered with, and upgrades to a package in zstd',
    async (tool, packages, badPackage, top, badIndex) => {
      const root = await bootRoot([], 'trixie')
      onTestFinished(root.stop)
      cpSync(process.execPath, join(root.dir, 'usr/local/bin/node'))
      // What a real system has, and no other source of packages.
      root.sh(`rm -f /etc/apt/sources.list /etc/apt/sources.list.d/*; rpm -i --justdb --nodeps --noscripts ${root.add(base)}
      mkdir -p /etc/dnf/vars; echo 1 > /etc/dnf/vars/releasever; echo "127.0.0.1 $(cat /proc/sys/kernel/hostname)" >> /etc/hosts`)
      const served = tempDirectory()
      const serve = (version: string) => cpSync(sites[version], served, { recursive: true, preserveTimestamps: true })
      const { log } = await nginx(served, { port: PORT, inside: ['nsenter', '-t', root.init, '-n'] })
      const follow = (step: string) => root.attempt(`(${commands(served, `${tool}-${step}`)}) 2>&1`)
      const answer = () => root.attempt('curl -fs http://127.0.0.1:3000/version.txt').stdout

      serve('1.0')
      const installed = follow('install')
      expect(installed.status, installed.stdout).toBe(0)
      expect(installed.stdout).not.toMatch(/^(W|N|E|Warning|Notice):/m)
      await eventually(answer).toBe('1.0')

      serve('1.1')
      writeFiles(served, { [top]: readText(served, top).replace(/(Origin: |<revision>)/, '$11') })
      expect(follow('upgrade').stdout).toMatch(badIndex)
      expect(answer()).toBe('1.0')

      serve('1.1')
      const newest = join(served, listFiles(served).findLast((path) => packages.test(path)) as string)
      writeFileSync(newest, readFileSync(flipped(newest)))
      const refused = follow('upgrade')
      expect(refused.stdout).toMatch(badPackage)
      expect([refused.status === 0, answer()]).toEqual([false, '1.0'])

      serve('1.1')
      const upgraded = follow('upgrade')
      expect(upgraded.status, upgraded.stdout).toBe(0)
      await eventually(answer).toBe('1.1')
      expect(log()).not.toContain(' 404 ')
      expect(root.sh(tool === 'apt' ? 'dpkg --verify greeter' : 'rpm -V greeter')).toBe('')
      if (tool === 'apt') expect(log()).toContain('/by-hash/SHA256/')
      else expect(root.sh('rpm -qi greeter')).toMatch(/Signature +: RSA\/SHA512/)
    },
  )

  test("Debian 12's apt, which checks with gpgv, fetches either version", async () => {
    const { origin } = await nginx(sites['1.1'])
    const sources = readText(sites['1.1'], 'example-greeter.sources')
      .replace(`http://127.0.0.1:${PORT}`, origin)
      .replace(/(?<=Signed-By: ).*/, join(sites['1.1'], 'key.asc'))
    const work = tempDirectory({ 'parts/ours.sources': sources, status: '' })
    mkdirSync(join(work, 'lists/partial'), { recursive: true })
    const settings = [
      'Dir::Etc::SourceList=/dev/null',
      `Dir::Etc::SourceParts=${work}/parts`,
      `Dir::State=${work}`,
      `Dir::State::status=${work}/status`,
      `Dir::Cache=${work}`,
      'APT::Sandbox::User=root',
      'Acquire::http::Proxy::127.0.0.1=DIRECT',
    ]
    const apt = (...args: string[]) =>
      run('apt-get', [...settings.flatMap((each) => ['-o', each]), ...args], { cwd: work })
    apt('update', '--error-on=any')
    apt('download', 'greeter=1.0')
    apt('download', 'greeter')
    expect(listFiles(work).filter((name) => name.endsWith('.deb'))).toEqual([
      'greeter_1.0_all.deb',
      'greeter_1.1_all.deb',
    ])
  })
})
