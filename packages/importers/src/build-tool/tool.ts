import type { Context, Problem, SettingKey, Starter, StarterHost } from 'lading/plugin'

/** What can be learnt about a build without starting its tool. It is found anew on every run, so it must be quick. */
export interface Survey {
  /** The directory of the outermost build that the project belongs to. The tool runs there. */
  readonly root: string
  /** Files and globs that can change what the tool says about the build. They need not exist. */
  readonly buildFiles: readonly string[]
  /** The variables that the tool or the build files read. */
  readonly variables: readonly string[]
}

/** How to start the tool, and everything that decides what it will answer. */
export interface Launch extends Omit<Survey, 'variables'> {
  readonly command: string
  readonly args: readonly string[]
  /** A digest of the variables' values, which may be secrets. */
  readonly environment: string
}

/** A Maven module or a Gradle project. */
export interface Module {
  /** As the tool spells it: `org.example:app`, or `:app`. */
  readonly id: string
  /** The other names by which a build may choose it. */
  readonly aliases: readonly string[]
  readonly directory: string
  readonly group: string | null
  readonly artifact: string
  /** What the application is called. */
  readonly name: string
  readonly version: string | null
  readonly description: string | null
  readonly homepage: string | null
  readonly license: string | null
  readonly mainClass: string | null
  readonly javaOptions?: readonly string[]
  /** Where its jar will be, or null if it makes none. */
  readonly jar: string | null
  /** Whether its build file says that it is something to run. */
  readonly isApplication: boolean
  /** The ids of the modules that are built before it. */
  readonly needs: readonly string[]
  /** The files, directories and globs from which its jar is made. */
  readonly sources: readonly string[]
  /** Why the tool cannot be trusted to list its classpath, if so. */
  readonly obstacle?: Problem | undefined
  readonly shading?: Shading | undefined
  /** A war is packaged only if Spring Boot makes it executable. Of a Quarkus app, `quarkus-app` is packaged. */
  readonly kind?: 'war' | 'quarkus' | undefined
  /** The ways in which the build starts the app. */
  readonly runs?: readonly Run[]
  /** A folder whose content the build's own distribution holds, if the folder exists. */
  readonly distribution?: string | undefined
  /** True where the tool starts even a modular app from the classpath. */
  readonly ignoresModuleInfo?: boolean
  readonly output?: Output | undefined
}

/** What a goal or task such as `exec:java` or `run` gives the app. */
export interface Run {
  /** Such as `exec-maven-plugin`. */
  readonly source: string
  /** Null for whichever class is the application's. */
  readonly mainClass: string | null
  readonly options: readonly string[]
  readonly arguments: readonly string[]
  /** What else it gives, each to complete "The package lacks", with the line that would add it. */
  readonly leftOut: readonly Problem[]
}

/** Where the tool writes what it makes of a module. */
export interface Output {
  readonly directory: string
  /** The folders with the module's own classes. */
  readonly classes: readonly string[]
  /** Folders whose files are copied among the classes, and the folder there that they go to. */
  readonly resources?: readonly { readonly from: string; readonly to: string }[]
  /** Whether the tool makes all of the classes' folders anew when they are missing. */
  readonly isDisposable?: boolean
  /** Other jars that the build is told to write, outside `directory` too. */
  readonly otherJars?: readonly string[]
}

/** The patterns that choose which dependencies are merged into a module's jar. No `includes` means all. */
export interface Shading {
  readonly includes: readonly string[]
  readonly excludes: readonly string[]
}

export interface Description {
  readonly modules: Module[]
  /** The build files that only the tool could name. */
  readonly reads: readonly string[]
}

export interface NamedJar {
  readonly path: string
  /** Its file name in `lib`. */
  readonly name: string
}

export interface ModuleJars {
  readonly jar: string
  /** For the end of its name in `lib`. */
  readonly classifier?: string | undefined
  /** The rest of the runtime classpath, in order. The tool writes a built jar itself, and has merged a shaded one into `jar`. */
  readonly dependencies: readonly (NamedJar & { readonly isBuilt: boolean; readonly isShaded?: boolean })[]
  /** The ids of the modules that took part, where the tool tells. They can be more than `needs` foresaw. */
  readonly involved?: readonly string[]
  /** The other jars that this run wrote, of which one may be what the build means to be run. `merged` are the paths of the dependencies known to be in it. */
  readonly others?: readonly { readonly path: string; readonly merged?: readonly string[] }[]
  /** Files that the build's own distribution holds, and that Lading cannot place. */
  readonly unplaced?: readonly string[]
}

export interface BuildRequest {
  readonly launch: Launch
  /** Every module of the build. */
  readonly modules: readonly Module[]
  readonly wanted: readonly Module[]
  /** The time for the entries of the jars, in seconds since 1970. */
  readonly timestamp: number
  /** The value of `followBuildTool`. */
  readonly follows?: boolean
}

/** The part of a plugin that knows one tool. It is loaded on demand. */
export interface Driver {
  survey(directory: string, args: readonly string[]): Survey
  describe(launch: Launch, ctx: Context): Promise<Description>
  /** Builds the wanted modules in one run of the tool, and gives their jars in the same order. */
  build(request: BuildRequest, ctx: Context): Promise<ModuleJars[]>
}

export interface BuildTool {
  /** Such as `Maven`. */
  readonly name: string
  /** `init` takes a directory with one of these files for a project of the tool's. The lowest `rank` is tried first. */
  readonly markers: { readonly rank: number; readonly files: readonly string[] }
  /** What to do when none of its modules makes a jar. */
  readonly whenNoJar: string
  /** What the tool calls a module. */
  readonly noun: string
  readonly program: string
  readonly wrapper: { readonly posix: string; readonly windows: string }
  readonly module: SettingKey<string | null>
  readonly command: SettingKey<string | null>
  readonly args: SettingKey<readonly string[]>
  readonly inputs: SettingKey<readonly string[]>
  load(): Promise<Driver>
  /** For `init`: adds what the build already says about packaging to the plain starter. */
  adopt?(directory: string, plain: Starter, host: StarterHost): Promise<Starter>
}

export interface Coordinates {
  readonly group: string | null
  readonly artifact: string
  readonly version: string | null
  readonly classifier?: string | undefined
}

/** `<group>.<artifact>-<version>[-<classifier>].jar`. The group keeps apart two libraries that are both called `core`. */
export function jarName({ group, artifact, version, classifier }: Coordinates): string {
  const name = [group, artifact].filter(Boolean).join('.')
  return `${[name, version, classifier].filter(Boolean).join('-')}.jar`
}
