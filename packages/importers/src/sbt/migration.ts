import { relative, sep } from 'node:path'
import type { StarterSetting, StarterValue } from 'lading/plugin'
import type { SbtProject } from './ask.ts'

/** Where the name of a key's `val` is not its label. */
const LABELS: Readonly<Record<string, string>> = {
  serverLoading: 'serverLoader',
  debianLinksfile: 'debianLinksFile',
  debianMakePreinstScript: 'makePreinstScript',
  debianMakePostinstScript: 'makePostInstScript',
  debianMakePrermScript: 'makePrermScript',
  debianMakePostrmScript: 'makePostrmScript',
  rpmPackager: 'rpmPackger',
  rpmScriptsDirectory: 'rpmScriptletsDirectory',
  rpmBrpJavaRepackJars: 'brpJavaRepackJars',
  wixProductConfig: 'wixProductXml',
  wixConfig: 'wixXml',
}

const PACKAGER_CONFIGS = /^(universal.*|linux|debian|rpm|docker|windows|jdkPackager|graalvm.*)$/

export const labelOf = (key: string): string => LABELS[key] ?? key
const nameOf = (label: string): string => Object.keys(LABELS).find((key) => LABELS[key] === label) ?? label

/** `debian` as a build.config.ts spells it. */
export const configName = (config: string): string => config.charAt(0).toUpperCase() + config.slice(1)

/** One sbt project on its way into a build.config.ts: the lines written so far, and the keys that they account for. */
export class Migration {
  readonly project: SbtProject
  readonly settings: StarterSetting[] = []
  /** What is not carried over, each with what to do. */
  readonly notes: string[] = []
  private readonly accounted = new Set<string>()

  constructor(project: SbtProject) {
    this.project = project
  }

  /** The key's value, or undefined. Its lines then count as carried over, in the scopes that this one sees. */
  read<T>(config: string, key: string): T | undefined {
    const seen = ['debian', 'rpm'].includes(config) ? [config, 'linux', '*'] : [config, '*']
    for (const scope of seen) this.accounted.add(`${scope}/${labelOf(key)}`)
    return this.project.values[`${config}/${labelOf(key)}`] as T | undefined
  }

  /** Whether the build has a line for the key, in one of these configurations or in none. */
  isSet(key: string, ...configs: string[]): boolean {
    return this.project.lines.some(
      ({ key: label, task, config }) =>
        label === labelOf(key) &&
        task === null &&
        (config === null || configs.length === 0 || configs.includes(config)),
    )
  }

  write(key: string, operation: StarterSetting['operation'], args: readonly StarterValue[], scope?: string): void {
    this.settings.push({ key, operation, args, scope })
    const version = String(this.project.values['*/version'])
    if (version.length > 2 && JSON.stringify(args).includes(version)) {
      this.note(
        key,
        `Its value holds the version ${version}, and will not follow it. Compute it with from({ version }, …).`,
      )
    }
  }

  note(key: string, text: string): void {
    this.notes.push(`${key}: ${text}`)
  }

  /** From the project's directory, with forward slashes. */
  pathOf(file: string): string {
    return relative(this.project.directory, file).replaceAll(sep, '/')
  }

  /** Notes each line of the build that nothing has read. */
  noteTheRest(advice: (key: string) => string): void {
    for (const { config, task, key, isSbts, place } of this.project.lines) {
      if (isSbts && !PACKAGER_CONFIGS.test(config ?? '')) continue
      if (task === null && this.accounted.has(`${config ?? '*'}/${key}`)) continue
      const path = [config && configName(config), task, nameOf(key)].filter(Boolean).join(' / ')
      this.note(`${path} (${place.replace(/^.*[\\/ ]/, '')})`, advice(nameOf(key)))
    }
  }
}
