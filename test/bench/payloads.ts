import { cpSync, linkSync, mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { fetchOnce, run } from './shell.ts'

export interface Payload {
  name: string
  /** Holds `app`, the tree that every tool packs. */
  directory: string
}

const SPARK = `<project>
  <modelVersion>4.0.0</modelVersion>
  <groupId>org.example</groupId><artifactId>payload</artifactId><version>1</version>
  <dependencies>
    <dependency><groupId>org.apache.spark</groupId><artifactId>spark-sql_2.13</artifactId><version>3.5.3</version></dependency>
  </dependencies>
</project>
`

/** The jars that an application on Spark SQL runs with. */
export function jars(): Payload {
  const directory = fetchOnce('spark-sql-3.5.3', (into) => {
    writeFileSync(join(into, 'pom.xml'), SPARK)
    const copy = ['dependency:copy-dependencies', '-DincludeScope=runtime', '-DoutputDirectory=app/lib']
    run('mvn', ['-B', '-q', ...copy], into)
  })
  return { name: 'A', directory }
}

/** The same jars under ten sets of names. Links save disk, and every tool that is run on them reads each one. */
export function tenTimesJars(): Payload {
  const lib = join(jars().directory, 'app/lib')
  const directory = fetchOnce('spark-sql-3.5.3-x10', (into) => {
    for (let copy = 0; copy < 10; copy++) {
      const target = join(into, `app/lib${copy}`)
      mkdirSync(target, { recursive: true })
      for (const name of readdirSync(lib)) linkSync(join(lib, name), join(target, name))
    }
  })
  return { name: '10 × A', directory }
}

const NEST_STARTER = `@nestjs/common@11 @nestjs/core@11 @nestjs/platform-express@11 reflect-metadata rxjs@7 @nestjs/cli@11
  @nestjs/schematics@11 @nestjs/testing@11 @swc/cli@0.6 @swc/core @swc/core-linux-x64-musl @types/express @types/jest @types/node@22 @types/supertest
  eslint@9 eslint-config-prettier eslint-plugin-prettier globals jest@29 prettier source-map-support supertest ts-jest
  ts-loader ts-node tsconfig-paths typescript@5 typescript-eslint`

/** What Nest's starter installed on a fixed day, tools included. Its lock file brings swc for musl too, hence `--force`. */
export function nodeModules(): Payload {
  const directory = fetchOnce('nest-starter', (into) => {
    mkdirSync(join(into, 'app'))
    writeFileSync(join(into, 'app/package.json'), '{ "private": true }\n')
    const flags = ['--before=2025-01-22', '--force', '--ignore-scripts', '--no-bin-links', '--no-audit', '--no-fund']
    run('npm', ['install', ...NEST_STARTER.split(/\s+/), ...flags], join(into, 'app'))
  })
  return { name: 'B', directory }
}

/** The largest package of B. xz would take minutes over all of it. */
export function onePackage(): Payload {
  const source = join(nodeModules().directory, 'app/node_modules/typescript')
  const directory = fetchOnce('nest-starter-part', (into) => cpSync(source, join(into, 'app'), { recursive: true }))
  return { name: 'part of B', directory }
}

/** 200,000 files of a few lines, 100 to a folder. */
export function smallFiles(): Payload {
  const directory = fetchOnce('small-files', (into) => {
    for (let folder = 0; folder < 2000; folder++) {
      const target = join(into, `app/node_modules/package-${folder >> 2}/lib/part-${folder % 4}`)
      mkdirSync(target, { recursive: true })
      for (let file = 0; file < 100; file++) {
        writeFileSync(
          join(target, `module-${file}.js`),
          `exports.value${file} = ${folder * file}\n`.repeat(1 + (file % 20)),
        )
      }
    }
  })
  return { name: 'C', directory }
}

/** Changes the last line of a 540 kB file in the middle of payload B. */
export function editOneFile({ directory }: Payload) {
  const file = join(directory, 'app/node_modules/lodash/lodash.js')
  writeFileSync(file, `${readFileSync(file, 'utf8').replace(/\/\/ edit \d+\n$/, '')}// edit ${Date.now()}\n`)
}

export function describePayload({ name, directory }: Payload) {
  const files = readdirSync(join(directory, 'app'), { recursive: true, withFileTypes: true }).filter((e) => e.isFile())
  const bytes = files.reduce((sum, file) => sum + statSync(join(file.parentPath, file.name)).size, 0)
  return `Payload ${name}: ${files.length.toLocaleString('en-US')} files, ${(bytes / 1e6).toFixed(1)} MB.`
}
