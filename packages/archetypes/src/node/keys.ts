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
import type { Manifest } from './manifest.ts'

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

export const nodeAppFiles = taskKey<Mapping[], readonly MappingInput[]>(
  'nodeAppFiles',
  "The app's own files, with paths relative to `app` in the package. Default: those that npm would publish.",
  mappingList,
  mappingListOptions,
)

export const nodeMainScript = taskKey<string>(
  'nodeMainScript',
  'The file among `nodeAppFiles` that the main start script runs. Default: from `bin`, `main` or `start` in package.json.',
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

export const nodeBinary = optionalFileTask(
  'nodeBinary',
  'The path of a Node executable to bundle, for any system, or null to use the one where the app is installed.',
)

// The rest are steps that several keys share. `lading` does not export them.

export const packageJson = settingKey<Manifest>(
  'packageJson',
  "The app's package.json.",
  z.custom<Manifest>((value) => typeof value === 'object' && value !== null),
  { hidden: true },
)

export const nodeBuild = taskKey('nodeBuild', 'Runs `nodeBuildCommand`.', undefined, { hidden: true })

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
