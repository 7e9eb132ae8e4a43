export * from './assembly/public.ts'
export { doc } from './companions.ts'
export type { Jar, JarInput } from './jars.ts'
export * from './jdk-packager/public.ts'
export * from './jlink/public.ts'
export {
  appArguments,
  appJar,
  appJarName,
  bundledJvmLocation,
  Compile,
  dependencyJars,
  discoveredMainClasses,
  javacOptions,
  javadocOptions,
  javaOptions,
  layerBootJar,
  libraryJars,
  libraryScripts,
  mainClass,
  packagedClasspath,
  runtimeClasspath,
  scriptClasspath,
  useModulePath,
} from './keys.ts'
export {
  executableScriptNames,
  launcherFlags,
  launcherFlagsFirst,
  scriptClasspathStyle,
  splitArgumentLines,
} from './launcher/keys.ts'
export { JavaLibrary } from './library.ts'
export { ClasspathJarPlugin, JavaApp, LauncherJarPlugin } from './plugin.ts'
export * from './server/public.ts'
