import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { createInterface } from 'node:readline'
import { type Contender, type Session, Unavailable } from './measure.ts'
import type { Payload } from './payloads.ts'
import { commandSession, fetchPeer, need } from './peers.ts'
import { benchHome, run } from './shell.ts'

const SBT = '1.10.7'
const PACKAGER = '1.11.1'
const TASK = 'Universal/packageBin'

/** Returns the command that starts sbt in a project whose build is compiled, so that "cold" means only a new JVM. */
function prepareProject(payload: Payload) {
  need('java')
  const home = join(benchHome, 'sbt-home')
  const command = [
    ...['java', '-Dsbt.override.build.repos=true', '-Dsbt.repository.config=repositories'],
    ...[`-Dsbt.global.base=${home}`, `-Dsbt.ivy.home=${join(home, 'ivy')}`, `-Dsbt.coursier.home=${home}`],
    ...['-Dsbt.ci=true', '-Dsbt.color=false', '-Dsbt.server.autostart=false', '-jar', `sbt-launch-${SBT}.jar`],
  ]
  const cwd = fetchPeer(`sbt-${SBT}-packager-${PACKAGER}`, (into) => {
    run(
      'mvn',
      ['-B', '-q', 'dependency:copy', `-Dartifact=org.scala-sbt:sbt-launch:${SBT}`, '-DoutputDirectory=.'],
      into,
    )
    mkdirSync(join(into, 'project'))
    writeFileSync(join(into, 'repositories'), '[repositories]\nlocal\nmaven-central\n')
    writeFileSync(join(into, 'project/build.properties'), `sbt.version=${SBT}\n`)
    const plugin = `addSbtPlugin("com.github.sbt" % "sbt-native-packager" % "${PACKAGER}")\n`
    writeFileSync(join(into, 'project/plugins.sbt'), plugin)
    writeFileSync(join(into, 'build.sbt'), buildFile(payload))
    run(command[0], [...command.slice(1), 'name'], into)
  })
  // sbt compiles the build again once its directory has moved.
  if (!existsSync(join(cwd, 'target/universal'))) run(command[0], [...command.slice(1), 'name'], cwd)
  return { command, cwd, file: join(cwd, 'target/universal/app-1.0.0.zip') }
}

function buildFile(payload: Payload) {
  return `enablePlugins(UniversalPlugin)
name := "app"
version := "1.0.0"
maintainer := "Ops <ops@example.org>"
topLevelDirectory := Some("app")
Universal / mappings ++= NativePackagerHelper.contentOf(${JSON.stringify(join(payload.directory, 'app'))})
`
}

export function coldSbt(payload: Payload): Contender {
  return {
    name: `sbt-native-packager ${PACKAGER} zip, cold`,
    payload,
    setUp() {
      const { command, cwd, file } = prepareProject(payload)
      return commandSession(file, 'zip', [...command, TASK], cwd)
    },
  }
}

export function warmSbt(payload: Payload): Contender {
  return { name: `sbt-native-packager ${PACKAGER} zip, warm shell`, payload, setUp: () => openShell(payload) }
}

async function openShell(payload: Payload): Promise<Session> {
  const { command, cwd, file } = prepareProject(payload)
  const shell = spawn(command[0], [...command.slice(1), 'shell'], { cwd, stdio: ['pipe', 'pipe', 'inherit'] })
  const closed = once(shell, 'close')
  const lines = createInterface({ input: shell.stdout })[Symbol.asyncIterator]()
  async function stop() {
    shell.stdin.end('exit\n')
    await closed
  }
  async function sample() {
    rmSync(file, { force: true })
    const start = performance.now()
    shell.stdin.write(`${TASK}\n`)
    for (let line = await lines.next(); !line.value?.includes('[success] Total time'); line = await lines.next()) {
      if (!line.done && !line.value.includes('[error]')) continue
      shell.kill()
      throw new Unavailable(`the sbt shell failed: ${line.value ?? 'it ended'}`)
    }
    const peak = /VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${shell.pid}/status`, 'utf8'))
    return { seconds: (performance.now() - start) / 1000, peakBytes: Number(peak?.[1]) * 1024 }
  }
  await sample()
  return { artifacts: [{ file, format: 'zip' }], sample, stop }
}
