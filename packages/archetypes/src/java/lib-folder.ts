import {
  APP_HOME,
  dynamic,
  file,
  from,
  type Mapping,
  packageHasLayers,
  packageSystem,
  taskKey,
  validator,
} from 'lading/plugin'
import * as z from 'zod/mini'
import { appJarFacts, checkedClasspath } from './inspect.ts'
import { type Jar, withDistinctNames } from './jars.ts'
import { layerBootJar, packagedClasspath } from './keys.ts'
import { modulePlan } from './modules.ts'
import { quarkusFiles } from './quarkus.ts'
import { startsByBootLoader, type UnpackedJar, unpackedBootJar } from './spring-boot.ts'

/** What lies in `lib`, and how Java is pointed at it. */
export interface LibFolder {
  /** Each named by its path below `lib`. Those of `packagedClasspath` come first, in its order. */
  readonly files: readonly Jar[]
  /** Paths below `lib`. */
  readonly classpath: readonly string[]
  readonly options: readonly string[]
}

export const libFolder = taskKey<LibFolder>(
  'libFolder',
  'The files in `lib`, and the classpath and options with which Java finds them. For inspection.',
  z.custom<LibFolder>((value) => typeof value === 'object' && value !== null && 'classpath' in value),
  { hidden: true },
)

const MODULES = 'modules'
/**
 * The class is still named as on a classpath, so that `-main` and the forwarders need to know no module, and the
 * JDK's usual modules are there for the jars that are none.
 */
const MODULE_OPTIONS = [`--module-path=${APP_HOME}/lib/${MODULES}`, '--add-modules=ALL-MODULE-PATH']

const whole = from({}, (): UnpackedJar | null => null)
const unpackedInImages = dynamic(
  { layerBootJar, packageHasLayers, facts: appJarFacts },
  (values) =>
    values.layerBootJar && values.packageHasLayers && startsByBootLoader(values.facts) ? unpackedBootJar : whole,
  { branches: [unpackedBootJar] },
)

export const arrangeLibFolder = from(
  { jars: packagedClasspath, modules: modulePlan, around: quarkusFiles, unpacked: unpackedInImages },
  ({ jars, modules, around, unpacked }): LibFolder => {
    // A build can set either classpath key to jars of its own, whose names nothing has settled.
    const placed = withDistinctNames(jars).map((jar, index) => {
      if (unpacked && index === 0) return { files: unpacked.files, classpath: [unpacked.folder] }
      const module = modules.jars.find(({ path }) => path === jar.path)
      return module
        ? { files: [{ ...jar, name: `${MODULES}/${module.name}` }], classpath: [] }
        : { files: [jar], classpath: [jar.name] }
    })
    const classpath = placed.flatMap((each) => each.classpath)
    const hasModules = modules.jars.length > 0
    return {
      files: [...placed.flatMap((each) => each.files), ...around],
      // Java takes an empty classpath for the current directory.
      classpath: hasModules && classpath.length === 0 ? [MODULES] : classpath,
      options: hasModules ? MODULE_OPTIONS : [],
    }
  },
)

export const libMappings = from({ libFolder, checkedClasspath }, (values): Mapping[] =>
  values.libFolder.files.map(({ path, name, layer }) => file(path, `lib/${name}`, { layer, mode: 0o644 })),
)

/** Build tools choose JavaFX's jars for the machine that they run on. */
export const warnOfForeignJavaFx = validator(
  { modulePlan, system: packageSystem },
  ({ modulePlan: { javaFxSystems }, system }) =>
    system === null || javaFxSystems.length === 0 || javaFxSystems.includes(system)
      ? []
      : [
          {
            severity: 'warning',
            message: `The JavaFX jars are for ${javaFxSystems.join(' and ')}, so this package for ${system} cannot open a window.`,
            remedy: `Build it on ${system}, or name the platform to the build, as Maven's -Djavafx.platform=win does.`,
          },
        ],
)
