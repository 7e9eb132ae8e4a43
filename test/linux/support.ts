import { copyFileSync } from 'node:fs'
import { basename, join } from 'node:path'
import { type Files, tempDirectory } from '#support/files.ts'
import type { Root } from '#support/linux-root.ts'
import { buildFile, createProject } from '#support/project.ts'
import { run } from '#support/tools.ts'

const MAINTAINER = "maintainer.set('Ops <ops@example.org>')"

/** A project named app, at version 1.0, whose program is a shell script. */
export function linuxProject(settings = '', files: Files = {}, plugins = 'DebianPlugin, RpmPlugin') {
  const all = `name.set('app'), version.set('1.0'), ${MAINTAINER},\n${settings}`
  return createProject({
    'build.config.ts': buildFile(`plugins: [${plugins}], settings: [${all}]`),
    'src/universal/bin/app': '#!/bin/sh\nexec sleep 1000\n',
    ...files,
  })
}

/** For a `linuxProject` with an archetype: its start script, in place of the shell script. */
export const GENERATED_SCRIPT = "mappings.update((all) => all.filter(({ to, from }) => to !== 'bin/app' || !from))"

type Project = ReturnType<typeof createProject>

/** Builds both formats with `--set` overrides, and keeps copies that later builds leave alone. */
export function packages(project: Pick<Project, 'lading'>, ...overrides: string[]) {
  const flags = overrides.flatMap((override) => ['--set', override])
  const kept = tempDirectory()
  const [deb, rpm] = project
    .lading(...flags, 'all', 'Debian/packageBin', 'Rpm/packageBin')
    .split('\n')
    .map((file) => {
      copyFileSync(file, join(kept, basename(file)))
      return join(kept, basename(file))
    })
  return { deb, rpm }
}

export type Packages = ReturnType<typeof packages>

/** `mode owner path [-> target]`, as dpkg lists them. */
export function debListing(deb: string) {
  return run('dpkg-deb', ['-c', deb], { env: { LC_ALL: 'C.UTF-8' } })
    .trim()
    .split('\n')
    .map((line) => line.replace(/ +\d+ \S+ \S+ \./, ' '))
}

export const debFiles = (deb: string) => debListing(deb).filter((line) => !line.startsWith('d'))
export const debControl = (deb: string, name: string) => run('dpkg-deb', ['-I', deb, name])
export const debFile = (deb: string, path: string) =>
  run('sh', ['-c', 'dpkg-deb --fsys-tarfile "$0" | tar -xO ".$1" | gzip -cdf', deb, path])
export const rpmQuery = (rpm: string, ...args: string[]) => run('rpm', ['-qp', ...args, rpm]).trim()

/** What an administrator types. rpm's database knows nothing of what dpkg installed, hence --nodeps. */
const MANAGERS = {
  deb: { install: 'dpkg -i --force-confold', remove: 'dpkg -r', purge: 'dpkg -P', verify: 'dpkg --verify' },
  rpm: {
    install: 'rpm -U --oldpackage --replacepkgs --nodeps',
    remove: 'rpm -e',
    purge: 'rpm -e',
    verify: 'rpm -V --nodeps',
  },
}

export const FORMATS = ['deb', 'rpm'] as const
export type Format = (typeof FORMATS)[number]

export function managerOf(root: Root, format: Format, name = 'app') {
  const commands = MANAGERS[format]
  const installing = (built: Packages) => `${commands.install} ${root.add(built[format])} 2>&1`
  return {
    install: (built: Packages) => root.sh(installing(built)),
    tryInstall: (built: Packages) => root.attempt(installing(built)),
    remove: () => root.sh(`${commands.remove} ${name} 2>&1`),
    purge: () => root.sh(`${commands.purge} ${name} 2>&1`),
    /** The paths that differ from what was packaged. */
    changed: () => root.attempt(`${commands.verify} ${name} 2>&1`).stdout.match(/\S+$/gm) ?? [],
  }
}

/** Leaves a service stopped and failed, as one does that ends badly when it is asked to stop. */
export function failUnit(root: Root, name: string) {
  root.sh(`folder=/run/systemd/system/${name}.service.d
    mkdir -p $folder; printf '[Service]\\nExecStopPost=/bin/false\\n' >$folder/fail.conf
    systemctl daemon-reload; systemctl start ${name}; systemctl stop ${name}
    rm -r $folder; systemctl daemon-reload; systemctl is-failed ${name}`)
}
