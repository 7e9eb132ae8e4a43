import { spawn } from 'node:child_process'
import { createHash } from 'node:crypto'
import { copyFileSync, existsSync, readdirSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { basename, join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { onTestFinished } from 'vitest'
import { tempDirectory } from './files.ts'
import { attempt, run } from './tools.ts'

/** What `describeWith` needs for `createRoot`, and for `bootRoot`. */
export const ROOT_TOOLS = ['root', 'mmdebstrap', 'unshare', 'chroot', 'flock']
export const BOOT_TOOLS = [...ROOT_TOOLS, 'systemd-nspawn', 'nsenter', 'pgrep']

/** Debian 12 is the host's own. Debian 13 has dnf, gpg and sqv in place of Java. */
export type Suite = 'bookworm' | 'trixie'

/** Fewer files make a quicker copy. */
const TRIM = '--customize-hook=find "$1/usr/share/doc" "$1/usr/share/man" "$1/usr/share/locale" -mindepth 1 -delete'
const COMMON = 'systemd,systemd-sysv,dbus,procps,rpm,pacman-package-manager'
const RECIPES: Record<Suite, string[]> = {
  bookworm: ['--variant=apt', `--include=${COMMON},default-jre-headless`, '--dpkgopt=force-unsafe-io', TRIM],
  trixie: [
    '--variant=apt',
    `--include=${COMMON},passwd,dnf,createrepo-c,gpg,gpg-agent,sqv,libcap2-bin,debsig-verify,curl,sudo`,
    '--dpkgopt=force-unsafe-io',
    // sysvinit cannot be installed beside systemd-sysv, so its packages wait in the root.
    `--customize-hook=mkdir -p "$1/usr/src/sysvinit" && cd "$1/usr/src/sysvinit" &&
      APT_CONFIG=$MMDEBSTRAP_APT_CONFIG apt-get download sysvinit-core initscripts sysv-rc insserv startpar`,
    TRIM,
  ],
}
const ENVIRONMENT = ['-i', 'PATH=/usr/local/bin:/usr/sbin:/usr/bin:/sbin:/bin', 'HOME=/root', 'LANG=C.UTF-8']

/** The host's Debian mirror. Without one, mmdebstrap takes Debian's own. */
function mirrors() {
  const listed = run('apt-get', ['indextargets', '--format', '$(REPO_URI)', 'Label: Debian'])
  return listed.split('\n').filter(Boolean).slice(0, 1)
}

/** A Debian system, made once with the host's apt settings and kept between runs. */
function templateRoot(suite: Suite) {
  const recipe = RECIPES[suite]
  const template = join(tmpdir(), `lading-root-${suite}-${createHash('md5').update(`${recipe}`).digest('hex')}`)
  if (existsSync(template)) return template
  const settings = '--setup-hook=cp /etc/apt/apt.conf.d/* "$1/etc/apt/apt.conf.d/"'
  const partial = `${template}.${process.pid}`
  // Test files run side by side: the first makes it, and the others wait.
  const make = 'test -d "$0" || { partial=$1; shift; mmdebstrap "$@" && mv "$partial" "$0"; }'
  const options = [...recipe, settings, suite, partial, ...mirrors()]
  try {
    run('flock', [`${template}.lock`, 'sh', '-c', make, template, partial, ...options], { timeout: 550_000 })
  } finally {
    rmSync(partial, { recursive: true, force: true })
  }
  return template
}

function copyRoot(suite: Suite) {
  const [template, dir] = [templateRoot(suite), tempDirectory()]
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

/**
 * A system for one test, with dpkg, rpm and pacman, in which no init system runs and there is no network.
 * It can read the host's folders in `borrowed`, at the same paths.
 */
export function createRoot(suite: Suite = 'bookworm', borrowed: string[] = []): Root {
  const dir = copyRoot(suite)
  onTestFinished(() => removeRoot(dir))
  const mounts = borrowed.map((path) => `mkdir -p "$0"'${path}' && mount --bind -o ro '${path}' "$0"'${path}' && `)
  // rpm 4.20 runs no scriptlet unless the root is a mount point.
  const enter = `mount --bind "$0" "$0" && mount -t proc proc "$0/proc" && ${mounts.join('')}exec chroot "$0" "$@"`
  return shellIn(dir, 'unshare', ['--net', '--pid', '--fork', '--mount', 'sh', '-c', enter, dir])
}

/** The same with systemd booted, and a loopback of its own. `options` are for systemd-nspawn. Call `stop` after. */
export async function bootRoot(options: string[] = [], suite: Suite = 'bookworm') {
  const dir = copyRoot(suite)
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
    if (init && /running|degraded/.test(root.attempt('systemctl is-system-running').stdout))
      return { ...root, init, stop }
  }
  await stop()
  throw new Error(`systemd did not boot.\n${complaints}`)
}
