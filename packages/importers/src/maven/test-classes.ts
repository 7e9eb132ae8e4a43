import { resolve } from 'node:path'
import { type Element, elementsAt, textAt, textsAt } from '@lading/formats/xml'

// -DskipTests still compiles the tests. -Dmaven.test.skip does not, but it also drops test jars, and leaves any other
// use of the test classes with none or with old ones. So it is given only to a build that is known to have no such use.

/** Plugins that read test classes only to run them, or when told to in one of the ways below. */
const KNOWN_PLUGINS =
  `apache-rat assembly build-helper bundle central-publishing checkstyle compiler cyclonedx dependency enforcer failsafe
  flatten frontend git-commit-id gpg jacoco jandex jar javadoc jib kotlin license native nexus-staging openapi-generator
  pmd protobuf quarkus resources scala shade source spotbugs spotless spring-boot spring-javaformat surefire toolchains
  war`.split(/\s+/)
const USING_GOAL = /^(test-jar|analyze.*)$/
const USING_OPTION =
  /^(shadeTestJar|useTestClasspath|includeTests|descriptors?|descriptorSourceDirectory|inlineDescriptors)$/
const TEST_OUTPUT = /test-classes|generated-test-sources|testOutputDirectory/
/** Those that come before the tests' own, and those that `package` does not reach. */
const OTHER_PHASE =
  /^(validate|initialize|(generate|process)-(re)?sources|compile|process-classes|verify|install|deploy|none|(pre-|post-)?(integration-test|clean|site)|site-deploy)$/
/** Options of Maven's whose value may be the next word. */
const TAKES_VALUE =
  /^-([DPTbflst]|g[st]|pl|rf|-(define|activate-profiles|threads|file|projects|(global-)?(settings|toolchains)))$/

/** Whether a module's effective pom shows that `package` makes the same of it without its test classes. */
export function canSkipTests(project: Element, projects: readonly Element[]): boolean {
  const plugins = elementsAt(project, 'build/plugins/plugin')
  const output = textAt(project, 'build/testOutputDirectory') ?? 'test-classes'
  return (
    output.endsWith('test-classes') &&
    !textsAt(project, 'build/resources/resource/directory').some((folder) => TEST_OUTPUT.test(folder)) &&
    !textsAt(project, 'build/testResources/testResource/targetPath').some((path) => /\.\.|^\/|^\w:/.test(path)) &&
    textAt(project, 'properties/maven.test.skip') === null &&
    !elementsAt(project, 'properties/*').some(({ name }) => USING_OPTION.test(name.replace(/.*\./, ''))) &&
    testJarScopes(project, projects).length === 0 &&
    plugins.every((plugin) => elementsAt(plugin, 'executions/execution').every((each) => isIndifferent(plugin, each)))
  )
}

/** The effective pom has merged the plugin's configuration into each execution's. */
function isIndifferent(plugin: Element, execution: Element): boolean {
  const goals = textsAt(execution, 'goals/goal')
  const phase = textAt(execution, 'phase')
  const name = shortName(plugin)
  const options = elementsAt(execution, 'configuration/*')
  if (goals.some((goal) => USING_GOAL.test(goal))) return phase === 'none'
  // A pom that says when to skip the tests may run them in spite of -DskipTests.
  if (name === 'surefire') return !options.some((option) => option.name.startsWith('skip'))
  if (OTHER_PHASE.test(phase ?? '')) return true
  const isOfTests = goals.some((goal) => /^test/.test(goal))
  return (
    KNOWN_PLUGINS.includes(name) &&
    !options.some(
      (option) =>
        USING_OPTION.test(option.name) ||
        TEST_OUTPUT.test(option.text) ||
        (isOfTests && /^(output|generatedTestSources)Directory$/.test(option.name)),
    )
  )
}

/** `jar` for maven-jar-plugin, and `exec` for exec-maven-plugin. */
export function shortName(plugin: Element): string {
  return textAt(plugin, 'artifactId')?.replace(/^maven-|(-maven)?-plugin$/g, '') ?? ''
}

/** The scopes in which `projects` depend on the module's test jar. */
function testJarScopes(project: Element, projects: readonly Element[]): string[] {
  return projects
    .flatMap((other) => elementsAt(other, 'dependencies/dependency'))
    .filter((each) => textAt(each, 'type') === 'test-jar' || textAt(each, 'classifier') === 'tests')
    .filter((each) => ['groupId', 'artifactId'].every((part) => textAt(each, part) === textAt(project, part)))
    .map((each) => textAt(each, 'scope') ?? 'compile')
}

/** The folders of a module's tests, if one of `projects` has its test jar on the runtime classpath. */
export function packagedTestSources(project: Element, directory: string, projects: readonly Element[]): string[] {
  const isPackaged = testJarScopes(project, projects).some((scope) => scope === 'compile' || scope === 'runtime')
  const declared = ['build/testSourceDirectory', 'build/testResources/testResource/directory']
  const folders = ['src/test', ...declared.flatMap((path) => textsAt(project, path))]
  return isPackaged ? folders.map((folder) => resolve(directory, folder)) : []
}

/**
 * Whether the user has a say about tests, which Lading leaves as it is: `options` name tests or add a goal, or a
 * profile in one of `texts` depends on the property.
 */
export function userSteersTests(options: readonly string[], texts: readonly string[]): boolean {
  const isGoal = (word: string, index: number): boolean =>
    /^[^-#]/.test(word) && !TAKES_VALUE.test(options[index - 1] ?? '')
  const namesTests = (word: string): boolean =>
    /^(--define=)?[\w.-]*test[\w.-]*(=|$)/i.test(word) && !/^-DskipTests(=true)?$/.test(word)
  return (
    options.some((word, index) => isGoal(word, index) || namesTests(word)) ||
    texts.some((text) => /(<name>\s*!?|\$\{)maven\.test\.skip\b/.test(text))
  )
}
