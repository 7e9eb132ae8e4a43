import { nonEmptyText, oneLine, settingKey, taskKey } from 'lading/plugin'
import * as z from 'zod/mini'

export const jlinkModules = taskKey<readonly string[]>(
  'jlinkModules',
  'The modules of the bundled runtime. Default: those that the packaged jars, the options, the agents and TLS need.',
  z.array(
    z
      .string()
      .check(
        z.refine(
          (name) => /^[\p{L}\p{N}_$.-]+$/u.test(name),
          'expected the name of one module, such as jdk.localedata',
        ),
      ),
  ),
)

export const jlinkOptions = settingKey<readonly string[]>(
  'jlinkOptions',
  'More arguments for jlink. Default: `--no-header-files` and `--no-man-pages`.',
  z.array(oneLine.check(z.regex(/^(?!--output(=|$))/, 'Lading gives jlink its --output'))),
)

/** A missing package with all below it, `*` for any, or a test of the package that refers and the one that is missing. */
export type MissingDependencyRule = string | ((from: string, to: string) => boolean)

export const jlinkIgnoreMissingDependency = settingKey<readonly MissingDependencyRule[]>(
  'jlinkIgnoreMissingDependency',
  "The packages that the jars may refer to though no jar has them: names such as `org.osgi`, `'*'` for all, or functions `(from, to) => boolean`.",
  z.array(
    z.custom<MissingDependencyRule>(
      (rule) => typeof rule === 'function' || (typeof rule === 'string' && /^(\*|[^\s*,]+(\.\*)?)$/.test(rule)),
      "expected a package's name, '*', or a function",
    ),
  ),
)

export const jlinkModulePath = settingKey<readonly string[]>(
  'jlinkModulePath',
  "Where jlink looks for modules before its own JDK, such as the `jmods` directory of another platform's JDK.",
  z.array(nonEmptyText),
  { normalize: (paths, ctx) => paths.map((path) => ctx.resolve(path)) },
)

export const jlinkBuildImage = taskKey<string>(
  'jlinkBuildImage',
  'Makes the trimmed runtime, and gives its directory.',
  z.string(),
)
