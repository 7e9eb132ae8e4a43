import { join, posix } from 'node:path'
import { isDeepStrictEqual } from 'node:util'
import { isDirectory, isFile, isWithin, type StarterValue, walk } from 'lading/plugin'
import { hasPlugin } from './driver.ts'
import { labelOf, type Migration } from './migration.ts'

type Pair = readonly [source: string, destination: string]
type FileData = readonly [user: string, group: string, mode: string, config: string, docs: boolean]
type LinuxMapping = readonly [pairs: readonly Pair[], data: FileData, zipped: boolean]

export const FILE_TASKS = [
  'universal/mappings',
  'debian/linuxPackageMappings',
  'debian/linuxPackageSymlinks',
  'rpm/linuxPackageMappings',
  'rpm/linuxPackageSymlinks',
  'docker/dockerPackageMappings',
]
export const FILE_QUESTIONS = ['*/target', 'compile/unmanagedResourceDirectories', 'compile/unmanagedBase']

/** What both tools put into a package by themselves. */
const GENERATED = /^(lib\/[^/]+\.jar|bin\/[^/]+|conf\/application\.ini|share\/doc\/api\/.*|jre\/.*)$/

/** Where sbt-native-packager writes its start scripts and ini. The build's own tasks write elsewhere. */
const PACKAGERS_OWN = /\/((scripts|tmp)\/bin\/[^/]+|tmp\/conf\/application\.ini)$/

const isGenerated = (source: string, to: string): boolean =>
  GENERATED.test(to) && (!/^(bin|conf)\//.test(to) || PACKAGERS_OWN.test(source.replaceAll('\\', '/')))
const call = (name: string, ...args: StarterValue[]): StarterValue => ({ '()': [name, ...args] })
const someOf = (paths: readonly string[]): string =>
  paths.slice(0, 3).join(', ') + (paths.length > 3 ? ` and ${paths.length - 3} more` : '')
/** The files that the build adds to the packages, or takes out. `folder` is the Linux packages' own name. */
export function carryFiles(migration: Migration, folder: string): void {
  const { directory, values } = migration.project
  const isBuilt = (source: string): boolean =>
    isWithin(source, String(values['*/target'])) || /(^|\/)target\//.test(migration.pathOf(source))
  const noteBuilt = (key: string, pairs: readonly Pair[]): void => {
    if (pairs.length === 0) return
    const shown = someOf(pairs.map(([, to]) => to))
    migration.note(
      key,
      `A task of sbt's makes ${shown}. Run that task with ctx.exec in a task of the build, and map its files.`,
    )
  }

  const mapped = migration.read<Pair[]>('universal', 'mappings')
  if (mapped) {
    const conventional = join(directory, 'src/universal')
    const ofPlay = hasPlugin(migration.project, 'PlayService')
      ? [join(directory, 'dist'), ...(values['compile/unmanagedResourceDirectories'] as string[])]
      : []
    const classpath = (values['*/scriptClasspathOrdering'] as Pair[] | undefined)?.map(([, to]) => to)
    const isOwnJar = (to: string): boolean =>
      classpath !== undefined && /^lib\/.*(?<!-classpath|-launcher)\.jar$/.test(to) && !classpath.includes(to)
    const extra = mapped.filter(
      ([source, to]) =>
        !isDirectory(source) &&
        source !== join(conventional, to) &&
        !ofPlay.some((own) => isWithin(source, own)) &&
        (isOwnJar(to) || !(isGenerated(source, to) && (isBuilt(source) || isLibrary(source, to, migration)))),
    )
    noteBuilt(
      'Universal / mappings',
      extra.filter(([source]) => isBuilt(source)),
    )
    const added = asMappings(
      extra.filter(([source]) => !isBuilt(source)),
      migration,
    )
    for (const [source, to] of mapped.filter(([source]) => isDirectory(source) && !isWithin(source, conventional))) {
      const isEmpty = !mapped.some(([, other]) => other.startsWith(`${to}/`))
      if (isEmpty && !ofPlay.some((own) => isWithin(source, own))) added.push(call('emptyDirectory', to))
    }
    if (added.length > 0) migration.write('mappings', 'append', added)
    const dropped = filesIn(conventional).filter((path) => !mapped.some(([, to]) => to === path))
    if (dropped.length > 0) {
      migration.write(
        'mappings',
        'remove',
        dropped.map((path) => call('file', `src/universal/${path}`, path)),
      )
    }
    const missing = classpath?.filter((jar) => !mapped.some(([, to]) => to === jar)) ?? []
    if (!mapped.some(([, to]) => /^lib\/.*scala.*library/.test(to)) && mapped.some(([, to]) => /assembly/.test(to))) {
      migration.note('Universal / mappings', 'It ships a fat jar. Add AssemblyPlugin and shipAssembly.set(true).')
    } else if (missing.length > 0) {
      migration.note('Universal / mappings', `It leaves out ${someOf(missing)}. Filter dependencyJars with update().`)
    }
  }

  const inImage = migration.read<Pair[]>('docker', 'dockerPackageMappings') ?? []
  const forImage = inImage.filter(
    ([source]) => !isDirectory(source) && !isWithin(source, join(directory, 'src/docker')),
  )
  noteBuilt(
    'dockerPackageMappings',
    forImage.filter(([source]) => isBuilt(source)),
  )
  const imageFiles = forImage
    .filter(([source]) => !isBuilt(source))
    .map(([source, to]) => call('file', migration.pathOf(source), posix.resolve('/', to)))
  if (imageFiles.length > 0) migration.write('dockerPackageMappings', 'append', imageFiles)

  const [deb, rpm] = ['debian', 'rpm'].map((format) => systemFiles(migration, format, folder, isBuilt, noteBuilt))
  for (const key of ['linuxPackageMappings', 'linuxPackageSymlinks'] as const) {
    const [forDeb = [], forRpm = []] = [deb?.[key], rpm?.[key]]
    const has = (list: readonly StarterValue[], item: StarterValue): boolean =>
      list.some((other) => isDeepStrictEqual(other, item))
    const lists = [
      [undefined, forDeb.filter((item) => has(forRpm, item))],
      ['Debian', forDeb.filter((item) => !has(forRpm, item))],
      ['Rpm', forRpm.filter((item) => !has(forDeb, item))],
    ] as const
    for (const [scope, list] of lists) if (list.length > 0) migration.write(key, 'append', list, scope)
  }
}

/** A managed jar lies in a cache outside the project, and an unmanaged one in its `lib`. */
function isLibrary(source: string, to: string, { project }: Migration): boolean {
  return (
    to.startsWith('lib/') &&
    (!isWithin(source, project.directory) || isWithin(source, String(project.values['compile/unmanagedBase'])))
  )
}

/** What a deb or an rpm holds beyond the app's own folder, links, logs and service. */
function systemFiles(
  migration: Migration,
  format: string,
  folder: string,
  isBuilt: (source: string) => boolean,
  noteBuilt: (key: string, pairs: readonly Pair[]) => void,
): Record<'linuxPackageMappings' | 'linuxPackageSymlinks', StarterValue[]> {
  const value = (key: string): unknown => migration.project.values[`${format}/${labelOf(key)}`]
  const home = `${value('defaultLinuxInstallLocation')}/${folder}`
  const standard = [
    `${value('defaultLinuxLogsLocation')}/${folder}`,
    `${value('defaultLinuxConfigLocation')}/${folder}`,
    `${value('defaultLinuxStartScriptLocation')}/${value('linuxStartScriptName')}`,
    `${value('defaultLinuxInstallLocation')}/${value('packageName')}`,
    `/etc/default/${folder}`,
    `/var/run/${value('packageName')}`,
  ]
  const [files, built]: [StarterValue[], Pair[]] = [[], []]
  const owners = new Set<string>()
  const flagged: string[] = []
  const ownModes = new Map<string, string[]>()
  for (const [pairs, [user, group, mode, config, docs], gzip] of migration.read<LinuxMapping[]>(
    format,
    'linuxPackageMappings',
  ) ?? []) {
    const options = {
      mode: Number.parseInt(mode, 8),
      ...(user !== 'root' && { user }),
      ...(group !== 'root' && { group }),
      ...(config !== 'false' && { config: true }),
      ...(docs && { docs }),
      ...(gzip && { gzip }),
    }
    for (const [source, given] of pairs) {
      const to = posix.resolve('/', given)
      const isStandard = standard.includes(to)
      const isApps =
        !isStandard &&
        (to === home ||
          (to.startsWith(`${home}/`) &&
            (isDirectory(source) ||
              isMappedInApp(source, migration) ||
              (isBuilt(source) && isGenerated(source, to.slice(home.length + 1))))))
      if (isApps && (user !== 'root' || group !== 'root')) owners.add(`${user}:${group}`)
      if (isApps && isFile(source) && (config !== 'false') !== to.startsWith(`${home}/conf/`)) flagged.push(to)
      if (isStandard && isFile(source) && !isBuilt(source)) {
        migration.note(
          'linuxPackageMappings',
          `Lading writes ${to} itself. To keep ${migration.pathOf(source)}, name it in ` +
            `${to.startsWith('/etc/default/') ? 'linuxEtcDefaultTemplate' : 'linuxStartScriptTemplate'}.`,
        )
      }
      if (isStandard || (isApps && !(isDirectory(source) && user !== 'root'))) {
        if (![0o644, 0o755].includes(options.mode)) ownModes.set(mode, [...(ownModes.get(mode) ?? []), to])
        continue
      }
      if (!isFile(source)) files.push(call('emptyDirectory', to, options))
      else if (isBuilt(source)) built.push([source, to])
      else files.push(call('file', migration.pathOf(source), to, options))
    }
  }
  noteBuilt('linuxPackageMappings', built)
  for (const [mode, paths] of ownModes) {
    migration.note('linuxPackageMappings', `It gives ${someOf(paths)} the mode ${mode}. Map each again with { mode }.`)
  }
  if (flagged.length > 0) {
    migration.note(
      'linuxPackageMappings',
      `It changes whether ${someOf(flagged)} is configuration. Map each again with { config }.`,
    )
  }
  for (const owner of owners) {
    migration.note(
      'linuxPackageMappings',
      `It gives paths in ${home} to ${owner}. Only folders are carried over: map files with { user, group }.`,
    )
  }
  const allLinks = migration.read<[link: string, target: string][]>(format, 'linuxPackageSymlinks')
  const usual = [
    '/usr/bin/',
    ...(isDirectory(join(migration.project.directory, 'src/universal/conf'))
      ? [`${value('defaultLinuxConfigLocation')}/${folder}`]
      : []),
  ]
  for (const place of usual.filter((place) => allLinks?.every(([link]) => !link.startsWith(place)))) {
    migration.note(
      'linuxPackageSymlinks',
      `It has no link at ${place}, and Lading makes one. Filter that key with update().`,
    )
  }
  const links = (allLinks ?? []).filter(
    ([link, target]) =>
      !standard.includes(link) && link !== `${home}/logs` && link !== `/usr${target.slice(home.length)}`,
  )
  return {
    linuxPackageMappings: files,
    linuxPackageSymlinks: links.map(([link, target]) => call('symlink', target, link)),
  }
}

function isMappedInApp(source: string, { project }: Migration): boolean {
  const mapped = project.values['universal/mappings'] as Pair[] | undefined
  if (mapped) return mapped.some(([other]) => other === source)
  return (
    source.endsWith('.jar') ||
    ['src/universal', 'conf', 'dist'].some((own) => isWithin(source, join(project.directory, own)))
  )
}

/** A folder that is mapped whole becomes one `contentOf`, so that a file added to it later is packaged too. */
function asMappings(pairs: readonly Pair[], migration: Migration): StarterValue[] {
  const left = new Map(pairs.map(([source, to]) => [to, migration.pathOf(source)]))
  const mappings: StarterValue[] = []
  for (const [to, source] of left) {
    const whole = foldersOf(source, to).findLast(([from, into]) => {
      const inside = filesIn(join(migration.project.directory, from))
      return inside.length > 1 && inside.every((path) => left.get(posix.join(into, path)) === `${from}/${path}`)
    })
    mappings.push(whole ? call('contentOf', ...whole) : call('file', source, to))
    if (whole)
      for (const path of filesIn(join(migration.project.directory, whole[0]))) left.delete(posix.join(whole[1], path))
  }
  return mappings
}

/** The pairs of folders above a file in which it has the same path, the nearest first. */
function foldersOf(source: string, to: string): Pair[] {
  if (posix.basename(source) !== posix.basename(to) || !source.includes('/') || to === '') return []
  const [from, into] = [posix.dirname(source), posix.dirname(to).replace(/^\.$/, '')]
  return from.endsWith('..') ? [] : [[from, into], ...foldersOf(from, into)]
}

function filesIn(folder: string): string[] {
  const files: string[] = []
  if (!isDirectory(folder)) return files
  walk(folder, ({ relative, dirent }) => {
    if (!dirent.isDirectory()) files.push(relative)
    return dirent.isDirectory()
  })
  return files
}
