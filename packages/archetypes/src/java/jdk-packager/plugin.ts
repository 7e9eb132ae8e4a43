import { existsSync, mkdirSync, readdirSync, renameSync, rmSync, statSync } from 'node:fs'
import { isAbsolute, join, resolve } from 'node:path'
import {
  APP_LAYOUT,
  BuildError,
  baseDirectory,
  type Context,
  cached,
  contentIfPresent,
  contentsOf,
  defineFormat,
  desktopIcon,
  from,
  makeBashScripts,
  makeBatScripts,
  name,
  outputDirectory,
  packageContents,
  packageName,
  packageTimestamp,
  sourceDirectory,
  stage,
} from 'lading/plugin'
import { type JdkTool, jdkTool, runJdkTool } from '../jdk.ts'
import { javaOptions, mainClass } from '../keys.ts'
import { launcher } from '../launcher/model.ts'
import { JavaApp } from '../plugin.ts'
import { defaultArguments } from './arguments.ts'
import { desktopTemplate, inputMappings } from './input.ts'
import {
  JDKPackager,
  jdkAppIcon,
  jdkPackagerAppArgs,
  jdkPackagerArguments,
  jdkPackagerAssociations,
  jdkPackagerBasename,
  jdkPackagerJVMArgs,
  jdkPackagerProperties,
  jdkPackagerResources,
  jdkPackagerType,
} from './keys.ts'

const ICON_FILES: Readonly<Record<string, string>> = { win32: 'icon.ico', darwin: 'icon.icns' }

const defaultIcon = from(
  { baseDirectory, folder: sourceDirectory.in(JDKPackager), desktopIcon },
  async (values, ctx) => {
    const file = resolve(values.baseDirectory, values.folder, ICON_FILES[process.platform] ?? 'icon.png')
    await ctx.reads(file)
    if (existsSync(file)) return file
    return process.platform === 'linux' && /\.png$/i.test(values.desktopIcon ?? '') ? values.desktopIcon : null
  },
)

/** Those of the start script, which add to `javaOptions` what the jar's manifest asks for. */
const defaultJvmArguments = from({ launcher, mainClass, javaOptions }, (values) => {
  const script = values.launcher.scripts.find((candidate) => candidate.mainClass === values.mainClass)
  return script?.jvmArguments ?? values.javaOptions
})

const destinationOf = (values: { baseDirectory: string; outputDirectory: string; type: string }): string =>
  resolve(values.baseDirectory, values.outputDirectory, values.type === 'app-image' ? 'image' : values.type)

/** jpackage names what it makes, so the task's output is the directory around that. */
const packageTask = cached(
  from(
    {
      jpackage: jdkTool('jpackage'),
      args: jdkPackagerArguments,
      type: jdkPackagerType,
      stage,
      packageContents,
      packageTimestamp,
      baseDirectory,
      outputDirectory,
    },
    async (values, ctx) => {
      const destination = destinationOf(values)
      if (ctx.foreignFiles.length > 0) {
        throw new BuildError(
          `${destination} has to be replaced, but Lading did not write ${ctx.foreignFiles.at(-1)}.`,
          {
            remedy: 'Move it away or remove it.',
          },
        )
      }
      const unfinished = `${destination}.unfinished`
      // The user's own arguments may name files, such as a licence.
      await ctx.reads(
        ...values.args.filter((word) => isAbsolute(word) && statSync(word, { throwIfNoEntry: false })?.isFile()),
      )
      rmSync(unfinished, { recursive: true, force: true })
      mkdirSync(unfinished)
      ctx.defer(() => rmSync(unfinished, { recursive: true, force: true }))
      await runJpackage(values, unfinished, ctx)
      const [made] = readdirSync(unfinished).sort()
      if (made === undefined) {
        throw new BuildError('jpackage reported success, but made nothing.', {
          key: jdkPackagerArguments,
          remedy: 'Check its arguments.',
        })
      }
      rmSync(destination, { recursive: true, force: true })
      renameSync(unfinished, destination)
      return join(destination, made)
    },
  ),
  { outputs: (values) => [destinationOf(values)], outputKind: 'product' },
)

async function runJpackage(
  {
    jpackage,
    args,
    stage,
    packageTimestamp,
  }: { jpackage: JdkTool; args: readonly string[]; stage: string; packageTimestamp: number },
  destination: string,
  ctx: Context,
): Promise<void> {
  const options = { cwd: stage, env: { SOURCE_DATE_EPOCH: String(packageTimestamp) }, allowFailure: true }
  // Its temporary files then go when the build ends, even after an interruption.
  const all = [`-J-Djava.io.tmpdir=${ctx.scratchDirectory}`, ...args, '--dest', destination]
  const { exitCode, stdout, stderr } = await runJdkTool(jpackage, all, ctx, options)
  if (exitCode === 0) return
  const lacksTools = /unsupported type|Can ?not find/i.test(stdout + stderr)
  throw new BuildError('jpackage failed.', {
    output: stdout + stderr,
    remedy: lacksTools
      ? "jpackage builds only for the system that it runs on. A deb needs dpkg and fakeroot, an rpm rpmbuild, and an msi or exe WiX. jdkPackagerType.set('image') needs nothing."
      : "`lading show JDKPackager/jdkPackagerArguments` lists its arguments. With jdkPackagerArguments.append('--verbose') it says more.",
  })
}

export const JDKPackagerPlugin = defineFormat({
  config: JDKPackager,
  description: "A desktop app with a native launcher and its own runtime, made by the JDK's jpackage.",
  // Every user runs a desktop app, so none of its files can be private.
  layout: { ...APP_LAYOUT, contents: contentsOf(inputMappings, { hasModes: false }) },
  sourceFolder: 'deploy',
  requires: [JavaApp],
  package: packageTask,
  settings: [
    // The native launcher takes their place.
    makeBashScripts.in(JDKPackager).set([]),
    makeBatScripts.in(JDKPackager).set([]),
    jdkPackagerType.set('installer'),
    jdkPackagerBasename.set(
      from({ name, packageName }, (values) =>
        /^[\p{L}\p{N}][\p{L}\p{M}\p{N} ._+-]*$/u.test(values.name) ? values.name : values.packageName,
      ),
    ),
    jdkAppIcon.set(defaultIcon),
    jdkPackagerJVMArgs.set(defaultJvmArguments),
    jdkPackagerAppArgs.set([]),
    jdkPackagerProperties.set({}),
    jdkPackagerAssociations.set([]),
    jdkPackagerResources.set(
      from({ desktopTemplate, folder: sourceDirectory.in(JDKPackager) }, (values) => [
        values.desktopTemplate,
        contentIfPresent(values.folder),
      ]),
    ),
    jdkPackagerArguments.set(defaultArguments),
  ],
})
