import { existsSync } from 'node:fs'
import { describe, expect, test } from 'vitest'
import { sha256 } from '#support/files.ts'
import { jarOf, mainClasses } from '#support/jars.ts'
import { buildFile, createProject } from '#support/project.ts'
import { describeWith, run } from '#support/tools.ts'
import { readArchive } from '../docker/support.ts'

const COMMON = `name.set('app'), version.set('1.0.0'), maintainer.set('Ops <ops@example.org>'), dockerBaseImage.set('scratch'),
  dockerEntrypoint.set(['/opt/docker/bin/app'])`

function server(settings = '', options = '', preamble = '') {
  return createProject({
    'package.json': JSON.stringify({ name: 'app', main: 'server.js', files: ['server.js'] }),
    'server.js': `// ${'a server '.repeat(500)}\n`,
    'build.config.ts': buildFile(`${options} plugins: [NodeServer], settings: [${COMMON},\n${settings}]`, preamble),
  })
}

const show = (project, key) => JSON.parse(project.lading('--json', 'show', key))

describe('short forms', () => {
  const OWNERS = {
    Debian: ['debianExplodedPackage', 'genChanges', 'lintian'],
    Rpm: ['rpmLint'],
    Docker: ['publishLocal'],
    Windows: ['wixFile'],
    Compile: ['doc'],
  }

  test('each means its own format alone, and is an error in every other', async () => {
    const project = createProject({
      'app.jar': await jarOf(mainClasses(['Main'])),
      'build.config.ts': buildFile(
        `plugins: [JavaApp, JDKPackagerPlugin], settings: [${COMMON}, appJar.set('app.jar')]`,
      ),
    })
    const configs = /configurations (.*)/.exec(project.lading('projects'))[1].split(', ')
    expect(configs).toEqual(
      expect.arrayContaining([...Object.keys(OWNERS), 'Universal', 'Linux', 'Docs', 'JDKPackager']),
    )
    for (const [owner, tasks] of Object.entries(OWNERS)) {
      for (const task of tasks) {
        expect(JSON.parse(project.lading('--json', 'inspect', task)).dependencies).toEqual([`${owner}/${task}`])
        const others = configs.filter((config) => config !== owner)
        const { stdout, stderr } = project.attempt(['shell'], {
          input: others.map((config) => `${config}/${task}\n`).join(''),
        })
        expect(stdout).toBe('')
        expect(stderr.match(/^error: \S+/gm)).toEqual(others.map((config) => `error: ${config}/${task}`))
        expect(stderr).toContain(`${owner}/${task}`)
      }
    }
    expect(existsSync(project.path('target'))).toBe(false)
  })
})

describe("a line scoped to the zip's task", () => {
  const TASKS = ['Debian/packageBin', 'Rpm/packageBin', 'Docker/packageBin', 'packageZipTarball', 'packageBin']
  const digests = (project) =>
    project
      .lading(...TASKS)
      .split('\n')
      .map(sha256)
  const changedBy = (line) => {
    const [plain, changed] = [digests(server()), digests(server(line))]
    return TASKS.filter((_, index) => plain[index] !== changed[index])
  }

  test('reaches no other format, whatever its key', () => {
    const lines = `compression.in(Universal, packageBin).set('none'), packageTimestamp.in(Universal, packageBin).set(1e9),
      mappings.in(Universal, packageBin).append(text('x', 'x')), version.in(Universal, packageBin).set('2')`
    expect(changedBy(lines)).toEqual(['packageBin'])
  })

  test("leaves a format's own scope and Linux's as they were", () => {
    expect(changedBy("compression.in(Debian, packageBin).set('none')")).toEqual(['Debian/packageBin'])
    expect(changedBy("compression.in(Linux, packageBin).set('none')")).toEqual(['Debian/packageBin', 'Rpm/packageBin'])
  })

  test("reaches the zip of a user's configuration, also when that wraps the task", () => {
    const lines =
      "packageBin.in(Prod).set(sequential(packageBin.previous)), archiveName.in(Universal, packageBin).set('zip')"
    const project = server(lines, 'configs: [Prod],', "const Prod = config('Prod', { extends: [Universal] })")
    expect(project.lading('Prod/packageBin')).toBe(project.path('target/prod/zip.zip'))
  })
})

test.each(['Docs', 'Src'])("%s/packageBin does not run the app's build", (config) => {
  const project = server("nodeBuildCommand.set([process.execPath, '-e', 'process.exit(3)'])")
  project.write({ 'src/docs/a.txt': 'a', 'src/src/a.txt': 'a' })
  expect(project.attempt([`${config}/packageBin`]).status).toBe(0)
  expect(project.attempt(['packageBin']).stderr).toContain('exited with code 3')
})

describe('what a plugin needs', () => {
  const TOOLS = ['/usr/sbin/groupadd', '/usr/sbin/useradd']
  const environmentOf = async (project) => (await readArchive(project.lading('Docker/packageBin'))).config.Env

  test('outlives a set', async () => {
    const project =
      server(`dockerEnvVars.set({ TZ: 'UTC' }), rpmPrerequisites.set(['tar']), rpmRequirements.set(['bash']),
      debianPackagePreDependencies.set(['tar']), debianPackageDependencies.set(['bash']),
      packageNeeds.append({ dependencies: { debian: ['zlib1g'], rpm: ['zlib'] } })`)
    expect(await environmentOf(project)).toEqual(expect.arrayContaining(['NODE_ENV=production', 'TZ=UTC']))
    expect(show(project, 'Rpm/rpmMetadata').relations).toMatchObject({
      prerequisites: [...TOOLS, 'tar'],
      requires: ['zlib', 'bash'],
    })
    expect(show(project, 'Debian/debianMetadata').fields).toMatchObject({
      'Pre-Depends': 'passwd, tar',
      Depends: 'zlib1g, bash',
    })
  })

  test('yields to a line that names it', async () => {
    const project = server(`dockerEnvVars.set({ NODE_ENV: 'staging' }), rpmPrerequisites.remove('${TOOLS[0]}'),
      debianPackagePreDependencies.update((all) => all.filter((name) => name !== 'passwd'))`)
    expect((await environmentOf(project)).filter((line) => line.startsWith('NODE_ENV'))).toEqual(['NODE_ENV=staging'])
    expect(show(project, 'Rpm/rpmMetadata').relations.prerequisites).toEqual([TOOLS[1]])
    expect(show(project, 'Debian/debianMetadata').fields['Pre-Depends']).toBe('')
  })

  test('is named when the runtime has no package for a format', () => {
    const project = server("hostRuntime.set({ name: 'deno', version: 2, dependencies: { rpm: ['deno'] } })")
    expect(project.attempt(['Debian/packageBin']).stderr).toContain('hostRuntime names no debian package')
    expect(show(project, 'Rpm/rpmMetadata').relations.requires).toEqual(['deno'])
  })
})

describe("a package's final name", () => {
  test.each([
    ['Debian', 'my_app server'],
    ['Debian', '-app'],
    ['Debian', 'café'],
    ['Rpm', 'my app'],
    ['Rpm', 'a..b'],
  ])('%s refuses %j at its line', (config, given) => {
    const names = "daemonUser.set('app'), linuxStartScriptName.set('app')"
    const { status, stderr } = server(`linuxPackageName.in(${config}).set('${given}'), ${names}`).attempt([
      `${config}/packageBin`,
    ])
    expect([status, stderr]).toEqual([
      1,
      expect.stringContaining(`"${given}" cannot be the name of the ${config} package`),
    ])
    expect(stderr).toContain(`build.config.ts:4 (${config}/linuxPackageName)`)
  })

  test('one that dpkg takes and repositories do not gets a warning', () => {
    const { status, stderr } = server("linuxPackageName.in(Debian).set('my_app')").attempt(['Debian/packageBin'])
    expect([status, stderr]).toEqual([0, expect.stringContaining('repositories refuse it')])
  })
})

describeWith(['tar'], 'a mode that could be a decimal slip', () => {
  const attempt = (mode) =>
    server(`mappings.append(text('x', 'x.txt', { mode: ${mode} }))`).attempt(['packageZipTarball'])

  test.each([
    ['0o620', '-rw--w----'],
    ['0o670', '-rw-rwx---'],
    ['0o674', '-rw-rwxr--'],
  ])('%s is legal', (mode, listed) => {
    const { stdout, stderr } = attempt(mode)
    expect(stderr).not.toContain('warning')
    expect(run('tar', ['-tvf', stdout.trim(), '--wildcards', '*/x.txt'])).toContain(listed)
  })

  test('400 is refused, and one that was computed gets a warning', () => {
    expect(attempt('400')).toMatchObject({ status: 1, stderr: expect.stringContaining('such as 0o400') })
    expect(attempt('200 * 2')).toMatchObject({ status: 0, stderr: expect.stringContaining('If 0o400 was meant') })
  })
})

test("a user's init system describes and controls the service in every format", () => {
  const project = server(`initSystem.set({
    name: 'runit', path: (name) => '/etc/sv/' + name + '/run', template: 'exec \${{start_command}}',
    render: (template, values) => template.text.replace('\${{start_command}}', values.start_command),
    functions: 'control_service() {\\n  sv "$1" "$service"\\n}\\n', prerequisites: { debian: ['runit'] },
  })`)
  expect(show(project, 'Debian/linuxPackageMappings')).toContainEqual(
    expect.objectContaining({ to: '/etc/sv/app/run', content: 'exec /usr/share/app/libexec/run-service' }),
  )
  const deb = show(project, 'Debian/debianMetadata')
  expect([deb.fields['Pre-Depends'], deb.controlFiles.prerm]).toEqual([
    'passwd, runit',
    expect.stringContaining('sv "$1"'),
  ])
  expect(show(project, 'Rpm/rpmMetadata').scripts.preun.text).toContain('sv "$1"')
  expect(show(project, 'service')).toMatchObject({ name: 'app', program: 'bin/app', account: { user: 'app' } })
})
