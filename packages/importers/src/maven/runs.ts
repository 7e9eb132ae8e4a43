import { type Element, elementsAt, textAt, textsAt } from '@lading/formats/xml'
import type { Problem } from 'lading/plugin'
import type { Run } from '../build-tool/public.ts'

/** Options with which a plugin says where the classes are, each followed by its value. The package has its own. */
const PATH_OPTIONS = /^(-cp|-classpath|--class-path|-p|--module-path)$/
const TAKES_VALUE = /^--(add-(opens|exports|reads|modules)|enable-native-access|patch-module|limit-modules)$/

/** How the plugins that start an app are told to. `pluginOf` finds one by its artifactId. */
export function runsOf(project: Element, pluginOf: (artifact: string) => Element): Run[] {
  const property = (name: string): string | null => textAt(project, `properties/${name}`)
  const configured = (artifact: string): Element[] => {
    const plugin = pluginOf(artifact)
    // The execution that a goal on the command line uses, or else the plugin as a whole.
    const forCommandLine = elementsAt(plugin, 'executions/execution').filter(
      (each) => textAt(each, 'id') === 'default-cli',
    )
    return [...forCommandLine, plugin].flatMap((each) => elementsAt(each, 'configuration')).slice(0, 1)
  }
  const [exec] = configured('exec-maven-plugin')
  const [boot] = configured('spring-boot-maven-plugin')
  return [
    ...(pluginOf('spring-boot-maven-plugin') ? [bootRun(boot, property)] : []),
    ...configured('javafx-maven-plugin').map(javaFxRun),
    ...execRun(exec, property),
  ]
}

/** An execution of the exec plugin that is no step of the build, as for `exec:java@serve`, if there is just one. */
export function namedRunOf(exec: Element): Run[] {
  const [only, other] = elementsAt(exec, 'executions/execution').filter((each) => textAt(each, 'phase') === null)
  return only && !other ? execRun(elementsAt(only, 'configuration')[0], () => null) : []
}

type Property = (name: string) => string | null

function bootRun(configuration: Element, property: Property): Run {
  const option = (name: string): string | null => textAt(configuration, name) ?? property(`spring-boot.run.${name}`)
  const listed = textsAt(configuration, 'arguments/*')
  const profiles = textsAt(configuration, 'profiles/*').join(',') || option('profiles')
  const properties = elementsAt(configuration, 'systemPropertyVariables/*').map(
    ({ name, text }) => `-D${name}=${text.trim()}`,
  )
  // These are nearly always a developer's, and would decide which database an installed app talks to.
  const lacksProfiles = {
    message: `the profiles ${profiles}`,
    remedy: `If they are not only for development, add javaOptions.append('-Dspring.profiles.active=${profiles}').`,
  }
  return {
    source: 'spring-boot-maven-plugin',
    mainClass: null,
    options: joined([
      ...words(option('jvmArguments')),
      ...properties,
      ...textsAt(configuration, 'agents/*').map((jar) => `-javaagent:${jar}`),
    ]),
    arguments: listed.length > 0 ? listed : words(option('commandlineArguments') ?? option('arguments')),
    leftOut: [...(profiles ? [lacksProfiles] : []), ...variablesOf(configuration)],
  }
}

function javaFxRun(configuration: Element): Run {
  return {
    source: 'javafx-maven-plugin',
    mainClass: classOf(textAt(configuration, 'mainClass')),
    options: joined(textsAt(configuration, 'options/*').flatMap(words)),
    arguments: words(textAt(configuration, 'commandlineArgs')),
    leftOut: [],
  }
}

/** `exec:java` names a class. `exec:exec` names a program, which may be java with a whole command line. */
function execRun(configuration: Element, property: Property): Run[] {
  const line = textAt(configuration, 'commandlineArgs') ?? property('exec.args')
  const given = line === null ? elementsAt(configuration, 'arguments/*').map(({ text }) => text.trim()) : words(line)
  const run = { source: 'exec-maven-plugin', leftOut: variablesOf(configuration) }
  if (/(^|[/\\])java(\.exe)?$/.test(textAt(configuration, 'executable') ?? property('exec.executable') ?? '')) {
    const command = javaCommand(given)
    if (command) return [{ ...run, ...command }]
  }
  const mainClass = classOf(textAt(configuration, 'mainClass') ?? property('exec.mainClass'))
  const options = elementsAt(configuration, 'systemProperties/*').map(
    (each) => `-D${textAt(each, 'key')}=${textAt(each, 'value') ?? ''}`,
  )
  return mainClass === null ? [] : [{ ...run, mainClass, options, arguments: given }]
}

function javaCommand(given: readonly string[]): Pick<Run, 'mainClass' | 'options' | 'arguments'> | null {
  const options: string[] = []
  const rest = joined(given)
  for (let word = rest.shift(); word !== undefined; word = rest.shift()) {
    // A jar from anywhere else is some tool of the build's.
    if (word === '-jar')
      return /(^|[/\\])target[/\\]/.test(rest[0] ?? '') ? { mainClass: null, options, arguments: rest.slice(1) } : null
    if (PATH_OPTIONS.test(word)) rest.shift()
    else if (word === '-m' || word === '--module' || word === '') continue
    else if (word.startsWith('-')) options.push(word)
    else return { mainClass: classOf(word), options, arguments: rest }
  }
  return null
}

/** Plugins take `module/class` too. */
function classOf(name: string | null): string | null {
  return name?.split('/').at(-1) ?? null
}

/** One word for each option that Java takes as two. */
function joined(given: readonly string[]): string[] {
  return given.flatMap((word, index) => {
    if (TAKES_VALUE.test(given[index - 1] ?? '')) return []
    return TAKES_VALUE.test(word) ? `${word}=${given[index + 1] ?? ''}` : word
  })
}

/** Split at spaces outside quotes, as Maven's plugins do. */
function words(line: string | null): string[] {
  const found = line?.match(/(?:"[^"]*"|'[^']*'|\S)+/g) ?? []
  return found.map((word) => word.replace(/"([^"]*)"|'([^']*)'/g, '$1$2'))
}

function variablesOf(configuration: Element): Problem[] {
  const names = elementsAt(configuration, 'environmentVariables/*').map(({ name }) => name)
  const remedy = "Set them where the app runs, as in a service's settings or dockerEnvVars."
  return names.length > 0 ? [{ message: `the environment variables ${names.join(', ')}`, remedy }] : []
}
