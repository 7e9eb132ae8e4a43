import { existsSync, realpathSync } from 'node:fs'
import { join, relative, sep } from 'node:path'
import { isWithin, type Starter, type StarterHost } from 'lading/plugin'
import { launchOf } from '../build-tool/public.ts'
import { ask, type SbtProject } from './ask.ts'
import { carryFiles, FILE_QUESTIONS, FILE_TASKS } from './carry-files.ts'
import { carryImage, IMAGE_QUESTIONS } from './carry-image.ts'
import { carryLauncher, LAUNCHER_TASKS } from './carry-launcher.ts'
import { carryLinux, LINUX_QUESTIONS } from './carry-linux.ts'
import { hasPlugin } from './driver.ts'
import { SBT } from './keys.ts'
import { configName, labelOf, Migration } from './migration.ts'
import { adviceOnPackagerName } from './renamed-keys.ts'
import { definitionTexts, survey } from './survey.ts'

const USES_PACKAGER =
  /sbt-native-packager|"(com\.typesafe\.play|org\.playframework)"\s*%\s*"sbt-plugin"|Java(Server)?AppPackaging/

const NAMES = ['*/name', '*/version', '*/packageName', '*/executableScriptName', 'universal/packageName']
const OTHERS = [
  'universal/topLevelDirectory',
  'universal/stagingDirectory',
  'docker/stagingDirectory',
  'windows/wixProductUpgradeId',
]
const SAME_PLUGINS = ['JlinkPlugin', 'ClasspathJarPlugin', 'LauncherJarPlugin', 'JDKPackagerPlugin']

/** Lading has these keys too, with values of another shape. */
const SHAPES: Readonly<Record<string, string>> = {
  maintainerScripts: "Write your own additions as maintainerScripts.append({ postinst: '…', post: '…' }).",
  dockerCommands: 'Prefer the other docker keys, or write dockerCommands.append(…), which needs an engine to build.',
  dockerAliases: 'Write the full names with dockerAliases.set(from({ version }, …)).',
  version: 'Compute it with version.in(…).update(…).',
  wixProductId: 'Leave it out: each version needs a code of its own, which Lading derives.',
}

/** For `lading init`: the settings of a build that uses sbt-native-packager, as sbt evaluates them. */
export async function migrate(directory: string, plain: Starter, host: StarterHost): Promise<Starter> {
  const found = survey(directory)
  if (!definitionTexts(found.root).some((text) => USES_PACKAGER.test(text))) return plain
  host.log.info("Asking sbt for sbt-native-packager's settings.")
  const launch = launchOf(SBT, found, { baseDirectory: directory, command: null, args: [] })
  const labelled = (key: string): string => key.replace(/\w+$/, labelOf)
  const questions = [
    ...[...NAMES, ...OTHERS, ...LINUX_QUESTIONS, ...IMAGE_QUESTIONS, ...FILE_QUESTIONS].map((key) => ({
      key: labelled(key),
    })),
    ...[...LAUNCHER_TASKS, ...FILE_TASKS].map((key) => ({
      key: labelled(key),
      ifSet: labelled(key).replace(/^.*\//, ''),
    })),
    { key: '*/scriptClasspathOrdering', ifSet: 'mappings' },
  ]
  const base = realpathSync(directory)
  const projects = (await ask(launch, { questions, purpose: 'give its settings' }, host)).filter(
    (project) => isWithin(project.directory, base) && hasPlugin(project, 'UniversalPlugin'),
  )
  const apps = projects.filter((project) => hasPlugin(project, 'JavaAppPackaging')).map(migrateApp)
  const skipped = projects
    .filter((project) => !hasPlugin(project, 'JavaAppPackaging'))
    .map(
      ({ id }) =>
        `The project ${id} is packaged without JavaAppPackaging, and is not carried over. Give it UniversalPlugin and its mappings.`,
    )
  if (apps.length === 0) return { ...plain, advice: [...skipped, ...plain.advice] }

  const notes = apps.flatMap(({ project, notes }) =>
    notes.map((note) => (apps.length > 1 ? `${project.id} / ${note}` : note)),
  )
  const root = apps.find(({ project }) => project.directory === base)
  return {
    ...plain,
    kind: 'an sbt build, with the settings of sbt-native-packager',
    plugins: root?.plugins ?? [],
    settings: root?.settings ?? [],
    projects: apps
      .filter((app) => app !== root)
      .map(({ project, plugins, settings }) => ({
        id: project.id === 'root' ? 'app' : project.id,
        base: relative(base, project.directory).replaceAll(sep, '/'),
        plugins,
        settings,
      })),
    advice: [
      ...(notes.length > 0 ? ['These are not carried over as they were:'] : []),
      ...notes.map((note) => `  ${note}`),
      ...skipped,
    ],
  }
}

function migrateApp(project: SbtProject): Pick<Migration, 'project' | 'settings' | 'notes'> & { plugins: string[] } {
  const migration = new Migration(project)
  const isServer = hasPlugin(project, 'JavaServerAppPackaging')
  const name = carryNames(migration)
  carryLinux(migration, name, isServer)
  carryLauncher(migration)
  carryFiles(migration, String(project.values['linux/packageName']))
  const needsScript =
    migration.settings.some(({ key }) => key === 'bashScriptExtraDefines') ||
    ['src/universal/conf', 'conf'].some((folder) => existsSync(join(project.directory, folder, 'application.ini')))
  carryImage(migration, name, needsScript)
  if (hasPlugin(project, 'GraalVMNativeImagePlugin'))
    migration.note('GraalVMNativeImagePlugin', 'Lading builds no native image.')
  migration.noteTheRest(
    (key) => adviceOnPackagerName(key) ?? SHAPES[key] ?? `Lading has ${key} too: write the line by the key reference.`,
  )
  const plugins = [
    isServer ? 'JavaServer' : 'JavaApp',
    'SbtPlugin',
    ...SAME_PLUGINS.filter((plugin) => hasPlugin(project, plugin)),
  ]
  return { project, plugins, settings: migration.settings, notes: [...new Set(migration.notes)] }
}

/** Gives the `packageName` that the build then has. */
function carryNames(migration: Migration): string {
  const name = String(migration.read('*', 'packageName'))
  // The two tools spell a name with anything else in it differently.
  const given = String(migration.read('*', 'name'))
  if (!/^[\w -]+$/.test(given) || given.toLowerCase().replace(/ +/g, '-') !== name)
    migration.write('packageName', 'set', [name])
  const script = migration.read<string>('*', 'executableScriptName') ?? name
  const isRenamed = ['docker', 'linux'].some((config) => migration.project.values[`${config}/packageName`] !== name)
  if (script !== name || isRenamed) migration.write('executableScriptName', 'set', [script])

  const archive = migration.read<string>('universal', 'packageName')
  if (archive && archive !== `${name}-${migration.read('*', 'version')}`)
    migration.write('archiveName', 'set', [archive])
  const top = migration.read<string | null>('universal', 'topLevelDirectory')
  if (top !== undefined && top !== archive) migration.write('topLevelDirectory', 'set', [top])
  for (const config of ['universal', 'docker'].filter((config) => migration.isSet('stagingDirectory', config))) {
    migration.write(
      'stagingDirectory',
      'set',
      [migration.pathOf(String(migration.read(config, 'stagingDirectory')))],
      configName(config),
    )
  }
  if (migration.isSet('wixProductUpgradeId')) {
    migration.write('wixProductUpgradeId', 'set', [String(migration.read('windows', 'wixProductUpgradeId'))])
  }
  return name
}
