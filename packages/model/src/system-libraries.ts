import type { Context } from '@lading/engine'
import { nativeNeedsOf } from '@lading/formats'
import type { PackageNeeds } from './runtime.ts'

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

export interface NativeCode {
  /** Programs and libraries on disk. Those that are not for Linux are passed over. */
  readonly binaries?: readonly string[]
  /** The names of the libraries that the package brings itself. */
  readonly bundled?: readonly string[]
  /** The names of libraries that are opened at run time, and so are in no header. */
  readonly opened?: readonly string[]
}

/** For `packageNeeds`: the glibc and the shared libraries that native code asks of the system. */
export function systemLibraryNeeds(code: NativeCode, ctx: Context): PackageNeeds[] {
  const { bundled = [], opened = [] } = code
  const binaries = (code.binaries ?? []).flatMap((file) => nativeNeedsOf(file) ?? [])
  if (binaries.length + opened.length === 0) return []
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
  const libraries = needed.filter((name) => !unknown.includes(name))
  const mark = binaries.length === 0 || binaries.some(({ is64Bit }) => is64Bit) ? '()(64bit)' : ''
  const glibc = Math.max(0, ...binaries.map((binary) => binary.glibc))
  const libc = (text: string): string[] => (glibc > 0 ? [text] : [])
  const column = (index: 0 | 1): string[] => [...new Set(libraries.flatMap((name) => PACKAGES[name]?.[index] ?? []))]
  const dependencies = {
    debian: [...libc(`libc6 (>= 2.${glibc})`), ...column(0)],
    rpm: [...libc(`glibc >= 2.${glibc}`), ...libraries.map((name) => name + mark)],
    arch: [...libc(`glibc>=2.${glibc}`), ...column(1)],
  }
  return [{ dependencies, libraries: [...libc('libc.so.6'), ...libraries] }]
}
