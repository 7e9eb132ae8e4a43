import type { StarterValue } from 'lading/plugin'
import type { Migration } from './migration.ts'

const PLAIN = (
  'dockerBaseImage dockerExposedPorts dockerExposedUdpPorts dockerExposedVolumes dockerUpdateLatest dockerLabels ' +
  'dockerEnvVars dockerEntrypoint dockerCmd dockerExecCommand'
).split(' ')
const OTHERS = (
  'packageName defaultLinuxInstallLocation maintainer daemonUser daemonUserUid daemonGroup daemonGroupGid ' +
  'dockerRepository dockerUsername dockerBuildxPlatforms dockerBuildOptions'
).split(' ')

export const IMAGE_QUESTIONS = [...PLAIN, ...OTHERS].map((key) => `docker/${key}`)

/** `needsScript` is for an app that the start script gives more than `javaOptions` does. */
export function carryImage(migration: Migration, defaultName: string, needsScript: boolean): void {
  const read = <T extends StarterValue>(key: string): T | undefined => migration.read<T>('docker', key)
  for (const key of PLAIN) {
    const value = read(key)
    const isWanted = migration.isSet(key) || (key === 'dockerEntrypoint' && needsScript)
    if (isWanted && value !== undefined) migration.write(key, 'set', [value])
  }
  const repository = [read('dockerRepository'), read('dockerUsername')].filter(Boolean).join('/')
  if (repository) migration.write('dockerRepository', 'set', [repository])
  for (const [key, usual] of [
    ['packageName', defaultName],
    ['defaultLinuxInstallLocation', '/opt/docker'],
    ['maintainer', migration.project.values['debian/maintainer']],
  ] as const) {
    const value = read<string>(key)
    if (value && value !== usual) migration.write(key, 'set', [value], 'Docker')
  }
  const platforms = read<string[]>('dockerBuildxPlatforms') ?? []
  if (platforms.length > 0) migration.write('dockerPlatforms', 'set', [platforms])
  const options = (read<string[]>('dockerBuildOptions') ?? []).filter(
    (option, index, all) => !['-t', '--force-rm'].includes(option) && all[index - 1] !== '-t',
  )
  if (options.length > 0) migration.write('dockerBuildOptions', 'append', options)

  const [user, uid, gid] = [read('daemonUser'), read('daemonUserUid'), read('daemonGroupGid')]
  // The uid wins over the name, even over root.
  const account = uid ? `${uid}:${gid ?? 0}` : user === 'root' && '0:0'
  read('daemonGroup')
  if (account && account !== '1001:0') migration.write('dockerUser', 'set', [account])
  if (uid === null && user !== 'root') {
    migration.note(
      'Docker / daemonUser',
      `An image runs as a number, and not as ${user}. Set dockerUser to its uid:gid.`,
    )
  }
}
