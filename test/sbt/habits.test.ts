import { mkdirSync, symlinkSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, test } from 'vitest'
import { type Files, readText, tempDirectory } from '#support/files.ts'
import { createProject } from '#support/project.ts'
import { run } from '#support/tools.ts'
import { javaProject } from '../java/support.ts'

const INI = 'src/universal/conf/application.ini'
const MAINTAINER = "maintainer.set('Ops <ops@example.org>'), version.set('1.0')"

/** The words that the staged script hands to a Java that only prints them. */
function wordsGiven(stage: string) {
  const home = tempDirectory()
  echoingJava(home)
  return run(join(stage, 'bin/app'), [], { env: { JAVA_HOME: home } })
}

function echoingJava(home: string) {
  mkdirSync(join(home, 'bin'), { recursive: true })
  symlinkSync('/bin/echo', join(home, 'bin/java'))
}

describe('a habit from sbt-native-packager', () => {
  test.each<[string, string, Files, string, string]>([
    [
      'an argument of the app in javaOptions',
      "javaOptions.append('-port=8080')",
      {},
      'stage',
      "appArguments.append('-port=8080')",
    ],
    [
      'a flag of the script there',
      "javaOptions.append('-no-version-check')",
      {},
      'stage',
      'a flag of the start script',
    ],
    ['two options on a line of the ini', '', { [INI]: '-Da=1 -Db=2\n' }, 'stage', 'is passed as one argument'],
    [
      'app_home in the ini',
      '',
      { [INI]: '-Df=${app_home}/../conf/f\n' },
      'stage',
      "javaOptions.append('-Df=${{app_home}}/conf/f')",
    ],
    ['an ash template', '', { 'src/templates/ash-template': 'x' }, 'stage', 'Rename it bash-template'],
    [
      'a bat placeholder',
      '',
      { 'src/templates/bat-template': '@@APP_DEFINES@@' },
      'stage',
      '${{template_declares}} for @@APP_DEFINES@@',
    ],
    [
      'extra defines in an image',
      "bashScriptExtraDefines.append('addJava -Da=1')",
      {},
      'Docker/stage',
      "dockerEntrypoint.set(['${{app_home}}/bin/app'])",
    ],
    [
      'loader functions',
      '',
      { 'src/templates/systemloader/systemd/loader-functions': 'x' },
      'Debian/packageBin',
      'loader-functions is not used',
    ],
    [
      "Debian's init script",
      "serverLoading.set('systemv')",
      { 'src/templates/systemloader/systemv/start-debian-template': 'x' },
      'Debian/packageBin',
      "linuxStartScriptTemplate.in(Debian).set('src/templates/systemloader/systemv/start-debian-template')",
    ],
    [
      'a renamed placeholder',
      '',
      { 'src/templates/systemloader/systemd/start-template': 'RestartSec=${{retryTimeout}}' },
      'Debian/packageBin',
      'Write ${{retry_timeout}}.',
    ],
    [
      'generated functions',
      '',
      { 'src/debian/DEBIAN/postinst': '${{loader-functions}}' },
      'Debian/packageBin',
      'Lading adds the steps',
    ],
    ['a renamed key', '', {}, 'dockerBuildxPlatforms', 'In Lading, use dockerPlatforms.'],
  ])('gets the line to write: %s', async (_, settings, files, task, advice) => {
    const project = await javaProject(`${MAINTAINER}, ${settings}`, files, 'JavaServer')
    expect(project.attempt([task]).stderr).toContain(advice)
  })

  test('of importing a renamed key gets its name here', () => {
    const project = createProject({ 'build.config.ts': "import { rpmPackager } from 'lading'\nrpmPackager.set('a')\n" })
    expect(project.attempt(['dist']).stderr).toContain('In Lading, use maintainer.in(Rpm).')
  })

  test("of the JVM's own options gets no warning", async () => {
    const options = [
      '-J-Xmx1g',
      '-Da=1',
      '-ea',
      '-server',
      '--add-opens',
      'java.base/java.lang=ALL-UNNAMED',
      '-verbose:gc',
    ]
    const project = await javaProject(`javaOptions.set(${JSON.stringify(options)})`)
    expect(project.attempt(['stage']).stderr).not.toContain('javaOptions')
  })

  test('of several arguments on a line works with splitArgumentLines', async () => {
    const project = await javaProject('splitArgumentLines.set(true)', { [INI]: '-Da=* -J-Xmx9m serve\n' })
    expect(wordsGiven(project.lading('stage'))).toMatch(/-Da=\* -Xmx9m .*a\.Main serve\n/)
  })

  test('of -java-home ${app_home} works', async () => {
    const project = await javaProject('', { [INI]: '-java-home ${app_home}/../own\n' })
    const stage = project.lading('stage')
    echoingJava(join(stage, 'own'))
    expect(run(join(stage, 'bin/app'), [], { env: { JAVA_HOME: '/nowhere' } })).toContain('a.Main')
  })

  test('of %APP_NAME_HOME% in bat works', async () => {
    const project = await javaProject(
      "executableScriptName.set('my-app'), batScriptExtraDefines.append('echo %MY_APP_HOME%')",
    )
    expect(readText(project.lading('stage'), 'bin/my-app.bat')).toMatch(
      /set "MY_APP_HOME=%APP_HOME%"[\s\S]*echo %MY_APP_HOME%/,
    )
  })

  test('of stagingDirectory works, and leaves the other stages where they are', async () => {
    const project = await javaProject("stagingDirectory.in(Universal).set('out')")
    expect([project.lading('stage'), project.lading('Docker/stage')]).toEqual([
      project.path('out'),
      project.path('target/docker/stage'),
    ])
  })
})
