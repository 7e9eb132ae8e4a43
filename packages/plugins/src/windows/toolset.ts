import { existsSync } from 'node:fs'
import { join } from 'node:path'
import type { WixToolset } from '@lading/formats/wix'
import { BuildError, type Computation, type Context, from, isRedefined } from 'lading/plugin'
import { msiWriter, wixMajorVersion } from './keys.ts'

const WITHOUT_TOOLS = "msiWriter.set('builtin') needs no tools, and reads the source of WiX 3."

/** `wix` is also the name of an unrelated program, and whoever has wixl beside it has XML for WiX 3. */
export const installedMajorVersion: Computation<number> = from({}, (_, ctx) =>
  findWix3(ctx) || ctx.which('wixl') || !ctx.which('wix') ? 3 : 4,
)

export const installedWriter = from({ wixMajorVersion }, (values, ctx) =>
  values.wixMajorVersion > 3 || findWix3(ctx) ? ('wix' as const) : ('builtin' as const),
)

/** Which WiX happens to be installed means nothing to Lading's own writer. */
export const sourceVersion: Computation<number> = from(
  { msiWriter, wixMajorVersion, isChosen: isRedefined(wixMajorVersion) },
  (values) => (values.msiWriter === 'builtin' && !values.isChosen ? 3 : values.wixMajorVersion),
)

/** Null for Lading's own writer. */
export const toolset = from({ msiWriter, wixMajorVersion }, (values, ctx): WixToolset | null => {
  if (values.msiWriter === 'builtin') return null
  if (values.wixMajorVersion > 3) {
    const wix = ctx.which('wix')
    if (wix) return { kind: 'wix4', wix }
    throw new BuildError(`WiX ${values.wixMajorVersion} is asked for, and its program, wix, is not on PATH.`, {
      key: wixMajorVersion,
      remedy: `On Windows, run \`dotnet tool install --global wix\`. ${WITHOUT_TOOLS}`,
    })
  }
  const found = findWix3(ctx)
  if (found) return found
  throw new BuildError('The WiX toolset is asked for, and is not installed.', {
    key: msiWriter,
    remedy: `On Windows, install WiX 3, or a later one with \`dotnet tool install --global wix\`. ${WITHOUT_TOOLS}`,
  })
})

/** WiX 3's installer leaves PATH alone, and sets WIX. */
function findWix3(ctx: Context): WixToolset | null {
  const home = process.env.WIX
  const find = (program: string): string | null => {
    const files = home ? [`${program}.exe`, program].map((file) => join(home, 'bin', file)) : []
    return files.find((file) => existsSync(file)) ?? ctx.which(program)
  }
  const [candle, light] = [find('candle'), find('light')]
  return candle && light ? { kind: 'wix3', candle, light } : null
}
