import { existsSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { sampleJavaVersion } from '@lading/formats/jvm'
import { BuildError, type Context, from, isFile, walk } from 'lading/plugin'
import type { Jar } from './jars.ts'
import { appJar } from './keys.ts'

export const QUARKUS_LAUNCHER = 'io.quarkus.bootstrap.runner.QuarkusEntryPoint'
const FOLDERS = ['app', 'lib', 'quarkus']

/** Whether the jar is the quarkus-run.jar of a `quarkus-app`. It holds no code, and starts what lies around it. */
export function isQuarkusRunner(jar: string): boolean {
  return isFile(join(dirname(jar), 'quarkus', 'quarkus-application.dat'))
}

/** What the runner loads, each named by its path from there. Empty for any other app. */
async function filesAroundRunner(jar: string | null, ctx: Context): Promise<Jar[]> {
  if (jar === null || !isQuarkusRunner(jar)) return []
  const files: Jar[] = []
  for (const folder of FOLDERS) {
    const root = join(dirname(jar), folder)
    await ctx.reads(root)
    if (!existsSync(root)) continue
    walk(root, ({ path, relative, dirent }) => {
      const layer = folder === 'lib' && !relative.includes('-SNAPSHOT') ? 'dependencies' : 'app'
      if (!dirent.isDirectory()) files.push({ path, name: `${folder}/${relative}`, layer })
      return dirent.isDirectory()
    })
  }
  return files
}

export const quarkusFiles = from({ appJar }, (values, ctx) => filesAroundRunner(values.appJar, ctx))

/** The Java that the jars around a runner need, or 0 for any other jar. */
export async function javaAroundRunner(jar: string, ctx: Context): Promise<number> {
  let version = 0
  for (const { path } of await filesAroundRunner(jar, ctx)) version = Math.max(version, await sampleJavaVersion(path))
  return version
}

export function runnerWithoutApp(jar: string): BuildError {
  return new BuildError(`${jar} is Quarkus's launcher, and the rest of quarkus-app is not beside it.`, {
    remedy: "Name it where Quarkus wrote it, as in appJar.set('target/quarkus-app/quarkus-run.jar').",
  })
}
