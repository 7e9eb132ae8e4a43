import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { existsSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { tempDirectory } from '#support/files.ts'
import { attempt, run } from '#support/tools.ts'
import { eventually } from '#support/wait.ts'
import { type Wine, windowsPath } from '#support/wine.ts'
import { table } from './support.ts'

export const SCREEN = ['Xvfb', 'xdotool']

/** An X display that nobody sees. */
export async function startScreen() {
  const server = spawn('Xvfb', ['-displayfd', '1', '-noreset', '-nolisten', 'tcp', '-screen', '0', '800x600x24'], {
    stdio: ['ignore', 'pipe', 'ignore'],
  })
  return { display: `:${String((await once(server.stdout, 'data'))[0]).trim()}`, stop: () => server.kill() }
}

/** Opens an MSI as a double click does, and gives a hand for its dialogs. */
export function openDialogs(msi: string, wine: Wine, display: string) {
  const options = { env: { DISPLAY: display } }
  const xdotool = (...args: unknown[]) => run('xdotool', args.map(String), options)
  const log = join(tempDirectory(), 'log')
  const ended = wine.start(['msiexec', '/i', windowsPath(msi), '/l*', windowsPath(log)])
  const met = new Set<string>()
  const fresh = () => {
    const found = attempt('xdotool', ['search', '--onlyvisible', '--name', ' Setup$'], options).stdout
    return (found.match(/\d+/g) ?? []).filter((id) => !met.has(id))
  }

  /** Waits for a window that was not there before, and takes it for the dialog of this name. */
  async function next(name: string) {
    const { Width } = table(msi, 'Dialog').find(({ Dialog }) => Dialog === name)
    const controls = table(msi, 'Control').filter(({ Dialog_ }) => Dialog_ === name)
    await eventually(fresh).toHaveLength(1)
    const [id] = fresh()
    met.add(id)
    const scale = Number(/WIDTH=(\d+)/.exec(xdotool('getwindowgeometry', '--shell', id))[1]) / Number(Width)
    return {
      click(control: string) {
        const box = controls.find(({ Control }) => Control === control)
        const [x, y] = [Number(box.X) + box.Width / 2, Number(box.Y) + box.Height / 2].map((at) =>
          Math.round(at * scale),
        )
        xdotool('mousemove', '--window', id, x, y, 'click', 1, 'sleep', 0.3)
      },
      /** Opens the menu of a feature below the first, in that row of the tree, and picks its last item. */
      leaveOutFeature(row: number) {
        const { X, Y } = controls.find(({ Type }) => Type === 'SelectionTree')
        const [x, y] = [Math.round(X * scale) + 55, Math.round(Y * scale) + 9 + row * 16]
        xdotool('mousemove', '--window', id, x, y, 'click', 1, 'sleep', 1)
        xdotool('mousemove', '--window', id, x, y + 55, 'click', 1, 'sleep', 0.5)
      },
      /** With no window manager, Wine takes seconds to close one, and drops the clicks on its parent meanwhile. */
      closed: () => eventually(() => attempt('xdotool', ['getwindowname', id], options).status).not.toBe(0),
      replaceText(text: string) {
        xdotool('key', 'End', 'shift+Home')
        xdotool('type', text)
      },
    }
  }

  return {
    next,
    press: async (dialog: string, control: string) => (await next(dialog)).click(control),
    /** Closes the last page, and gives msiexec's exit code. By key, which the page of progress before it ignores. */
    async close(page: string) {
      await eventually(() => (existsSync(log) ? readFileSync(log, 'latin1') : '')).toMatch(
        new RegExp(`Action start.* ${page}\\.`),
      )
      let status: number | null | undefined
      void ended.then((code) => (status = code))
      await eventually(() => status ?? void xdotool('mousemove', 400, 300, 'key', 'alt+c', 'sleep', 0.3)).toBeDefined()
      return status
    },
  }
}
