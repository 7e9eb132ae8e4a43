import { posix } from 'node:path'
import { type Computation, dynamic, from, isFile, mappings, type PackageNeeds, systemLibraryNeeds } from 'lading/plugin'
import { bundledJvmLocation } from './keys.ts'
import { modulePlan } from './modules.ts'

/** Java loads these only where the desktop has what they need: accessibility, video, and an older GTK. */
const OPTIONAL = /^lib(atk-wrapper|avplugin.*|glassgtk2)\.so$/

const ofBundledRuntime = from(
  { mappings, location: bundledJvmLocation },
  ({ mappings, location }, ctx): PackageNeeds[] => {
    const files = mappings.filter(({ to }) => to.startsWith(`${location}/`) && /(\.so(\.\d+)*|\/bin\/java)$/.test(to))
    const bundled = files.map(({ to }) => posix.basename(to))
    const binaries = files.flatMap(({ from, to }) =>
      from !== undefined && isFile(from) && !OPTIONAL.test(posix.basename(to)) ? [from] : [],
    )
    // Java opens this one by name, to find the fonts.
    const opened = bundled.includes('libfontmanager.so') ? ['libfontconfig.so.1'] : []
    return binaries.length === 0 ? [] : systemLibraryNeeds({ binaries, bundled, opened }, ctx)
  },
)

const none = from({}, (): PackageNeeds[] => [])

/** A package with a runtime of its own no longer gets these by way of the system's Java. */
export const runtimeLibraries: Computation<PackageNeeds[]> = dynamic(
  { bundledJvmLocation },
  (values) => (values.bundledJvmLocation === null ? none : ofBundledRuntime),
  { branches: [ofBundledRuntime] },
)

/** A headless Java does not bring what JavaFX draws with. Its jars are made for 64 bits only. */
export const javaFxLibraries = from({ modulePlan }, (values, ctx): PackageNeeds[] =>
  values.modulePlan.javaFxSystems.includes('Linux')
    ? systemLibraryNeeds({ opened: ['libXtst.so.6', 'libgtk-3.so.0'] }, ctx)
    : [],
)
