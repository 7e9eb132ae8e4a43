import { type BaseFacts, dockerfileCommands, dockerfileContext, guessesHome, inspectBase } from '@lading/formats/oci'
import {
  BuildError,
  type Computation,
  from,
  isRedefined,
  memoryFile,
  packagingTask,
  stagingDirectory,
  syncDirectory,
  withParents,
} from 'lading/plugin'
import { locateBase, registryOptions } from './base.ts'
import {
  dockerBaseImage,
  dockerBuildOptions,
  dockerCommands,
  dockerEnvVars,
  dockerImageSpec,
  dockerInsecureRegistries,
  dockerLabels,
  dockerPlatforms,
  dockerStageReadsBase,
  LAYOUT_PREFIX,
} from './keys.ts'
import { imagePlatform } from './platform.ts'

/** FROM cannot name a directory, so `--build-context` must supply this name. No registry can have it. */
export const LAYOUT_STAND_IN = 'layout.invalid/base'

/** Kept out of `dockerCommands`, where users count on FROM being first. */
const LAYOUT_NOTE = `# Build with --build-context ${LAYOUT_STAND_IN}=oci-layout://<the directory of dockerBaseImage>\n`

const MOST_CHANGES_SHOWN = 5

/** Null for a base that is not read. Unless the build asks, that is also one that cannot be: it may be made later. */
const baseFacts: Computation<BaseFacts | null> = from(
  {
    reads: dockerStageReadsBase,
    isAsked: isRedefined(dockerStageReadsBase),
    spec: dockerImageSpec,
    base: dockerBaseImage,
    platforms: dockerPlatforms,
    insecure: dockerInsecureRegistries,
  },
  async ({ reads, isAsked, spec, base, platforms: [platform = ''], insecure }, ctx) => {
    if (!reads) return null
    try {
      return await inspectBase(spec, locateBase(base), imagePlatform(platform), registryOptions(insecure, ctx))
    } catch (error) {
      if (isAsked || !(error instanceof BuildError)) throw error
      return null
    }
  },
)

const baseName = from({ base: dockerBaseImage }, ({ base }) =>
  base.startsWith(LAYOUT_PREFIX) ? LAYOUT_STAND_IN : base,
)

export const generatedCommands: Computation<string[]> = from(
  { spec: dockerImageSpec, baseName, baseFacts },
  ({ spec, baseName, baseFacts }) => dockerfileCommands(spec, baseName, baseFacts),
)

const makesAccount = from({ commands: dockerCommands }, ({ commands }) =>
  commands.some((line) => /^\s*RUN\b.*(\buseradd\b|\badduser\b|>\s*\/etc\/passwd)/is.test(line)),
)

/** An account that a RUN step makes has a home of its own, so the one that was generated must not override that. */
const finalCommands = from(
  { commands: dockerCommands, generated: generatedCommands, spec: dockerImageSpec, baseName, baseFacts, makesAccount },
  ({ commands, generated, spec, baseName, baseFacts, makesAccount }) => {
    if (!makesAccount) return commands
    const homeless = dockerfileCommands({ ...spec, userHome: undefined }, baseName, baseFacts)
    const subject = (line: string): string | undefined => /^(ENV \w+=|ENTRYPOINT )/.exec(line)?.[0]
    return commands.flatMap((line) =>
      generated.includes(line) && !homeless.includes(line)
        ? homeless.filter((other) => subject(other) === subject(line))
        : line,
    )
  },
)

/** How `dockerCommands` differs from what the other keys give, as lines for the user. */
export const commandChanges: Computation<string[]> = from(
  { wanted: dockerCommands, generated: generatedCommands },
  ({ wanted, generated }) => {
    if (JSON.stringify(wanted) === JSON.stringify(generated)) return []
    const changes = [
      ...wanted.filter((line) => !generated.includes(line)).map((line) => `adds ${line}`),
      ...generated.filter((line) => !wanted.includes(line)).map((line) => `drops ${line}`),
    ]
    return changes.length > 0 ? changes : ['reorders or repeats instructions']
  },
)

export const refuseChangedCommands: Computation<void> = from(
  { changes: commandChanges, options: dockerBuildOptions },
  ({ changes, options }, ctx) => {
    if (options.length > 0) {
      ctx.log.warn(
        `No engine builds this image, so dockerBuildOptions has no effect: ${options.join(' ')}. Only Docker/publishLocal uses it.`,
      )
    }
    if (changes.length === 0) return
    const shown = changes.slice(0, MOST_CHANGES_SHOWN).map((change) => `\n  ${change}`)
    throw new BuildError(`Only a container engine can build this image, since dockerCommands${shown.join('')}`, {
      key: dockerCommands,
      remedy:
        'Run Docker/publishLocal, or docker build on the output of Docker/stage. To do without an engine, move RUN steps into dockerBaseImage, and use keys such as dockerEnvVars for the rest.',
    })
  },
)

/** Every default base has these. */
const COMMON_LIBRARY = /^lib(c|z|gcc_s|stdc\+\+)\.so/

/** The stage is written without looking at the base, so only a default one is known to fall short. */
const warnOfLibraries = from(
  { spec: dockerImageSpec, hasOwnBase: isRedefined(dockerBaseImage), changes: commandChanges },
  ({ spec: { libraries = [] }, hasOwnBase, changes }, ctx): void => {
    const special = libraries.filter((name) => !COMMON_LIBRARY.test(name))
    if (special.length === 0 || hasOwnBase || changes.length > 0) return
    ctx.log.warn(
      `The app may load ${special.join(', ')}, and the Dockerfile installs no libraries. Set a dockerBaseImage that has them, or add a RUN step to dockerCommands.`,
    )
  },
)

/** Every default base has these, and no other place that an app would take for a volume. */
const COMMON_DIRECTORY =
  /^(etc|home|media|mnt|opt|root|run|srv|usr\/local|var(\/(cache|lib|local|log|opt|run|spool))?)$/

const warnOfGuesses = from(
  {
    spec: dockerImageSpec,
    hasOwnBase: isRedefined(dockerBaseImage),
    isDecided: isRedefined(dockerStageReadsBase),
    baseFacts,
    makesAccount,
  },
  ({ spec, hasOwnBase, isDecided, baseFacts, makesAccount }, ctx): void => {
    if (baseFacts !== null || isDecided) return
    const volumes = spec.layers
      .flatMap(({ entries }) => entries.filter((entry) => entry.type === 'directory' && entry.implied))
      .filter(({ path }) => (hasOwnBase ? !`/${path}`.startsWith(`${spec.home}/`) : COMMON_DIRECTORY.test(path)))
    const guesses = [
      ...volumes.map(({ path }) => `lets anyone write to /${path}, even if the base has that directory`),
      ...(spec.userHome && !guessesHome(spec) && !makesAccount ? [`gives the user ${spec.user} no home`] : []),
    ]
    if (guesses.length === 0) return
    ctx.log.warn(
      `The base image was not read, so the Dockerfile ${guesses.join(', and ')}. Add dockerStageReadsBase.set(true), or set it to false to accept that.`,
    )
  },
)

export const stageContext: Computation<string> = packagingTask(
  { spec: dockerImageSpec, commands: finalCommands, baseFacts, stagingDirectory, warnOfLibraries, warnOfGuesses },
  (values) => values.stagingDirectory,
  async ({ values: { spec, commands, baseFacts }, output, options }) => {
    const problems = [...lineBreaksIn(dockerEnvVars, spec.env), ...lineBreaksIn(dockerLabels, spec.labels)]
    if (problems.length > 0) throw new BuildError(problems)
    const note = commands.includes(`FROM ${LAYOUT_STAND_IN}`) ? LAYOUT_NOTE : ''
    const dockerfile = memoryFile('Dockerfile', `${note}${commands.join('\n')}\n`)
    await syncDirectory(withParents([dockerfile, ...dockerfileContext(spec, baseFacts)]), output, options)
  },
)

function lineBreaksIn(key: typeof dockerLabels, record: Readonly<Record<string, string>>): BuildError['problems'] {
  return Object.keys(record)
    .filter((name) => /[\r\n]/.test(record[name] ?? ''))
    .map((name) => ({
      message: `${name} in ${key.name} has a line break, which a Dockerfile cannot carry.`,
      key,
      remedy: 'Make it one line, or use Docker/packageBin or Docker/publish, which can.',
    }))
}
