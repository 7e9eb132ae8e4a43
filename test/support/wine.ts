import { spawn, spawnSync } from 'node:child_process'
import { rmSync } from 'node:fs'
import { join } from 'node:path'
import { tempDirectory } from './files.ts'
import { attempt, type RunOptions, run } from './tools.ts'

/** For `describeWith`. Wine runs without a network, and making a namespace for that takes root. */
export const WINE = ['wine', 'wineserver', 'unshare', 'root']
export const MINGW = 'x86_64-w64-mingw32-gcc'

export type Wine = ReturnType<typeof startWine>

/** A throwaway Windows. It takes seconds to make, so start one in `beforeAll`, and `stop` it in `afterAll`. */
export function startWine({ display = '', withServices = false } = {}) {
  const prefix = tempDirectory()
  const env = {
    WINEPREFIX: prefix,
    WINEDLLOVERRIDES: 'mscoree,mshtml=',
    WINEDEBUG: '-all',
    LC_ALL: 'C.UTF-8',
    DISPLAY: display,
  }
  // Wine's background processes would hold pipes open, and so hold up whichever command started them.
  const quietly = (...command: string[]) =>
    spawnSync('unshare', ['-n', ...command], { env: { ...process.env, ...env }, stdio: 'ignore', timeout: 300_000 })
  quietly('wineserver', '--persistent=300')
  if (quietly('wine', 'wineboot', '--init').status !== 0) throw new Error(`wineboot failed in ${prefix}`)
  if (withServices) {
    quietly('wine', 'winecfg', '-v', 'win10')
    // The first boot leaves two service managers. Sockets are made by the wineserver, so its loopback is everyone's.
    quietly('wineserver', '--kill')
    quietly('wineserver', '--wait')
    quietly('sh', '-c', 'ip link set lo up && wineserver --persistent=300')
    quietly('wine', 'wineboot')
  }
  // Wine stops its services soon after its last program ends, and starting them again takes seconds.
  const idleShell = spawn('unshare', ['-n', 'wine', 'cmd'], {
    env: { ...process.env, ...env },
    stdio: ['pipe', 'ignore', 'ignore'],
  })

  const wine = (args: string[], options: RunOptions = {}) =>
    attempt('unshare', ['-n', 'wine', ...args], {
      cwd: join(prefix, 'drive_c'),
      ...options,
      env: { JAVA_HOME: undefined, ...env, ...options.env },
    })
  return {
    prefix,
    /** Where `C:\a\b` is on the host. */
    hostPath: (windowsPath: string) => join(prefix, 'drive_c', ...windowsPath.replace(/^C:/i, '').split('\\')),
    /** Runs a Windows program, such as `['msiexec', '/i', msi, '/qn']`. */
    attempt: wine,
    /** Starts one, and gives its exit code when it ends. */
    start(args: string[]) {
      const child = spawn('unshare', ['-n', 'wine', ...args], { env: { ...process.env, ...env }, stdio: 'ignore' })
      return new Promise<number | null>((resolve) => child.on('exit', resolve))
    },
    /** Runs lines of batch exactly as they are written, with no quoting by Wine on the way. */
    batch(lines: string[], options: RunOptions = {}) {
      const directory = tempDirectory({ 'run.bat': ['@echo off', ...lines, ''].join('\r\n') })
      return wine(['cmd', '/c', windowsPath(join(directory, 'run.bat'))], options)
    },
    stop() {
      idleShell.stdin.destroy()
      quietly('wineserver', '--kill')
      quietly('wineserver', '--wait')
      rmSync(prefix, { recursive: true, force: true })
    },
  }
}

/** A path of the host, as Wine sees it. */
export function windowsPath(hostPath: string) {
  return `Z:${hostPath.replaceAll('/', '\\')}`
}

const STAND_IN = String.raw`
#include <stdio.h>
#include <stdlib.h>
#include <wchar.h>
int wmain(int count, wchar_t **words) {
  for (int i = 0; i < count; i++) {
    printf(i ? ",\"" : "[\"");
    for (wchar_t *c = words[i]; *c; c++) printf(*c < 32 || *c > 126 || *c == '"' || *c == '\\' ? "\\u%04x" : "%c", *c);
    printf("\"");
  }
  printf("]\n");
  return getenv("STAND_IN_EXIT") ? atoi(getenv("STAND_IN_EXIT")) : 0;
}
`

/**
 * Builds a stand-in for java.exe or node.exe, and gives its path. It prints its own name and its arguments as a line of
 * JSON, and exits with STAND_IN_EXIT. It needs `MINGW`.
 */
export function buildStandInExe() {
  const directory = tempDirectory({ 'stand-in.c': STAND_IN })
  run(MINGW, ['-municode', '-o', 'stand-in.exe', 'stand-in.c'], { cwd: directory })
  return join(directory, 'stand-in.exe')
}
