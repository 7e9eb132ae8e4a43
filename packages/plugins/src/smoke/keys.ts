import { settingKey, taskKey } from 'lading/plugin'
import * as z from 'zod/mini'

export interface SmokeCheck {
  /** For a server: it must answer here with a status below 400, and then end on SIGTERM. */
  readonly url?: string
  readonly args?: readonly string[]
  /** What the app must print. With `url`, the answer may hold it instead. */
  readonly output?: RegExp | string
  /** Added to the few variables that the app gets. */
  readonly env?: Readonly<Record<string, string>>
  /** Seconds that it has to answer or finish, and again to end on SIGTERM. 60 by default. */
  readonly timeout?: number
}

const isWebAddress = (text: string): boolean => /^https?:\/\//.test(text) && URL.canParse(text)

export const smokeCheck = settingKey<SmokeCheck | null>(
  'smokeCheck',
  'What `smokeTest` expects: `{ url }` of a server, or `{ args, output }` of a command; also `env`, and `timeout` in seconds.',
  z.nullable(
    z.partial(
      z.strictObject({
        url: z.string().check(z.refine(isWebAddress, 'expected an address such as http://127.0.0.1:8080/health')),
        args: z.array(z.string()),
        output: z.union([z.instanceof(RegExp), z.string()], 'expected text or a regular expression'),
        env: z.record(z.string(), z.string()),
        timeout: z.number().check(z.gt(0), z.lte(86_400, 'expected seconds, at most a day')),
      }),
    ),
  ),
)

export const smokeTest = taskKey(
  'smokeTest',
  'Unpacks the zip outside the project, starts the app from it, and judges it by `smokeCheck`.',
)
