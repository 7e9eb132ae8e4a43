import {
  fileName,
  type Mapping,
  type MappingInput,
  mappingList,
  mappingListOptions,
  nonEmptyText,
  oneLine,
  optionalFileTask,
  type System,
  settingKey,
  taskKey,
} from 'lading/plugin'
import * as z from 'zod/mini'
import type { WrittenFiles } from './build.ts'
import type { Manifest } from './manifest.ts'
import type { NoStart, Start } from './start-command.ts'

/** The app has a folder of its own in the package, since it may have a `bin` or a `conf` too. */
export const APP_FOLDER = 'app'

export const nodeAppDirectory = settingKey<string>(
  'nodeAppDirectory',
  "The directory that has the app's package.json. Default: the project's.",
  nonEmptyText,
  { normalize: (path, ctx) => ctx.resolve(path) },
)

export const nodeBuildCommand = settingKey<readonly string[]>(
  'nodeBuildCommand',
  "A program and its arguments to run in `nodeAppDirectory` before packaging, such as `['npm', 'run', 'build']`.",
  z.array(nonEmptyText),
)

export const nodeBuildsWorkspace = settingKey<boolean>(
  'nodeBuildsWorkspace',
  'Runs the build script of each workspace package that the app needs, before `nodeBuildCommand`. Default: false; true in edition 2.',
  z.boolean(),
)

export const nodeBuildCache = settingKey<boolean>(
  'nodeBuildCache',
  'Skips a build while the repository, the install and the environment are unchanged. Default: false; true in edition 2.',
  z.boolean(),
)

export const nodeBuildOutputs = settingKey<readonly string[]>(
  'nodeBuildOutputs',
  "Files and folders that ship although git ignores them, besides the output that Lading finds by itself. Paths start at the project's directory.",
  z.array(nonEmptyText),
)

export const nodeFileRules = settingKey<'npm' | 'git'>(
  'nodeFileRules',
  "Which of the app's files ship: with `npm`, those that npm would publish; with `git`, what git does not ignore and what the build wrote. Default: `npm`; `git` in edition 2.",
  z.enum(['npm', 'git']),
)

export const nodeAppFiles = taskKey<Mapping[], readonly MappingInput[]>(
  'nodeAppFiles',
  "The app's own files, with paths relative to `app` in the package. Default: by `nodeFileRules`.",
  mappingList,
  mappingListOptions,
)

export const nodeFollowsStart = settingKey<boolean>(
  'nodeFollowsStart',
  'Starts an app with no `bin` as its `start:prod` or `start` script does, and a server in the folder of its package.json. Default: false; true in edition 2.',
  z.boolean(),
)

export const nodeMainScript = taskKey<string>(
  'nodeMainScript',
  "The file that the main start script runs: one of `nodeAppFiles`, or a dependency's, below `node_modules`. Default: from `bin`, `start` or `main` in package.json.",
  oneLine,
)

export const nodeExtraScripts = taskKey<Readonly<Record<string, string>>>(
  'nodeExtraScripts',
  'More start scripts: the file that each runs, by its name. Default: the other commands of `bin` in package.json.',
  z.record(fileName, oneLine),
)

export const nodeOptions = taskKey<readonly string[]>(
  'nodeOptions',
  'Options for Node, one argument each, such as `--max-old-space-size=512`.',
  z.array(oneLine),
)

export const nodeArguments = taskKey<readonly string[]>(
  'nodeArguments',
  "Arguments for `nodeMainScript`, before the caller's. `${{env.PORT:-3000}}` stands for a variable. Default: those of the `start` script.",
  z.array(z.string().check(z.regex(/^\P{Cc}*$/u, 'it must be one line'))),
)

export const nodeEnvironment = taskKey<Readonly<Record<string, string>>>(
  'nodeEnvironment',
  'Variables that the start scripts set, and an image. Default: those of the `start` script.',
  z.record(
    z.string().check(z.regex(/^[A-Za-z_]\w*$/, 'expected the name of a variable')),
    z.string().check(z.regex(/^\P{Cc}*$/u, 'it must be one line')),
  ),
)

export const nodePrunesNativeCode = settingKey<boolean>(
  'nodePrunesNativeCode',
  "Leaves other platforms' binaries out of a package for one, and refuses a dependency that has none for it. Default: false; true in edition 2.",
  z.boolean(),
)

export const nodeOptionalNativeCode = settingKey<readonly string[]>(
  'nodeOptionalNativeCode',
  'Dependencies that work without their native code, named as the error names them, such as `bufferutil` or `@next/swc-*`.',
  z.array(nonEmptyText),
)

export const nodeBinary = optionalFileTask(
  'nodeBinary',
  'The path of a Node executable to bundle, for any system, or null to use the one where the app is installed.',
)

export const nodeLicense = optionalFileTask(
  'nodeLicense',
  "The licence of `nodeBinary`, packaged as `node/LICENSE`. Default: the one in that Node's folder.",
)

export const nodeOnPath = settingKey<boolean>(
  'nodeOnPath',
  'Whether a bundled Node comes first on the PATH of the programs that the app starts. Default: true.',
  z.boolean(),
)

// The rest are steps that several keys share. `lading` does not export them.

export const packageJson = settingKey<Manifest>(
  'packageJson',
  "The app's package.json.",
  z.custom<Manifest>((value) => typeof value === 'object' && value !== null),
  { hidden: true },
)

export const nodeBuild = taskKey<WrittenFiles>(
  'nodeBuild',
  'Runs `nodeBuildCommand`, and gives what it wrote.',
  z.custom<WrittenFiles>(),
  { hidden: true },
)

export const nodeStart = taskKey<Start | NoStart | null>(
  'nodeStart',
  'What the `start` script comes to, or why it cannot be followed.',
  z.custom<Start | NoStart | null>(),
  { hidden: true },
)

export const nodeDependencyFiles = taskKey<Mapping[], readonly MappingInput[]>(
  'nodeDependencyFiles',
  'The files of the production dependencies, laid out in `app/node_modules`.',
  mappingList,
  { ...mappingListOptions, hidden: true },
)

export const nodeTargetSystem = settingKey<System | null>(
  'nodeTargetSystem',
  "The system that a configuration's package runs on, or null for any. Native code is checked against it.",
  z.nullable(z.enum(['Linux', 'Windows', 'macOS'])),
  { hidden: true },
)
