import { existsSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, test } from 'vitest'
import { listFiles, readText, sha256, tempDirectory } from '#support/files.ts'
import { baseLayout, programs } from '#support/images.ts'
import { buildFile, createProject } from '#support/project.ts'
import { readArchive, shop } from './support.ts'

const RUN_STEP = "dockerCommands.append('RUN echo hello'),"

describe('Docker/stage', () => {
  test('writes a Dockerfile and its context, with all text escaped', () => {
    const project = shop(
      `dockerEnvVars.set({ TEXT: 'a "b" $c \\\\' }), dockerLabels.set({ team: "it's us" }), dockerCmd.set(['say "$hi"']),
       dockerExposedPorts.append(80), dockerExposedUdpPorts.append(53), dockerExposedVolumes.append('/var/$data'), ${RUN_STEP}`,
      { 'src/docker/etc/motd': 'hello' },
    )
    const stage = project.lading('Docker/stage')
    expect(readText(stage, 'Dockerfile')).toBe(String.raw`FROM scratch
COPY ["dependencies/", "/opt/docker/"]
COPY ["app/", "/opt/docker/"]
COPY ["configuration/", "/etc/"]
COPY ["configuration.2/", "/opt/docker/"]
COPY ["configuration.3/", "/var/"]
COPY --chown=1001:0 ["configuration.4/", "/var/"]
WORKDIR /opt/docker
ENV TEXT="a \"b\" \$c \\"
LABEL org.opencontainers.image.created=2010-01-01T00:00:00Z
LABEL org.opencontainers.image.description=shop
LABEL org.opencontainers.image.title=shop
LABEL org.opencontainers.image.version=1.0.0
LABEL team="it's us"
EXPOSE 80/tcp 53/udp
VOLUME ["/var/\\$data"]
USER 1001:0
ENTRYPOINT ["/opt/docker/bin/shop"]
CMD ["say \"$hi\""]
RUN echo hello
`)
    expect(listFiles(stage)).toEqual([
      'Dockerfile',
      'app/bin/shop',
      'configuration.2/conf/shop.conf',
      'configuration/motd',
      'dependencies/lib/dependency.jar',
    ])
    expect(existsSync(join(stage, 'configuration.4/$data'))).toBe(true)
  })

  const HOMED = `packageNeeds.append({ homeOption: '--home=', optionsVariable: 'OPTIONS' }), dockerEnvVars.set({ OPTIONS: '-x' }),`

  test('says what it guesses of a base that it has not read', () => {
    const guessing = `${HOMED} dockerBaseImage.set('oci:later'), dockerUser.set('7'), dockerExposedVolumes.append('/data', '/opt/docker/logs'),`
    const project = shop(guessing)
    expect(project.succeed(['Docker/stage']).stderr).toContain(
      'lets anyone write to /data, even if the base has that directory, and gives the user 7:0 no home. Add',
    )
    project.configure(`${guessing} dockerStageReadsBase.set(false),`)
    expect(project.succeed(['Docker/stage']).stderr).not.toContain('was not read')
    project.configure(`${guessing} dockerStageReadsBase.set(true),`)
    expect(project.fail(['Docker/stage']).stderr).toContain('is not an OCI layout')
  })

  test('leaves the home to an account that a RUN step makes', () => {
    const variables = (more: string) =>
      readText(shop(HOMED + more).lading('Docker/stage'), 'Dockerfile').match(/^ENV.*/gm)
    expect(variables(RUN_STEP)).toEqual(['ENV HOME=/tmp', 'ENV OPTIONS="--home=/tmp -x"'])
    const account = "dockerCommands.update(([base, ...rest]) => [base, 'RUN useradd -mu 1001 shop', ...rest]),"
    expect(variables(account)).toEqual(['ENV OPTIONS=-x'])
  })

  test('refuses a line break by key name', () => {
    const { stderr } = shop("dockerEnvVars.set({ A: 'x\\nRUN y' }),").fail(['Docker/stage'])
    expect(stderr).toContain('A in dockerEnvVars has a line break')
  })

  test.each(['Docker/packageBin', 'Docker/publish'])('a RUN step makes %s refuse', (task) => {
    // With no base there can be no image, so nothing could be sent even without the check.
    const project = shop(`dockerBaseImage.set('oci:nowhere'), dockerRepository.set('localhost'), ${RUN_STEP}`)
    const { stderr } = project.fail([task])
    expect(stderr).toMatch(/Only a container engine can build this image, since dockerCommands\s+adds RUN echo hello/)
    expect(stderr).toMatch(/build\.config\.ts:5/)
    expect(stderr).not.toContain('OCI layout')
  })
})

test('the default base suits the runtime', () => {
  const cases = [
    ['java', 8],
    ['java', 12],
    ['java', 21],
    ['java', 27],
    ['node', 0],
    ['node', 18],
    ['node', 21],
  ]
  const needs = [...cases.map(([runtime, version]) => ({ runtime, version })), null]
  const configs = needs.map((_, index) => `config('C${index}', { extends: [Docker] })`)
  const project = createProject({
    'build.config.ts': buildFile(
      `plugins: [DockerPlugin], configs, settings: [
        ${JSON.stringify(needs)}.map((need, index) => runtimeRequirement.in(configs[index]).set(need)),
        bases.set(all(...configs.map((one) => dockerBaseImage.in(one)))),
      ]`,
      `const configs = [${configs}], bases = taskKey('bases', 'Each default.')`,
    ),
  })
  expect(JSON.parse(project.lading('show', 'bases', '--json'))).toEqual([
    'eclipse-temurin:8-jre',
    'eclipse-temurin:17-jre',
    'eclipse-temurin:21-jre',
    'eclipse-temurin:27-jre',
    'node:24-slim',
    'node:20-slim',
    'node:22-slim',
    'debian:13-slim',
  ])
})

describe('Docker/publishLocal, with a stand-in for the engine', () => {
  /** PATH holds the stand-ins alone, so that no real engine can be found. */
  function engines(...names: string[]) {
    const notes = tempDirectory()
    const code = `const fs = require('fs'), [, program, ...args] = process.argv
      fs.writeFileSync('${notes}/call', JSON.stringify([require('path').basename(program), ...args]))
      if (args.includes('--help')) console.log('--build-context')
      if (args.includes('load')) fs.copyFileSync(args.at(-1), '${notes}/image.tar')`
    const env = { PATH: programs(Object.fromEntries(names.map((name) => [name, code]))) }
    return { env, call: () => JSON.parse(readText(notes, 'call')), loaded: join(notes, 'image.tar') }
  }

  test('loads the archive into docker, or else podman', () => {
    const project = shop()
    for (const names of [['docker', 'podman'], ['podman']]) {
      const { env, call, loaded } = engines(...names)
      expect(project.succeed(['publishLocal'], env).stdout).toBe('shop:1.0.0')
      expect(call()).toEqual([names[0], 'load', '--input', expect.any(String)])
      expect(sha256(loaded)).toBe(sha256(project.lading('Docker/packageBin')))
    }
  })

  test("gives dockerExecCommand this machine's platform alone", async () => {
    const here = process.arch === 'x64' ? 'amd64' : process.arch
    const project = shop(
      `dockerPlatforms.set(['linux/mips', 'linux/${here}']), dockerExecCommand.set(['nerdctl', '--debug']),`,
    )
    const { env, call, loaded } = engines('nerdctl')
    project.succeed(['Docker/publishLocal'], env)
    expect(call().slice(0, 3)).toEqual(['nerdctl', '--debug', 'load'])
    const { image, index } = await readArchive(loaded)
    expect([image.architecture, index.manifests[0].mediaType]).toEqual([here, expect.stringContaining('manifest')])
  })

  test('points BuildKit, which Debian 12 lacks, to a base in a layout', async () => {
    const layout = await baseLayout()
    const project = shop(`dockerBaseImage.set('oci:${layout}:base'),
      dockerCommands.update(([base, ...rest]) => [base, 'RUN echo hello', ...rest]),`)
    const { env, call } = engines('docker')
    project.succeed(['Docker/publishLocal'], env)
    const stage = project.path('target/docker/stage')
    const context = `--build-context=layout.invalid/base=oci-layout://${layout}:base`
    expect(call()).toEqual(['docker', 'build', '--platform=linux/amd64', context, '--tag=shop:1.0.0', stage])
    expect(readText(stage, 'Dockerfile')).toMatch(/^# Build with .*\nFROM layout.invalid\/base\nRUN echo hello\n/)
  })

  test('has the engine build with dockerBuildOptions, and warns of them where none builds', () => {
    const project = shop("dockerBuildOptions.append('--pull'), stagingDirectory.in(Docker).set('context'),")
    const { env, call } = engines('docker')
    expect(project.succeed(['Docker/publishLocal'], env).stderr).not.toContain('dockerBuildOptions')
    expect(call().slice(-3)).toEqual(['--tag=shop:1.0.0', '--pull', project.path('context')])
    expect(project.succeed(['Docker/packageBin']).stderr).toContain('dockerBuildOptions has no effect: --pull')
  })

  test("says when there is no engine, and shows an engine's own error", () => {
    const project = shop()
    expect(project.fail(['Docker/publishLocal'], engines().env).stderr).toContain('Neither docker nor podman')
    const PATH = programs({ docker: 'console.error("Is the daemon running?"); process.exit(1)' })
    expect(project.fail(['Docker/publishLocal'], { PATH }).stderr).toContain('Is the daemon running?')
  })
})
