import { existsSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { baseDirectory, type Context, from, isReplaced, type Setting, settingKey, taskKey } from '@lading/engine'
import type { Entry } from '@lading/formats'
import * as z from 'zod/mini'
import { FIXED_TIME, packageTimestamp, timestamp } from '../base/keys.ts'
import { service } from '../service/model.ts'
import type { ValidationProblem } from './keys.ts'
import { validator } from './validation.ts'

// A web server tells browsers whether a file has changed by its time and size, so the time has to move with each release.

export const useCommitTime = settingKey<boolean>(
  'useCommitTime',
  "Gives the app's own files the time of the git commit, unless SOURCE_DATE_EPOCH or `packageTimestamp` is set. Default: false; true in edition 2.",
  z.boolean(),
)

export const appTimestamp = taskKey<number>(
  'appTimestamp',
  "The time of the app's own files and an image's creation date, in seconds since 1970. Default: the commit's under `useCommitTime`, else `packageTimestamp`.",
  timestamp,
)

export const appIsServer = settingKey<boolean>(
  'appIsServer',
  'Whether the app answers requests, as a service does.',
  z.boolean(),
  { hidden: true },
)

/** Zips and cabinets have no earlier year. */
const EARLIEST_TIME = Date.UTC(1980, 0, 2) / 1000

const commitTime = taskKey<number | null>('commitTime', "The time of git's HEAD, or null.", z.nullable(timestamp), {
  hidden: true,
})

const isTimeGiven = from(
  { time: packageTimestamp, isSet: isReplaced(packageTimestamp), isAppTimeSet: isReplaced(appTimestamp) },
  ({ time, isSet, isAppTimeSet }) =>
    time !== FIXED_TIME || isSet || isAppTimeSet || Boolean(process.env.SOURCE_DATE_EPOCH),
)

export const fileTimeSettings: readonly Setting[] = [
  useCommitTime.set(false),
  appIsServer.set(from({ service }, (values) => values.service !== null)),
  commitTime.set(
    from({ baseDirectory, useCommitTime }, (values, ctx) =>
      values.useCommitTime && !process.env.SOURCE_DATE_EPOCH ? readCommitTime(values.baseDirectory, ctx) : null,
    ),
  ),
  appTimestamp.set(
    from({ time: packageTimestamp, isSet: isReplaced(packageTimestamp), commitTime }, ({ time, isSet, commitTime }) =>
      isSet || time !== FIXED_TIME ? time : (commitTime ?? time),
    ),
  ),
]

/** HEAD's, rather than that of the project's last change, which a shallow clone would not know. */
async function readCommitTime(directory: string, ctx: Context): Promise<number | null> {
  if (!isInRepository(directory)) return null
  const unknown = (reason: string): null => {
    ctx.log.warn(
      `The time of the commit is not known, so files keep the fixed time: ${reason} Put that right, or set SOURCE_DATE_EPOCH.`,
    )
    return null
  }
  if (ctx.which('git') === null) return unknown('git is not on PATH.')
  const git = (...args: string[]) => ctx.exec('git', args, { cwd: directory, allowFailure: true })
  const [head, tracked] = await Promise.all([
    git('rev-list', '--max-count=1', '--timestamp', '--ignore-missing', 'HEAD', '--'),
    git('ls-tree', '--name-only', 'HEAD'),
  ])
  if (head.exitCode !== 0) return unknown(`git says "${head.stderr.trim().split('\n')[0]}".`)
  // The commits of a repository that holds nothing of the project say nothing of it.
  return tracked.stdout === '' ? null : Math.max(Number.parseInt(head.stdout, 10), EARLIEST_TIME)
}

function isInRepository(directory: string): boolean {
  return existsSync(join(directory, '.git')) || (dirname(directory) !== directory && isInRepository(dirname(directory)))
}

/** Dependencies, runtimes and directories keep the package's time, so that their layers and caches hold. */
function isAppsOwn({ type, layer }: Entry): boolean {
  return type !== 'directory' && layer !== 'dependencies' && layer !== 'runtime'
}

export function withAppTime(entries: readonly Entry[], mtime: number): Entry[] {
  return entries.map((entry) => (isAppsOwn(entry) ? { ...entry, mtime } : entry))
}

export const warnOfFixedTime = validator(
  { appIsServer, appTimestamp, isTimeGiven, useCommitTime },
  (values): ValidationProblem[] => {
    if (!values.appIsServer || values.isTimeGiven || values.appTimestamp !== FIXED_TIME) return []
    const message =
      "This server's files have the time 2010-01-01 in every release, so browsers may keep the old copy of one that has changed."
    const first = values.useCommitTime ? 'Build it from a git commit' : 'Add useCommitTime.set(true), as edition 2 does'
    return [{ severity: 'warning', message, remedy: `${first}, or set SOURCE_DATE_EPOCH to the time of the release.` }]
  },
)
