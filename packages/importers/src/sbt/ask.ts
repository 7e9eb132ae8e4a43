import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { BuildError, isFile, type StarterHost } from 'lading/plugin'
import { type Launch, runTool, textIfPresent } from '../build-tool/public.ts'
import answerCommand from './answer.scala?raw'
import { SBT } from './keys.ts'

interface Question {
  /** A project's `ref`. Every project by default. */
  readonly project?: string
  /** `<configuration>/<label>`, with `*` for no configuration. */
  readonly key: string
  /** For a task that is costly, and of interest only if the build has a line for the key with this label. */
  readonly ifSet?: string
}

/** A line of the build that sets a key which sbt-native-packager defines. */
export interface SbtLine {
  readonly config: string | null
  readonly task: string | null
  readonly key: string
  /** Whether sbt defines the key too, as it does `name` and `mappings`. */
  readonly isSbts: boolean
  readonly place: string
}

export interface SbtProject {
  readonly ref: string
  readonly id: string
  readonly directory: string
  readonly needs: readonly string[]
  /** The class names of its plugins. */
  readonly plugins: readonly string[]
  /** By question. A key that the project does not define is absent. */
  readonly values: Readonly<Record<string, unknown>>
  readonly lines: readonly SbtLine[]
}

/** Asks in one run of sbt, with no edit to the build: the command is added for that run alone. */
export async function ask(
  launch: Launch,
  job: { readonly questions: readonly Question[]; readonly purpose: string; readonly timestamp?: number },
  host: StarterHost,
): Promise<SbtProject[]> {
  requireSbt1(launch.root)
  const file = (name: string): string => join(host.scratchDirectory, name)
  const rows = job.questions.map(({ project = '*', key, ifSet }) =>
    [project, ...key.split('/'), ...(ifSet ? [ifSet] : [])].join('\t'),
  )
  writeFileSync(file('questions'), `${rows.join('\n')}\n`)
  // A command is one line, in which Scala 2 takes this escape for a line break.
  const definition = answerCommand
    .replace(/^\/\/.*\n/gm, '')
    .trim()
    .replaceAll('\n', '\\u000a')
  writeFileSync(file('commands'), `set ${definition}\nladingAnswer ${host.scratchDirectory}\n`)
  const env = {
    // A running server would keep the command, and would otherwise be asked whether another may start.
    SBT_NATIVE_CLIENT: 'false',
    SBT_OPTS: `${process.env.SBT_OPTS ?? ''} -Dsbt.server.forcestart=true -Dsbt.supershell=false`.trim(),
    ...(job.timestamp !== undefined && { SOURCE_DATE_EPOCH: String(job.timestamp) }),
  }
  const args = [...launch.args, `< ${JSON.stringify(file('commands'))}`]
  await runTool(SBT, { ...launch, args: [] }, { args, purpose: job.purpose, env }, host)
  if (isFile(file('answers.json'))) return JSON.parse(readFileSync(file('answers.json'), 'utf8'))
  throw new BuildError(`${launch.command} ended without an error, but did not answer as sbt does.`, {
    remedy: `Check that it is sbt, and that ${SBT.args.name} holds no command such as exit. ${SBT.command.name} names another program.`,
  })
}

/** sbt 0.13 and sbt 2 have other interfaces, and the command would not compile. */
function requireSbt1(root: string): void {
  const [, version] =
    /^\s*sbt\.version\s*[=:]\s*(\S+)/m.exec(textIfPresent(join(root, 'project/build.properties'))) ?? []
  if (version === undefined || /^1\.(?![0-2]\.)/.test(version)) return
  throw new BuildError(`This build uses sbt ${version}, and Lading reads the builds of sbt 1, from 1.3 on.`, {
    remedy: 'Change sbt.version in project/build.properties, or leave SbtPlugin out and set appJar and dependencyJars.',
  })
}
