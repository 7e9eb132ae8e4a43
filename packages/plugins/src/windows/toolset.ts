import { existsSync } from 'node:fs'
import { join } from 'node:path'
import type { WixToolset } from '@lading/formats/wix'
import { BuildError, type Context } from 'lading/plugin'
import { wixMajorVersion } from './keys.ts'

const WITHOUT_TOOLS = '`lading Windows/wixFile` writes the source without them.'

/** wixl comes before `wix`, which builds MSIs on Windows alone, and is also the name of an unrelated program. */
export function installedMajorVersion(ctx: Context): number {
  return (findWix3(ctx) ?? findWixl(ctx)) || !ctx.which('wix') ? 3 : 4
}

export function findToolset(majorVersion: number, ctx: Context): WixToolset {
  if (majorVersion > 3) {
    const wix = ctx.which('wix')
    if (wix) return { kind: 'wix4', wix }
    throw new BuildError(`WiX ${majorVersion} is asked for, and its program, wix, is not on PATH.`, {
      key: wixMajorVersion,
      remedy: `On Windows, run \`dotnet tool install --global wix\`. Elsewhere, set wixMajorVersion to 3, and install wixl and msitools. ${WITHOUT_TOOLS}`,
    })
  }
  const found = findWix3(ctx) ?? findWixl(ctx)
  if (found) return found
  const lacksMsitools = ctx.which('wixl') !== null
  throw new BuildError(
    lacksMsitools
      ? 'wixl is installed, but msibuild and msiinfo, which complete its MSI, are not on PATH.'
      : 'An MSI needs the WiX toolset or wixl, and neither is installed.',
    {
      remedy: [
        'On Linux, install the packages wixl and msitools; on macOS, run `brew install msitools`.',
        'On Windows, install WiX 3, or a later one with `dotnet tool install --global wix`.',
        WITHOUT_TOOLS,
      ].join(' '),
    },
  )
}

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

function findWixl(ctx: Context): WixToolset | null {
  const [wixl, msibuild, msiinfo] = ['wixl', 'msibuild', 'msiinfo'].map((program) => ctx.which(program))
  return wixl && msibuild && msiinfo ? { kind: 'wixl', wixl, msibuild, msiinfo } : null
}
