import { join } from 'node:path'
import { BasePlugin, contentIfPresent, definePlugin, from, mappings, packageBin, sourceFolder } from 'lading/plugin'
import { wholeClasspath } from './classpath.ts'
import { compiledJar, compiledPackages, compileJar, jarIfSources, mainDirectory } from './compile.ts'
import {
  appJarFacts,
  chooseMainClass,
  collectJarFacts,
  findMainClasses,
  projectJarFacts,
  readAppJar,
} from './inspect.ts'
import {
  appJar,
  appJarName,
  Compile,
  dependencyJars,
  discoveredMainClasses,
  javacOptions,
  libraryJars,
  libraryScripts,
  mainClass,
  ownPackages,
  runtimeClasspath,
} from './keys.ts'

export const JavaLibrary = definePlugin({
  name: 'JavaLibrary',
  description: 'A jar and its dependencies, for other projects to package.',
  requires: [BasePlugin],
  configs: [Compile],
  settings: [
    sourceFolder(Compile, 'main'),
    javacOptions.set([]),
    mappings
      .in(Compile)
      .set(
        from({ mainDirectory }, (values) => [
          contentIfPresent(join(values.mainDirectory, 'resources'), '', { followSymlinks: true }),
        ]),
      ),
    packageBin.in(Compile).set(compileJar),
    compiledJar.set(jarIfSources),
    // Pinned, so that every configuration shares one jar.
    appJar.set(compiledJar.in(Compile)),
    appJarName.set(null),
    dependencyJars.set([]),
    libraryJars.set([]),
    runtimeClasspath.set(wholeClasspath),
    appJarFacts.set(readAppJar),
    projectJarFacts.set(collectJarFacts),
    ownPackages.set(compiledPackages),
    libraryScripts.set(true),
    discoveredMainClasses.set(findMainClasses),
    mainClass.set(chooseMainClass),
  ],
})
