import { join } from 'node:path'
import {
  DOCKER_HUB,
  formatPlatform,
  type Image,
  type ImagePlatform,
  parseReference,
  pushImage,
  samePlatform,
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
  dockerExecCommand,
  dockerImage,
  dockerInsecureRegistries,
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
  from({ ...delivery, publishDryRun }, async ({ image, names, insecure, publishDryRun }, ctx) => {
    if (publishDryRun) return names.map((name) => `${image.root.digest} -> ${name}`).join('\n')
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

const buildArguments = from({ stage, names, base: dockerBaseImage, platform: localPlatform }, (values) => {
  const base = locateBase(values.base)
  const layout = base?.kind === 'layout' ? [base.directory, base.tag].filter(Boolean).join(':') : undefined
  return [
    'build',
    `--platform=${formatPlatform(values.platform)}`,
    ...(layout ? [`--build-context=${LAYOUT_STAND_IN}=oci-layout://${layout}`] : []),
    ...values.names.map((name) => `--tag=${name}`),
    values.stage,
  ]
})

const engineArguments = dynamic(
  // The engine is looked for before any work.
  { engine: dockerExecCommand, changes: commandChanges },
  ({ changes }) => (changes.length > 0 ? buildArguments : loadArguments),
  { branches: [buildArguments, loadArguments] },
)

export const giveToEngine: Computation<string> = from(
  { engine: dockerExecCommand, args: engineArguments, names },
  async ({ engine: [program = '', ...leading], args, names: [name = ''] }, ctx) => {
    const whenMissing = 'Install it, or correct dockerExecCommand.'
    await ctx.exec(program, [...leading, ...args], { echo: args[0] === 'build', whenMissing })
    return name
  },
)
