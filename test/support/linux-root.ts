import { spawn } from 'node:child_process'
import { createHash } from 'node:crypto'
import { copyFileSync, existsSync, readdirSync, readFileSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { basename, join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { onTestFinished } from 'vitest'
import { tempDirectory } from './files.ts'
import { attempt, run } from './tools.ts'

/** What `describeWith` needs for `createRoot`, and for `bootRoot`. */
export const ROOT_TOOLS = ['root', 'mmdebstrap', 'unshare', 'chroot', 'flock']
export const BOOT_TOOLS = [...ROOT_TOOLS, 'systemd-nspawn', 'nsenter', 'pgrep']

const RECIPE = [
  '--variant=apt',
  '--include=systemd,systemd-sysv,dbus,procps,rpm,pacman-package-manager,default-jre-headless',
  '--dpkgopt=force-unsafe-io',
  // Fewer files make a quicker copy.
  '--customize-hook=find "$1/usr/share/doc" "$1/usr/share/man" "$1/usr/share/locale" -mindepth 1 -delete',
]
const ENVIRONMENT = ['-i', 'PATH=/usr/local/bin:/usr/sbin:/usr/bin:/sbin:/bin', 'HOME=/root', 'LANG=C.UTF-8']

/** A Debian system like the host's, made once from the host's own apt sources and kept between runs. */
function templateRoot() {
  const release = /^VERSION_CODENAME=(.*)$/m.exec(readFileSync('/etc/os-release', 'utf8'))?.[1] ?? ''
  const template = join(tmpdir(), `lading-root-${release}-${createHash('md5').update(`${RECIPE}`).digest('hex')}`)
  if (existsSync(template)) return template
  const lists = readdirSync('/etc/apt/sources.list.d').filter((name) => /\.(list|sources)$/.test(name))
  const sources = ['/etc/apt/sources.list', ...lists.map((name) => `/etc/apt/sources.list.d/${name}`)]
  const settings = '--setup-hook=cp /etc/apt/apt.conf.d/* "$1/etc/apt/apt.conf.d/"'
  const partial = `${template}.${process.pid}`
  // Test files run side by side: the first makes it, and the others wait.
  const make = 'test -d "$0" || { partial=$1; shift; mmdebstrap "$@" && mv "$partial" "$0"; }'
  const options = [...RECIPE, settings, release, partial, ...sources.filter((file) => existsSync(file))]
  try {
    run('flock', [`${template}.lock`, 'sh', '-c', make, template, partial, ...options], { timeout: 550_000 })
  } finally {
    rmSync(partial, { recursive: true, force: true })
  }
  return template
}

function copyRoot() {
  const [template, dir] = [templateRoot(), tempDirectory()]
  const names = readdirSync(template).filter((name) => name !== 'usr')
  run('cp', ['-a', ...names.map((name) => join(template, name)), dir])
  // Package managers replace files rather than write into them, so hard links are as good as copies.
  run('cp', ['-al', join(template, 'usr'), dir])
  run('chmod', ['755', dir])
  return dir
}

/** Many times quicker than Node's own removal, which would come at the end of the run. */
function removeRoot(dir: string) {
  run('rm', ['-rf', '--one-file-system', dir])
}

function shellIn(dir: string, command: string, args: string[]) {
  const argsFor = (script: string) => [...args, 'env', ...ENVIRONMENT, 'sh', '-ec', script]
  return {
    dir,
    /** Must succeed. Returns trimmed standard output. */
    sh: (script: string) => run(command, argsFor(script)).trim(),
    attempt: (script: string) => attempt(command, argsFor(script)),
    /** Copies a file in, and gives its path there. */
    add(file: string) {
      copyFileSync(file, join(dir, 'root', basename(file)))
      return `/root/${basename(file)}`
    },
  }
}

export type Root = ReturnType<typeof shellIn>

/** A system for one test, with dpkg, rpm, pacman and Java, in which no init system runs and there is no network. */
export function createRoot(): Root {
  const dir = copyRoot()
  onTestFinished(() => removeRoot(dir))
  return shellIn(dir, 'unshare', ['--net', '--pid', '--fork', `--mount-proc=${dir}/proc`, 'chroot', dir])
}

/** The same with systemd booted, and a loopback of its own. `options` are for systemd-nspawn. Call `stop` after. */
export async function bootRoot(options: string[] = []) {
  const dir = copyRoot()
  const flags = ['-q', '-D', dir, '--private-network', '--register=no', '--keep-unit', '--console=pipe', '-b']
  // Containers started this way would share a control group, so they take turns.
  const inTurn = ['--no-fork', join(tmpdir(), 'lading-boot.lock'), 'systemd-nspawn']
  const nspawn = spawn('flock', [...inTurn, ...flags, ...options], { stdio: ['ignore', 'ignore', 'pipe'] })
  let complaints = ''
  nspawn.stderr.on('data', (chunk) => (complaints += chunk))
  const exited = new Promise((resolve) => nspawn.on('close', resolve))
  const stop = async () => {
    nspawn.kill('SIGTERM')
    await exited
    removeRoot(dir)
  }
  for (let tries = 0; tries < 2500 && nspawn.exitCode === null; tries++) {
    await sleep(100)
    const init = attempt('pgrep', ['-P', `${nspawn.pid}`, '-x', 'systemd']).stdout.trim()
    const root = shellIn(dir, 'nsenter', ['-t', init, '-a', '-r', '-w'])
    if (init && /running|degraded/.test(root.attempt('systemctl is-system-running').stdout)) return { ...root, stop }
  }
  await stop()
  throw new Error(`systemd did not boot.\n${complaints}`)
}
