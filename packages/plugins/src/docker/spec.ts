import { posix } from 'node:path'
import type { ImageSpec } from '@lading/formats/oci'
import {
  APP_HOME,
  appTimestamp,
  appWorkingDirectory,
  type Computation,
  from,
  homepage,
  keeping,
  launchCommand,
  license,
  maintainer,
  name,
  packageContents,
  packageDescription,
  packageNeeds,
  version,
} from 'lading/plugin'
import { appHome } from './contents.ts'
import { neededVariables } from './defaults.ts'
import {
  dockerCmd,
  dockerEntrypoint,
  dockerEnvVars,
  dockerExposedPorts,
  dockerExposedUdpPorts,
  dockerExposedVolumes,
  dockerGroupLayers,
  dockerLabels,
  dockerUser,
} from './keys.ts'
import { type Account, groupIntoLayers } from './layers.ts'

export const appAccount: Computation<Account> = from({ user: dockerUser }, ({ user }) => {
  const [uid, gid = 0] = user.split(':')
  return { uid: Number(uid), gid: Number(gid) }
})

export const creationTime: Computation<string> = from({ seconds: appTimestamp }, ({ seconds }) =>
  new Date(seconds * 1000).toISOString().replace('.000Z', 'Z'),
)

const standardLabels = from(
  {
    title: name,
    version,
    description: packageDescription,
    authors: maintainer,
    url: homepage,
    licenses: license,
    created: creationTime,
  },
  (values) =>
    Object.fromEntries(
      Object.entries(values).flatMap(([label, value]) =>
        value ? [[`org.opencontainers.image.${label}`, value.replace(/\s+/g, ' ').trim()]] : [],
      ),
    ),
)

const runtimeNeeds = from(
  { needs: packageNeeds, direct: launchCommand, entrypoint: dockerEntrypoint, account: appAccount },
  ({ needs, direct, entrypoint, account }): Pick<ImageSpec, 'defaultEnv' | 'userHome'> => {
    const { homeOption: option, optionsVariable: variable } = needs.find(({ homeOption }) => homeOption) ?? {}
    const isDirect = direct !== null && entrypoint?.[0] === direct[0]
    return {
      defaultEnv: Object.assign({}, ...needs.map((need) => need.defaultEnvironment)),
      ...(option &&
        account.uid !== 0 && { userHome: isDirect ? { option } : variable ? { option, variable } : { option: null } }),
    }
  },
)

export const imageSpec: Computation<ImageSpec> = from(
  {
    contents: packageContents,
    grouping: dockerGroupLayers,
    account: appAccount,
    home: appHome,
    folder: appWorkingDirectory,
    entrypoint: dockerEntrypoint,
    cmd: dockerCmd,
    env: keeping(dockerEnvVars, neededVariables),
    needs: packageNeeds,
    standardLabels,
    runtimeNeeds,
    labels: dockerLabels,
    tcp: dockerExposedPorts,
    udp: dockerExposedUdpPorts,
    volumes: dockerExposedVolumes,
  },
  ({ contents, grouping, account, home, entrypoint, cmd, env, tcp, udp, volumes, ...values }) => {
    const placed = (text: string): string => text.split(APP_HOME).join(home)
    return {
      layers: groupIntoLayers(contents.entries, grouping, account),
      workingDirectory: posix.join(home, values.folder ?? ''),
      home,
      user: `${account.uid}:${account.gid}`,
      entrypoint: entrypoint?.map(placed) ?? null,
      cmd: cmd.map(placed),
      env: Object.fromEntries(Object.entries(env).map(([variable, value]) => [variable, placed(value)])),
      path: values.needs.flatMap((need) => need.path ?? []).map(placed),
      libraries: [...new Set(values.needs.flatMap((need) => need.libraries ?? []))],
      ...values.runtimeNeeds,
      labels: { ...values.standardLabels, ...values.labels },
      ports: [...new Set([...tcp.map((port) => `${port}/tcp`), ...udp.map((port) => `${port}/udp`)])],
      volumes: [...new Set(volumes.map((path) => path.replace(/\/$/, '')))],
    }
  },
)
