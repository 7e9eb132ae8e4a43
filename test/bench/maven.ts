import { cpSync, existsSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs'
import { basename, dirname, join, resolve } from 'node:path'
import { fileURLToPath } from 'node:url'
import { crc32 } from 'node:zlib'
import type { Case } from './cases.ts'
import { type Contender, timed, Unavailable } from './measure.ts'
import { need } from './peers.ts'
import { freshDirectory, run } from './shell.ts'
import { faster } from './targets.ts'

const BIN = fileURLToPath(new URL('../../dist/lading.cjs', import.meta.url))
const VARIABLE = 'LADING_BENCH_MAVEN_PROJECT'
const PACKAGE = ['mvn', '--batch-mode', '--quiet', '-DskipTests', 'package']

// Both use the mvn on PATH, also where the project has a wrapper.
const BUILD_FILE = `import { defineBuild, JavaApp, MavenPlugin, mavenCommand } from 'lading'

export default defineBuild({ edition: 2, plugins: [JavaApp, MavenPlugin], settings: [mavenCommand.set('mvn')] })
`

function filesBelow(directory: string) {
  return readdirSync(directory, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map((entry) => join(entry.parentPath, entry.name))
    .sort()
}

/** Each archive as the names of its files and the checksums of its classes. Other files may hold the time of the build. */
function contentsOf(archives: string[], scratch: string) {
  return archives.map((archive) => {
    run('unzip', ['-qo', archive], freshDirectory(scratch))
    const lineOf = (file: string) => (file.endsWith('.class') ? `${file} ${crc32(readFileSync(file))}` : file)
    return filesBelow(scratch).map(lineOf).join('\n').replaceAll(scratch, '')
  })
}

function builtArchives(project: string) {
  // Quarkus's is one folder down.
  return filesBelow(project).filter((file) => /\/target\/(quarkus-app\/)?[^/]+\.[jw]ar$/.test(file))
}

function clean(project: string) {
  for (const pom of filesBelow(project).filter((file) => basename(file) === 'pom.xml')) {
    rmSync(join(dirname(pom), 'target'), { recursive: true, force: true })
  }
}

/** A clean build of the Maven project that the variable names, such as a checkout of Spring PetClinic. */
export function mavenProject(): Case {
  const checkout = process.env[VARIABLE]
  const label = checkout ? basename(resolve(checkout)) : 'a Maven project'
  let reference: string[] | undefined

  /** A copy of the project. The first is built by Maven alone, which also fetches all that the build needs. */
  function prepare(directory: string) {
    if (!checkout) throw new Unavailable(`${VARIABLE} is not set`)
    if (!existsSync(join(checkout, 'pom.xml'))) throw new Error(`${VARIABLE} is ${checkout}, which has no pom.xml.`)
    need('mvn', 'unzip')
    const [project, scratch] = [join(directory, 'project'), join(directory, 'unpacked')]
    cpSync(checkout, project, { recursive: true, verbatimSymlinks: true })
    clean(project)
    if (!reference) {
      run('mvn', PACKAGE.slice(1), project)
      reference = contentsOf(builtArchives(project), scratch)
    }
    const check = (archive: string) => {
      if (!reference?.includes(contentsOf([archive], scratch)[0]))
        throw new Error(`${archive} is not what Maven builds.`)
    }
    return { project, check }
  }

  const ours: Contender = {
    name: `Lading dist of ${label}, clean`,
    setUp(directory) {
      const { project, check } = prepare(directory)
      writeFileSync(join(project, 'build.config.ts'), BUILD_FILE)
      const env = { LADING_CACHE_DIR: join(directory, 'cache') }
      // This also fetches the two plugins that Lading adds to the build.
      const jarName = JSON.parse(run(process.execPath, [BIN, 'show', 'appJarName', '--json'], project, env))
      return {
        sample() {
          clean(project)
          rmSync(env.LADING_CACHE_DIR, { recursive: true, force: true })
          const sample = timed([process.execPath, BIN, 'dist'], project, env)
          const [zip, unzipped] = [sample.stdout.trim(), freshDirectory(join(directory, 'zip'))]
          run('unzip', ['-q', zip], unzipped)
          const jar = filesBelow(unzipped).find((file) => basename(file) === jarName)
          if (!jar) throw new Error(`${zip} lacks ${jarName}.`)
          check(jar)
          return { ...sample, size: statSync(zip).size }
        },
      }
    },
  }

  const maven: Contender = {
    name: '`mvn -DskipTests package`',
    setUp(directory) {
      const { project, check } = prepare(directory)
      return {
        sample() {
          clean(project)
          const sample = timed(PACKAGE, project)
          const archives = builtArchives(project)
          if (archives.length === 0) throw new Error(`Maven made no jar in ${project}.`)
          for (const archive of archives) check(archive)
          return { ...sample, size: Math.max(...archives.map((archive) => statSync(archive).size)) }
        },
      }
    },
  }
  return { contenders: [ours, maven], targets: [faster(ours, maven, 1)] }
}
