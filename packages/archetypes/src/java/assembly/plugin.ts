import { resolve } from 'node:path'
import { writeAssembly } from '@lading/formats/assembly'
import {
  appTimestamp,
  BuildError,
  baseDirectory,
  cached,
  compression,
  definePlugin,
  dynamic,
  from,
  noteIngredients,
  outputDirectory,
  packageName,
  validatePackageValidators,
  validator,
  version,
  withoutEpoch,
  writeOptions,
} from 'lading/plugin'
import type { JarInput } from '../jars.ts'
import { javaOptions, mainClass, packagedClasspath, runtimeClasspath } from '../keys.ts'
import { idleHeaderWarnings } from '../launcher/checks.ts'
import { JavaApp } from '../plugin.ts'
import { isQuarkusRunner } from '../quarkus.ts'
import {
  assembly,
  assemblyJarName,
  assemblyManifest,
  assemblyMergeStrategy,
  assemblyShadeRules,
  shipAssembly,
} from './keys.ts'
import { conflictProblem, warningsOf } from './problems.ts'

// Each configuration has its own, since it can have jars, a name or a main class of its own.
const output = from({ baseDirectory, outputDirectory, assemblyJarName }, (values) =>
  resolve(values.baseDirectory, values.outputDirectory, 'assembly', values.assemblyJarName),
)

const merged = from(
  {
    jars: runtimeClasspath,
    mainClass,
    manifest: assemblyManifest,
    rules: assemblyMergeStrategy,
    shadeRules: assemblyShadeRules,
    shipAssembly,
    output,
    packageTimestamp: appTimestamp,
    compression,
  },
  async (values, ctx) => {
    if (values.jars.length === 0) {
      throw new BuildError('There are no jars to merge.', { remedy: 'Set appJar, or add libraryDependencies.' })
    }
    if (values.jars.some(({ path }) => isQuarkusRunner(path))) {
      throw new BuildError('A Quarkus app cannot be merged after it is built.', {
        remedy: 'Have Quarkus merge it, with quarkus.package.jar.type=uber-jar in application.properties.',
      })
    }
    const report = await writeAssembly(values, values.output, writeOptions(values, ctx))
    if (report.conflicts.length > 0) throw new BuildError(report.conflicts.map(conflictProblem))
    if (values.shipAssembly && report.mainClass !== values.mainClass) {
      throw new BuildError(`assemblyShadeRules renames ${values.mainClass}, which the start scripts ask for.`, {
        key: assemblyShadeRules,
        remedy: `Add exclude: ['${values.mainClass}'] to the rule.`,
      })
    }
    for (const warning of warningsOf(report)) ctx.log.warn(warning)
    if (values.mainClass === null)
      ctx.log.warn('The merged jar has no main class. Set mainClass so that java -jar runs it.')
    return values.output
  },
)

const mergedAlone = from({ assembly, jars: runtimeClasspath.in(assembly) }, ({ assembly, jars }): JarInput[] => {
  noteIngredients(
    assembly,
    jars.map(({ path }) => path),
  )
  return [{ path: assembly }]
})
const separate = packagedClasspath.previous

const warnOfIdleHeaders = validator({ shipAssembly, assemblyManifest, javaOptions }, (values) =>
  values.shipAssembly ? idleHeaderWarnings(Object.keys(values.assemblyManifest), values.javaOptions) : [],
)

export const AssemblyPlugin = definePlugin({
  name: 'AssemblyPlugin',
  description: 'Merges the application and its dependencies into one runnable jar.',
  requires: [JavaApp],
  settings: [
    assemblyJarName.set(
      from({ packageName, version }, (values) => `${values.packageName}-assembly-${withoutEpoch(values.version)}.jar`),
    ),
    assemblyMergeStrategy.set([]),
    assemblyShadeRules.set([]),
    assemblyManifest.set({}),
    shipAssembly.set(false),
    validatePackageValidators.append(warnOfIdleHeaders),
    assembly.set(
      cached(merged, {
        inputs: ({ jars }) => jars.map(({ path }) => path),
        outputs: ({ output }) => [output],
        outputKind: 'product',
      }),
    ),
    packagedClasspath.set(
      dynamic({ shipAssembly }, ({ shipAssembly }) => (shipAssembly ? mergedAlone : separate), {
        branches: [mergedAlone, separate],
      }),
    ),
  ],
})
