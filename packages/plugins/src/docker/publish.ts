import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import {
  baseAsImage,
  DOCKER_HUB,
  formatPlatform,
  type Image,
  type ImagePlatform,
  parseReference,
  pushImage,
  samePlatform,
  withDockerTypes,
  writeImageArchive,
} from '@lading/formats/oci'
import {
  artifactTask,
  BuildError,
  type Computation,
  type Context,
  dynamic,
  from,
  packageName,
  packageTimestamp,
  publishDryRun,
  sequential,
  stage,
  version,
  withoutEpoch,
} from 'lading/plugin'
import { locateBase, registryOptions } from './base.ts'
import { commandChanges, LAYOUT_STAND_IN } from './dockerfile.ts'
import { platforms } from './image.ts'
import {
  dockerAliases,
  dockerBaseImage,
  dockerBuildOptions,
  dockerCompression,
  dockerExecCommand,
  dockerImage,
  dockerInsecureRegistries,
  dockerMediaTypes,
  dockerRepository,
} from './keys.ts'
import { imagePlatform } from './platform.ts'

const names = from({ aliases: dockerAliases }, ({ aliases }) => [...new Set(aliases)])
const delivery = { image: dockerImage, names, insecure: dockerInsecureRegistries }

const archiveInputs = { ...delivery, mtime: packageTimestamp.in(dockerImage) }

function writeArchive(
  values: { image: Image; names: readonly string[]; insecure: readonly string[]; mtime: number },
  file: string,
  ctx: Context,
): Promise<void> {
  const options = { ...registryOptions(values.insecure, ctx), mtime: values.mtime, onProgress: ctx.progress }
  return writeImageArchive(values.image, values.names, file, options)
}

export const packageArchive: Computation<string> = artifactTask({
  format: 'image',
  deps: { ...archiveInputs, name: packageName.in(dockerImage), version: version.in(dockerImage) },
  fileName: ({ name, version }) => `${name}-${withoutEpoch(version)}.tar`,
  write: ({ values, output }, ctx) => writeArchive(values, output, ctx),
})

/** A bare name means Docker's own library, and nobody's app is meant to be sent there. */
const requireRegistry = from({ names }, (values) => {
  const homeless = values.names.find((name) => !name.includes('/') && parseReference(name).registry === DOCKER_HUB)
  if (homeless === undefined) return
  throw new BuildError(`The image ${homeless} names no registry to publish it to.`, {
    key: dockerRepository,
    remedy: "Add a line such as dockerRepository.set('registry.example.org/team'), or give dockerAliases full names.",
  })
})

/** Never skipped: only the registry knows what it holds. */
export const pushToRegistries: Computation<string> = sequential(
  requireRegistry,
  from({ ...delivery, publishDryRun, types: dockerMediaTypes }, async ({ names, insecure, ...values }, ctx) => {
    const image = values.types === 'docker' ? await withDockerTypes(values.image) : values.image
    if (values.publishDryRun) return names.map((name) => `${image.root.digest} -> ${name}`).join('\n')
    await pushImage(image, names, registryOptions(insecure, ctx))
    for (const name of names) ctx.log.info(`Published ${name}`)
    return `${names[0]}@${image.root.digest}`
  }),
)

/** An engine runs one platform: this machine's if it is among them. */
const localPlatform = from({ platforms }, ({ platforms }) => {
  const { architecture } = imagePlatform(`linux/${process.arch}`)
  return (platforms.find((platform) => platform.architecture === architecture) ?? platforms[0]) as ImagePlatform
})

const loadArguments = from({ ...archiveInputs, platform: localPlatform }, async (values, ctx) => {
  const only = values.image.platforms.filter(({ platform }) => samePlatform(platform, values.platform))
  const file = join(ctx.scratchDirectory, 'image.tar')
  await writeArchive({ ...values, image: { root: only[0]?.manifest ?? values.image.root, platforms: only } }, file, ctx)
  return ['load', '--input', file]
})

function runEngine(
  [program = '', ...leading]: readonly string[],
  args: string[],
  ctx: Context,
): ReturnType<Context['exec']> {
  const whenMissing = 'Install it, or correct dockerExecCommand.'
  return ctx.exec(program, [...leading, ...args], { echo: args[0] === 'build' && args[1] !== '--help', whenMissing })
}

/** Only BuildKit can be pointed to a layout. Any other engine is given the base as an image, named by its digest. */
const baseArguments = from(
  { stage, engine: dockerExecCommand, base: dockerBaseImage, platform: localPlatform },
  async ({ stage, engine, platform, ...values }, ctx) => {
    const base = locateBase(values.base)
    if (base?.kind !== 'layout') return []
    const { stdout: help } = await runEngine(engine, ['build', '--help'], ctx)
    if (help.includes('--build-context') && !/podman|buildah|Containerfile/i.test(help)) {
      return [`--build-context=${LAYOUT_STAND_IN}=oci-layout://${[base.directory, base.tag].filter(Boolean).join(':')}`]
    }
    const image = await baseAsImage(base, platform, registryOptions([], ctx))
    const name = `${LAYOUT_STAND_IN}:${image.root.digest.slice(-12)}`
    const [archive, dockerfile] = [join(ctx.scratchDirectory, 'base.tar'), join(ctx.scratchDirectory, 'Dockerfile')]
    await writeArchive({ image, names: [name], insecure: [], mtime: 0 }, archive, ctx)
    await runEngine(engine, ['load', '--input', archive], ctx)
    writeFileSync(dockerfile, readFileSync(join(stage, 'Dockerfile'), 'utf8').replaceAll(LAYOUT_STAND_IN, name))
    return [`--file=${dockerfile}`]
  },
)

const buildArguments = from(
  { stage, names, baseArguments, platform: localPlatform, options: dockerBuildOptions },
  (values) => [
    'build',
    `--platform=${formatPlatform(values.platform)}`,
    ...values.baseArguments,
    ...values.names.map((name) => `--tag=${name}`),
    ...values.options,
    values.stage,
  ],
)

const engineArguments = dynamic(
  // The engine is looked for before any work.
  { engine: dockerExecCommand, changes: commandChanges, options: dockerBuildOptions },
  ({ changes, options }) => (changes.length + options.length > 0 ? buildArguments : loadArguments),
  { branches: [buildArguments, loadArguments] },
)

export const giveToEngine: Computation<string> = from(
  { engine: dockerExecCommand, args: engineArguments, names, codec: dockerCompression.in(dockerImage) },
  async ({ engine, args, names: [name = ''], codec }, ctx) => {
    await runEngine(engine, args, ctx).catch((error: unknown) => {
      if (codec === 'zstd' && args[0] === 'load' && !ctx.signal.aborted) {
        ctx.log.warn("Layers in zstd need Docker 23. For an older engine, set dockerCompression to 'gzip'.")
      }
      throw error
    })
    return name
  },
)
