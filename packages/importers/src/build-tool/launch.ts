import { createHash } from 'node:crypto'
import { basename, isAbsolute, join, resolve } from 'node:path'
import { stripVTControlCharacters } from 'node:util'
import { BuildError, type Context, type ExecOptions, isFile } from 'lading/plugin'
import type { BuildTool, Launch, Survey } from './tool.ts'

export interface LaunchChoices {
  readonly baseDirectory: string
  readonly command: string | null
  readonly args: readonly string[]
}

export function launchOf(tool: BuildTool, survey: Survey, choices: LaunchChoices): Launch {
  const command = commandOf(tool, survey.root, choices)
  const variables = [...new Set(['JAVA_HOME', ...survey.variables])].sort().map((name) => [name, process.env[name]])
  return {
    root: survey.root,
    command,
    args: choices.args,
    buildFiles: [...new Set([...survey.buildFiles, ...(isAbsolute(command) ? [command] : [])])],
    environment: createHash('sha256').update(JSON.stringify(variables)).digest('hex'),
  }
}

function commandOf(tool: BuildTool, root: string, { baseDirectory, command }: LaunchChoices): string {
  if (command !== null) return basename(command) === command ? command : resolve(baseDirectory, command)
  const wrapper = process.platform === 'win32' ? tool.wrapper.windows : tool.wrapper.posix
  return [root, baseDirectory].map((directory) => join(directory, wrapper)).find(isFile) ?? tool.program
}

/** Runs the tool in the build's root. A failure shows what the tool printed, and `remedy`. */
export async function runTool(
  tool: BuildTool,
  { command, root, args }: Launch,
  job: { readonly args: readonly string[]; readonly purpose: string; readonly remedy?: string } & Pick<
    ExecOptions,
    'env'
  >,
  ctx: Pick<Context, 'exec'>,
): Promise<void> {
  const whenMissing = isFile(command)
    ? 'The file is there, so its first line names no interpreter. Save it with LF line endings.'
    : `Install ${tool.name}, add its wrapper ${tool.wrapper.posix} to the project, or set ${tool.command.name}.`
  const result = await ctx.exec(command, [...job.args, ...args], {
    cwd: root,
    env: job.env,
    allowFailure: true,
    whenMissing,
  })
  if (result.exitCode === 0) return
  throw new BuildError(
    `${tool.name} could not ${job.purpose}: ${basename(command)} exited with code ${result.exitCode}.`,
    {
      output: stripVTControlCharacters(result.stdout + result.stderr).trim(),
      remedy: job.remedy ?? `Fix what ${tool.name} reports. Options that it needs go in ${tool.args.name}.`,
    },
  )
}
