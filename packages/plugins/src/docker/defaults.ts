import { legalName, legalTag } from '@lading/formats/oci'
import {
  APP_HOME,
  BuildError,
  type Computation,
  executableScriptName,
  from,
  hostRuntime,
  launchCommand,
  mappings,
  packageName,
  packageNeeds,
  version,
} from 'lading/plugin'
import { dockerBaseImage, dockerRepository, dockerUpdateLatest } from './keys.ts'

/** A bundled runtime needs a C library, and a start script a shell. */
const BASE_WITHOUT_RUNTIME = 'debian:13-slim'

export const defaultBaseImage: Computation<string> = from({ runtime: hostRuntime }, ({ runtime }) => {
  if (runtime === null) return BASE_WITHOUT_RUNTIME
  if (runtime.baseImage !== undefined) return runtime.baseImage
  throw new BuildError(`The app needs ${runtime.name}, and hostRuntime names no image that holds it.`, {
    key: dockerBaseImage,
    remedy: 'Name one with dockerBaseImage.set(...), or give the runtime a baseImage.',
  })
})

/** By its name alone, so that listing the package's files needs no registry. */
export const libcOfBase = from({ base: dockerBaseImage }, ({ base }) => {
  const name = base.replace(/@.*/, '').replace(/^.*\//, '')
  if (/alpine|musl/.test(name)) return 'musl'
  return /^(node|debian|ubuntu|eclipse-temurin):|debian|bookworm|trixie/.test(name) ? 'glibc' : null
})

export const neededVariables: Computation<Record<string, string>> = from(
  { runtime: hostRuntime, needs: packageNeeds },
  ({ runtime, needs }) => Object.assign({}, ...[runtime, ...needs].map((part) => part?.environment)),
)

export const defaultAliases: Computation<string[]> = from(
  { repository: dockerRepository, packageName, version, latest: dockerUpdateLatest },
  (values) => {
    const name = legalName(values.packageName)
    if (name === '') {
      throw new BuildError(`"${values.packageName}" cannot name an image, which needs Latin letters or digits.`, {
        key: packageName,
        remedy: "Add a line such as: packageName.in(Docker).set('my-app')",
      })
    }
    const prefix = values.repository === null ? '' : values.repository.replace(/\/?$/, '/')
    const tags = new Set([legalTag(values.version), ...(values.latest ? ['latest'] : [])])
    return [...tags].map((tag) => `${prefix}${name}:${tag}`)
  },
)

/** With no archetype to say how the app starts, a script of the usual name does. */
export const defaultEntrypoint: Computation<readonly string[] | null> = from(
  { launchCommand, mappings, executableScriptName },
  (values) => {
    const script = `bin/${values.executableScriptName}`
    return values.launchCommand ?? (values.mappings.some(({ to }) => to === script) ? [`${APP_HOME}/${script}`] : null)
  },
)

export const defaultEngine: Computation<string[]> = from({}, (_, ctx) => {
  const engine = ['docker', 'podman'].find((program) => ctx.which(program) !== null)
  if (engine) return [engine]
  throw new BuildError('Neither docker nor podman is on PATH.', {
    remedy: 'Install one, or name another engine in dockerExecCommand. Docker/packageBin and Docker/publish need none.',
  })
})
