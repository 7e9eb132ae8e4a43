import { execFile } from 'node:child_process'
import { createHash } from 'node:crypto'
import { once } from 'node:events'
import { mkdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs'
import { createServer } from 'node:http'
import type { AddressInfo } from 'node:net'
import { dirname, join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { promisify } from 'node:util'
import { gunzipSync } from 'node:zlib'
import type { Case } from './cases.ts'
import { type Contender, timed } from './measure.ts'
import { need } from './peers.ts'
import { fetchOnce, freshDirectory, run } from './shell.ts'
import { faster } from './targets.ts'

const BIN = fileURLToPath(new URL('../../dist/lading.cjs', import.meta.url))
const JIB_VERSION = '3.5.2'
const OCI = 'application/vnd.oci.image'
const MAIN = 'src/main/java/demo/App.java'

const POM = `<project>
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>org.springframework.boot</groupId><artifactId>spring-boot-starter-parent</artifactId><version>4.0.3</version>
    <relativePath/>
  </parent>
  <groupId>demo</groupId><artifactId>app</artifactId><version>1.0.0</version>
  <dependencies>
    <dependency><groupId>org.springframework.boot</groupId><artifactId>spring-boot-starter-webmvc</artifactId></dependency>
  </dependencies>
  <build>
    <plugins>
      <plugin><groupId>org.springframework.boot</groupId><artifactId>spring-boot-maven-plugin</artifactId></plugin>
    </plugins>
  </build>
</project>
`

/** It starts Spring without its server, prints which edit it is, and ends. */
const source = (edit: number) => `package demo;

@org.springframework.boot.autoconfigure.SpringBootApplication
public class App {
  public static void main(String[] args) {
    org.springframework.boot.SpringApplication.run(App.class, "--spring.main.web-application-type=none").close();
    System.out.println("edit ${edit}.");
  }
}
`

const buildFile = (base: string) => `import { defineBuild, dockerBaseImage, JavaApp, MavenPlugin } from 'lading'

export default defineBuild({ edition: 2, plugins: [JavaApp, MavenPlugin], settings: [dockerBaseImage.set('${base}')] })
`

const digestOf = (bytes: Buffer) => `sha256:${createHash('sha256').update(bytes).digest('hex')}`

/** A base whose one layer is a Java runtime, as the bytes of its manifest and of its blobs. */
function baseImage() {
  const directory = fetchOnce('java-base', (into) => {
    run('jlink', ['--add-modules', 'java.se,jdk.unsupported', '--output', 'opt/java'], into)
    run('tar', ['--dereference', '-czf', 'layer.tar.gz', 'opt'], into)
    rmSync(join(into, 'opt'), { recursive: true })
  })
  const layer = readFileSync(join(directory, 'layer.tar.gz'))
  const json = (value: unknown) => Buffer.from(JSON.stringify(value))
  const config = json({
    architecture: 'amd64',
    os: 'linux',
    config: { Env: ['PATH=/opt/java/bin'] },
    rootfs: { type: 'layers', diff_ids: [digestOf(gunzipSync(layer))] },
  })
  const named = (type: string, blob: Buffer) => ({
    mediaType: `${OCI}.${type}`,
    digest: digestOf(blob),
    size: blob.length,
  })
  const manifest = json({
    schemaVersion: 2,
    mediaType: `${OCI}.manifest.v1+json`,
    config: named('config.v1+json', config),
    layers: [named('layer.v1.tar+gzip', layer)],
  })
  return { manifest, blobs: [manifest, config, layer] }
}

/** Serves the base on loopback while `use` runs. It is pinned, so from then on both tools take it from their caches. */
async function withBase<T>(use: (name: string) => Promise<T>) {
  const { manifest, blobs } = baseImage()
  const byDigest = new Map(blobs.map((blob) => [digestOf(blob), blob]))
  const server = createServer(({ url = '' }, response) => {
    const blob = byDigest.get(url.split('/').at(-1) ?? '')
    const type = blob === manifest ? `${OCI}.manifest.v1+json` : 'application/octet-stream'
    const headers = { 'content-type': type, 'content-length': blob?.length ?? 0 }
    response.writeHead(blob || url === '/v2/' ? 200 : 404, headers).end(blob)
  })
  await once(server.listen(0, '127.0.0.1'), 'listening')
  try {
    return await use(`127.0.0.1:${(server.address() as AddressInfo).port}/java@${digestOf(manifest)}`)
  } finally {
    server.close().closeAllConnections()
  }
}

/** Unpacks the layers, and has the image's own Java run its entry point, with its paths moved to where they now lie. */
function checkImage(tar: string, edit: number, scratch: string) {
  const root = join(freshDirectory(scratch), 'root')
  mkdirSync(root)
  run('tar', ['-xf', tar], scratch)
  const read = (name: string) => JSON.parse(readFileSync(join(scratch, name), 'utf8'))
  const [{ Config, Layers }] = read('manifest.json')
  for (const layer of Layers) run('tar', ['-xf', join(scratch, layer)], root)
  const moved = (text: string) => text.replace(/(^|[:=@])\/(app|opt)\//g, (_, start, top) => `${start}${root}/${top}/`)
  const [java, ...args] = (read(Config).config.Entrypoint as string[]).map(moved)
  for (const file of args.filter((word) => word.startsWith('@')).map((word) => word.slice(1))) {
    writeFileSync(file, moved(readFileSync(file, 'utf8')))
  }
  const output = run(join(root, 'opt/java/bin', java), ['-XX:TieredStopAtLevel=1', ...args], root)
  if (!output.includes(`edit ${edit}.`)) throw new Error(`${tar} does not run edit ${edit}:\n${output}`)
  rmSync(scratch, { recursive: true })
}

interface Tool {
  command: string[]
  /** The image, from the project. */
  tar: string
}

function afterOneEdit(name: string, configure: (base: string, project: string, cache: string) => Tool): Contender {
  return {
    name,
    async setUp(directory) {
      need('mvn', 'jlink', 'tar')
      const [project, cache] = [join(directory, 'project'), join(directory, 'cache')]
      // Neither reads the user's registry logins, nor keeps anything in the home directory.
      const env = { LADING_CACHE_DIR: cache, XDG_CACHE_HOME: cache, XDG_CONFIG_HOME: cache, DOCKER_CONFIG: cache }
      let edits = 0
      const edit = () => writeFileSync(join(project, MAIN), source(++edits))
      mkdirSync(dirname(join(project, MAIN)), { recursive: true })
      writeFileSync(join(project, 'pom.xml'), POM)
      edit()
      const { command, tar } = await withBase(async (base) => {
        const tool = configure(base, project, cache)
        const [program, ...args] = tool.command
        await promisify(execFile)(program, args, { cwd: project, env: { ...process.env, ...env } })
        return tool
      })
      return {
        sample() {
          edit()
          const sample = timed(command, project, env)
          checkImage(join(project, tar), edits, join(directory, 'unpacked'))
          return { ...sample, size: statSync(join(project, tar)).size }
        },
      }
    },
  }
}

/** The image of a small Spring Boot web app, after an edit to its one class. */
export function bootImage(): Case {
  const ours = afterOneEdit('Lading image of a Spring Boot app, one class changed', (base, project) => {
    writeFileSync(join(project, 'build.config.ts'), buildFile(base))
    return { command: [process.execPath, BIN, 'Docker/packageBin'], tar: 'target/docker/app-1.0.0.tar' }
  })
  const jib = afterOneEdit(`Jib ${JIB_VERSION}, \`mvn compile jib:buildTar\``, (base, _, cache) => ({
    command: [
      ...['mvn', '--batch-mode', '--quiet', 'compile'],
      `com.google.cloud.tools:jib-maven-plugin:${JIB_VERSION}:buildTar`,
      // The check is the only request that Jib makes of its own accord.
      '-Djib.disableUpdateChecks=true',
      `-Djib.from.image=${base}`,
      '-Djib.allowInsecureRegistries=true',
      `-Djib.baseImageCache=${cache}`,
    ],
    tar: 'target/jib-image.tar',
  }))
  return { contenders: [ours, jib], targets: [faster(ours, jib, 1.2)] }
}
