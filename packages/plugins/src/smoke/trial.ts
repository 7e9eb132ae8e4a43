import { mkdirSync, realpathSync } from 'node:fs'
import { basename, delimiter, dirname, isAbsolute, join } from 'node:path'
import { stripVTControlCharacters } from 'node:util'
import {
  type Artifact,
  BuildError,
  type Context,
  executableScriptName,
  isWithin,
  parsePlatform,
  type Runtime,
  type StartFailure,
} from 'lading/plugin'
import { type SmokeCheck, smokeCheck } from './keys.ts'
import { type Answer, probe } from './probe.ts'
import { RunningApp } from './running-app.ts'
import { unpack } from './unpack.ts'

interface Trial {
  readonly artifact: Artifact
  readonly check: SmokeCheck | null
  readonly script: string
  readonly runtime: Runtime | null
  readonly failures: readonly StartFailure[]
}

/** What went wrong, and the remedy unless the app's output suggests a better one. */
interface Fault {
  readonly message: string
  readonly remedy: string
}

const DEFAULT_TIMEOUT = 60
/** With no check, an app that still runs after this many seconds has started. */
const SURVIVAL = 5
const RETRY_MS = 200
const SEE_OUTPUT = 'Correct what the app reports. Arguments and variables that it needs go in smokeCheck.'

export async function runTrial(trial: Trial, ctx: Context): Promise<void> {
  const { artifact, check } = trial
  requireOwnSystem(artifact)
  requireOwnProcessor(artifact)
  const scratch = realpathSync(ctx.scratchDirectory)
  if (isWithin(scratch, ctx.baseDirectory)) {
    throw new BuildError(
      "The temporary directory is inside the project, where the app could find the project's files.",
      {
        remedy: 'Point TMPDIR at a directory outside it.',
      },
    )
  }
  const [unpacked, home] = [join(scratch, 'unpacked'), join(scratch, 'home')]
  mkdirSync(home)
  const script = findScript(await unpack(artifact.path, unpacked, ctx.signal), trial)
  if (check?.url && (await probe(check.url, 1000, ctx.signal))) {
    throw new BuildError(`Something answers at ${check.url} before the app has started.`, {
      key: smokeCheck,
      remedy: "Stop it, or give the app another port with smokeCheck's env or args.",
    })
  }

  const app = new RunningApp(join(unpacked, script), check?.args ?? [], home, environmentOf(trial, home, ctx), ctx)
  ctx.defer(app.kill)
  const verdict = await (check?.url ? judgeServer(app, check.url, check, ctx) : judgeCommand(app, check))
  ctx.signal.throwIfAborted()
  const name = `${basename(script)} from ${basename(artifact.path)}`
  if (typeof verdict === 'string') return ctx.log.info(`${name} ${verdict}.`)
  const output = stripVTControlCharacters(app.output).replaceAll(`${unpacked}/`, '')
  const known = trial.failures.flatMap(({ pattern, remedy }) => {
    const match = pattern.exec(output)
    return match ? [remedy(match)] : []
  })
  throw new BuildError(`${name} ${verdict.message}.`, {
    output: output || undefined,
    remedy: known[0] ?? verdict.remedy,
  })
}

function requireOwnSystem({ path, format, platform: { system } }: Artifact): void {
  if (system === null) return
  if (format !== 'zip') {
    throw new BuildError(`smokeTest runs the zip, and ${basename(path)} is another kind of package.`, {
      remedy: 'Run "lading smokeTest".',
    })
  }
  if (system === parsePlatform(`${process.platform}-all`).system) return
  throw new BuildError(`The package is for ${system}, and cannot be started on this machine.`, {
    remedy: `Run smokeTest on ${system}.`,
  })
}

function requireOwnProcessor({ platform: { processor } }: Artifact): void {
  const own = parsePlatform(process.arch === 'ppc64' ? 'ppc64le' : process.arch).processor
  if (processor === null || processor === own) return
  throw new BuildError(`The package is for ${processor}, and cannot be started on this ${own} machine.`, {
    remedy: `Run smokeTest on a machine with that processor.`,
  })
}

function findScript(files: readonly string[], { script, artifact }: Trial): string {
  const wanted = `/bin/${script}${process.platform === 'win32' ? '.bat' : ''}`
  const [found] = files.filter((path) => `/${path}`.endsWith(wanted)).sort((a, b) => a.length - b.length)
  if (found !== undefined && !found.includes('node_modules/')) return found
  const others = files.flatMap((path) => /^(?:[^/]+\/)?bin\/([^/]+(?<!\.bat))$/.exec(path)?.[1] ?? [])
  throw new BuildError(`${basename(artifact.path)} has no ${wanted.slice(1)} to start.`, {
    key: executableScriptName,
    remedy: `Choose the app's main class or entry point${others.length > 0 ? `, or set executableScriptName to one of: ${others.join(', ')}` : ''}.`,
  })
}

/** About what a service gets. The runtime is found as on this machine, and nothing of the project is. */
function environmentOf({ check, runtime }: Trial, home: string, ctx: Context): NodeJS.ProcessEnv {
  const outside = (process.env.PATH ?? '')
    .split(delimiter)
    .filter((folder) => isAbsolute(folder) && !isWithin(folder, ctx.baseDirectory) && basename(folder) !== '.bin')
  // The Node that came inside Lading is not this machine's, and would hide that it has none.
  const runningNode = process.env.LADING_OWN_NODE === process.execPath ? [] : [dirname(process.execPath)]
  // A desktop app cannot start without the last two.
  const ofSystem = ['SystemRoot', 'ComSpec', 'PATHEXT', 'DISPLAY', 'XAUTHORITY']
  const inherited = [...ofSystem, ...(runtime ? [`${runtime.name.toUpperCase()}_HOME`] : [])]
  return {
    ...Object.fromEntries(inherited.map((name) => [name, process.env[name]])),
    ...Object.fromEntries(['HOME', 'USERPROFILE', 'TMPDIR', 'TEMP'].map((name) => [name, home])),
    PATH: [...new Set([...outside, ...runningNode])].join(delimiter),
    LANG: 'C.UTF-8',
    ...check?.env,
  }
}

async function judgeCommand(app: RunningApp, check: SmokeCheck | null): Promise<string | Fault> {
  const expectsEnd = check?.args !== undefined || check?.output !== undefined
  const seconds = check?.timeout ?? (expectsEnd ? DEFAULT_TIMEOUT : SURVIVAL)
  if (!(await app.endsWithin(seconds * 1000))) {
    if (!expectsEnd) return `still ran after ${seconds} s`
    return {
      message: `did not finish in ${seconds} s`,
      remedy: 'For a server, give smokeCheck a url. Or raise its timeout.',
    }
  }
  if (app.ending !== 0) {
    const remedy = check
      ? SEE_OUTPUT
      : "If it needs arguments, add a line such as smokeCheck.set({ args: ['--version'] })."
    return { message: describeEnding(app), remedy }
  }
  return mismatch(check?.output, [app.output]) ?? 'exited with code 0'
}

async function judgeServer(app: RunningApp, url: string, check: SmokeCheck, ctx: Context): Promise<string | Fault> {
  const seconds = check.timeout ?? DEFAULT_TIMEOUT
  const deadline = performance.now() + seconds * 1000
  let answer: Answer | null = null
  // A server that is still starting may answer with an error.
  while (answer === null || answer.status >= 400) {
    if (await app.endsWithin(RETRY_MS))
      return { message: `${describeEnding(app)} before ${url} answered`, remedy: SEE_OUTPUT }
    const left = deadline - performance.now()
    if (left <= 0) {
      return answer
        ? { message: `answered ${url} with status ${answer.status}`, remedy: 'Give smokeCheck a url that succeeds.' }
        : {
            message: `did not answer ${url} in ${seconds} s`,
            remedy: "Check the port in smokeCheck's url, or raise its timeout.",
          }
    }
    answer = (await probe(url, left, ctx.signal)) ?? answer
  }
  if (await app.endsWithin(RETRY_MS)) {
    return {
      message: `${describeEnding(app)} without being asked to`,
      remedy: 'A service must stay in the foreground: its start script should exec the server.',
    }
  }
  app.terminate()
  if (!(await app.endsWithin(seconds * 1000))) {
    return {
      message: `did not end within ${seconds} s of SIGTERM`,
      remedy: 'Have its handler for that signal end the process.',
    }
  }
  if (await probe(url, 1000, ctx.signal)) {
    return {
      message: `ended on SIGTERM, but left a process that still answers ${url}`,
      remedy: 'Have it pass the signal on to its children, or exec the server.',
    }
  }
  return (
    mismatch(check.output, [answer.body, app.output]) ??
    `answered ${url} with status ${answer.status}, and ended on SIGTERM`
  )
}

function describeEnding({ ending }: RunningApp): string {
  if (typeof ending === 'number') return `exited with code ${ending}`
  return ending?.startsWith('SIG') ? `was ended by ${ending}` : `could not be started (${ending})`
}

function mismatch(expected: SmokeCheck['output'], texts: readonly string[]): Fault | undefined {
  if (expected === undefined) return undefined
  const matches = (text: string): boolean =>
    typeof expected === 'string' ? text.includes(expected) : text.search(expected) >= 0
  if (texts.map(stripVTControlCharacters).some(matches)) return undefined
  const shown = typeof expected === 'string' ? JSON.stringify(expected) : expected
  return { message: `gave nothing that matches ${shown}`, remedy: "Correct the app, or smokeCheck's output." }
}
