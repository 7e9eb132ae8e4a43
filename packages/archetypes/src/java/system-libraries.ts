import { posix } from 'node:path'
import { nativeNeedsOf } from '@lading/formats/executable'
import { type Computation, dynamic, from, isFile, mappings, type PackageNeeds } from 'lading/plugin'
import { bundledJvmLocation } from './keys.ts'
import { modulePlan } from './modules.ts'

/** The packages that hold a library. An rpm asks for the library itself. Debian's `t64` packages provide these names. */
const PACKAGES: Readonly<Record<string, readonly [debian: string, arch: string]>> = {
  'libX11.so.6': ['libx11-6', 'libx11'],
  'libXext.so.6': ['libxext6', 'libxext'],
  'libXi.so.6': ['libxi6', 'libxi'],
  'libXrender.so.1': ['libxrender1', 'libxrender'],
  'libXtst.so.6': ['libxtst6', 'libxtst'],
  'libasound.so.2': ['libasound2', 'alsa-lib'],
  'libatomic.so.1': ['libatomic1', 'gcc-libs'],
  'libfontconfig.so.1': ['libfontconfig1', 'fontconfig'],
  'libfreetype.so.6': ['libfreetype6', 'freetype2'],
  'libgcc_s.so.1': ['libgcc-s1 | libgcc1', 'gcc-libs'],
  'libgif.so.7': ['libgif7', 'giflib'],
  'libgtk-3.so.0': ['libgtk-3-0', 'gtk3'],
  'libharfbuzz.so.0': ['libharfbuzz0b', 'harfbuzz'],
  'libjpeg.so.62': ['libjpeg62-turbo | libjpeg62', 'libjpeg6-turbo'],
  'libjpeg.so.8': ['libjpeg8', 'libjpeg-turbo'],
  'liblcms2.so.2': ['liblcms2-2', 'lcms2'],
  'libpcsclite.so.1': ['libpcsclite1', 'pcsclite'],
  'libpng16.so.16': ['libpng16-16', 'libpng'],
  'libstdc++.so.6': ['libstdc++6', 'gcc-libs'],
  'libwayland-client.so.0': ['libwayland-client0', 'wayland'],
  'libz.so.1': ['zlib1g', 'zlib'],
}
const OF_GLIBC = /^(lib(c|m|dl|rt|pthread|util|resolv|thread_db)\.so\.\d|ld(64|-linux.*)?\.so\.\d)$/
/** Java loads these only where the desktop has what they need: accessibility, video, and an older GTK. */
const OPTIONAL = /^lib(atk-wrapper|avplugin.*|glassgtk2)\.so$/

function needsFor(libraries: readonly string[], is64Bit: boolean, glibc = 0): PackageNeeds {
  const mark = is64Bit ? '(64bit)' : ''
  const libc = (text: string): string[] => (glibc > 0 ? [text] : [])
  const column = (index: 0 | 1): string[] => [...new Set(libraries.flatMap((name) => PACKAGES[name]?.[index] ?? []))]
  return {
    dependencies: {
      debian: [...libc(`libc6 (>= 2.${glibc})`), ...column(0)],
      rpm: [...libc(`glibc >= 2.${glibc}`), ...libraries.map((name) => `${name}${mark && `()${mark}`}`)],
      arch: [...libc(`glibc>=2.${glibc}`), ...column(1)],
    },
    libraries: [...libc('libc.so.6'), ...libraries],
  }
}

const ofBundledRuntime = from(
  { mappings, location: bundledJvmLocation },
  ({ mappings, location }, ctx): PackageNeeds[] => {
    const files = mappings.filter(({ to }) => to.startsWith(`${location}/`) && /(\.so(\.\d+)*|\/bin\/java)$/.test(to))
    const bundled = files.map(({ to }) => posix.basename(to))
    const binaries = files.flatMap(({ from, to }) =>
      from !== undefined && isFile(from) && !OPTIONAL.test(posix.basename(to)) ? (nativeNeedsOf(from) ?? []) : [],
    )
    if (binaries.length === 0) return []
    // Java opens this one by name, to find the fonts.
    const opened = bundled.includes('libfontmanager.so') ? ['libfontconfig.so.1'] : []
    const needed = [...new Set([...binaries.flatMap(({ libraries }) => libraries), ...opened])]
      .filter((name) => !bundled.includes(name) && !OF_GLIBC.test(name))
      .sort()
    const unknown = needed.filter((name) => !Object.hasOwn(PACKAGES, name))
    if (unknown.length > 0) {
      ctx.log.warn(
        `The bundled runtime needs ${unknown.join(', ')}, for which Lading knows no package. ` +
          "Name the packages, as in packageNeeds.append({ dependencies: { debian: ['libfoo1'] } }).",
      )
    }
    const known = needed.filter((name) => !unknown.includes(name))
    return [
      needsFor(
        known,
        binaries.some(({ is64Bit }) => is64Bit),
        Math.max(...binaries.map(({ glibc }) => glibc)),
      ),
    ]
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
export const javaFxLibraries = from({ modulePlan }, (values): PackageNeeds[] =>
  values.modulePlan.javaFxSystems.includes('Linux') ? [needsFor(['libXtst.so.6', 'libgtk-3.so.0'], true)] : [],
)
