import { config, fileName, nonEmptyText, oneLine, settingKey, taskKey } from 'lading/plugin'
import * as z from 'zod/mini'
import { findOneJar, type Jar, type JarInput, jarList, jarListOptions } from './jars.ts'

/** The project's own sources. `Compile/packageBin` makes their jar. */
export const Compile = config('Compile')

export const appJar = taskKey<string | null>(
  'appJar',
  "The application's own jar, as a path or a glob with one match. Default: `Compile/packageBin` if `src/main` has sources.",
  z.nullable(nonEmptyText),
  { normalize: (pattern, ctx) => (pattern === null ? null : findOneJar(pattern, ctx)) },
)

export const appJarName = taskKey<string | null>(
  'appJarName',
  "The file name of `appJar` in `lib`. Default: null, which keeps the file's own.",
  z.nullable(fileName),
)

export const dependencyJars = taskKey<Jar[], readonly JarInput[]>(
  'dependencyJars',
  'The jars that the application needs, in classpath order: paths, globs, or `{ path, name }` to rename one in `lib`.',
  jarList,
  jarListOptions('dependencies'),
)

export const libraryJars = taskKey<Jar[], readonly JarInput[]>(
  'libraryJars',
  'The jars that Maven resolves for `libraryDependencies`, in classpath order. They follow `dependencyJars`.',
  jarList,
  jarListOptions('dependencies'),
)

/** A fat jar is made from this one. */
export const runtimeClasspath = taskKey<Jar[], readonly JarInput[]>(
  'runtimeClasspath',
  '`appJar`, `dependencyJars` and the jars of the projects that this one depends on, in order, each with a name of its own.',
  jarList,
  jarListOptions('dependencies'),
)

/** Mappings, `scriptClasspath` and jlink read this one. Setting it to a fat jar ships that alone, with no cycle. */
export const packagedClasspath = taskKey<Jar[], readonly JarInput[]>(
  'packagedClasspath',
  'The jars that go into `lib`, in order. Default: `runtimeClasspath`.',
  jarList,
  jarListOptions('app'),
)

export const className = z
  .string()
  .check(
    z.refine(
      (name) =>
        /^(?!.*\.(class|java)$)[\p{L}\p{Sc}_][\p{L}\p{M}\p{N}\p{Sc}_-]*(\.[\p{L}\p{M}\p{N}\p{Sc}_-]+)*$/u.test(name),
      'expected a class name, such as org.example.Main',
    ),
  )

export const mainClass = taskKey<string | null>(
  'mainClass',
  "The class that the main script starts. Default: the manifest's `Main-Class`, or the only discovered one, or null.",
  z.nullable(className),
)

export const discoveredMainClasses = taskKey<readonly string[]>(
  'discoveredMainClasses',
  'The classes in `appJar` that Java can start; if it has none, those of the projects that this one depends on.',
  z.array(className),
)

export const scriptClasspath = taskKey<readonly string[]>(
  'scriptClasspath',
  'The classpath of the start scripts, as paths that are absolute or relative to `lib`. Default: the packaged jars.',
  z.array(oneLine),
)

export const javaOptions = taskKey<readonly string[]>(
  'javaOptions',
  'Options for the JVM, one argument each, with or without a `-J` in front.',
  z.array(oneLine),
)

export const appArguments = taskKey<readonly string[]>(
  'appArguments',
  'The arguments that `mainClass` gets when it is started with none. `${{app_home}}` stands for the directory of the package.',
  z.array(z.string().check(z.regex(/^\P{Cc}*$/u, 'it must be one line'))),
)

export const useModulePath = taskKey<boolean>(
  'useModulePath',
  'Starts an app that has a module-info, and JavaFX, from the module path. Default: false; true in edition 2.',
  z.boolean(),
)

export const libraryScripts = settingKey<boolean>(
  'libraryScripts',
  'Whether the main classes of libraries that are merged into `appJar` get start scripts. Default: true; false in edition 2.',
  z.boolean(),
)

export const ownPackages = taskKey<readonly string[] | null>(
  'ownPackages',
  "The packages in `appJar` that are the project's own and no merged library's, or null if that is not known.",
  z.nullable(z.array(z.string())),
  { hidden: true },
)

export const layerBootJar = settingKey<boolean>(
  'layerBootJar',
  "Unpacks Spring Boot's jar or war in an image, so that its libraries get a layer of their own. Default: false; true in edition 2.",
  z.boolean(),
)

export const javacOptions = taskKey<readonly string[]>(
  'javacOptions',
  "Options for javac when Lading compiles the sources, one argument each, such as `'--release', '17'`.",
  z.array(oneLine),
)

export const javadocOptions = taskKey<readonly string[]>(
  'javadocOptions',
  'Options for javadoc, one argument each.',
  z.array(oneLine),
)

export const bundledJvmLocation = settingKey<string | null>(
  'bundledJvmLocation',
  'The directory in the package that holds a Java runtime, such as `jre`, or null. The start scripts prefer it.',
  z.nullable(
    oneLine.check(z.regex(/^(?!\/|\w:|(.*\/)?\.\.(\/|$))[^\\]+$/, 'expected a path inside the package, such as jre')),
  ),
)

/** `javaOptions` as the JVM takes them. */
export function jvmArguments(options: readonly string[]): string[] {
  return options.map((option) =>
    // Java takes these as two arguments or with an equals sign, but not as one argument with a space.
    option
      .replace(/^-J(?=[-@])/, '')
      .replace(/^(--(?:add-[a-z]+|module-path|patch-module|enable-native-access)) +/, '$1='),
  )
}
