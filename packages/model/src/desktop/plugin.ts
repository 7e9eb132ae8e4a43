import { extname } from 'node:path'
import { BuildError } from '@lading/common'
import { definePlugin, from } from '@lading/engine'
import { desktopExecWord } from '@lading/formats'
import { linuxPackageMappings } from '../linux/keys.ts'
import { linuxLayout } from '../linux/layout.ts'
import { LinuxLayoutPlugin } from '../linux/plugin.ts'
import { file, type Mapping, text } from '../mappings/mapping.ts'
import { executableScriptName } from '../packaging/app-keys.ts'
import { mappings } from '../packaging/keys.ts'
import { desktopFileWriter } from './entry.ts'
import { desktopEntry, desktopIcon } from './keys.ts'

const desktopMappings = from(
  {
    entry: desktopEntry,
    icon: desktopIcon,
    write: desktopFileWriter,
    layout: linuxLayout,
    script: executableScriptName,
    mappings,
  },
  ({ entry, icon, write, layout, script, mappings }): Mapping[] => {
    if (entry === null) return []
    if (entry.Exec === undefined && !mappings.some(({ to }) => to === `bin/${script}`)) {
      throw new BuildError(`The desktop entry would start bin/${script}, which the package does not have.`, {
        key: desktopEntry,
        remedy: 'Set executableScriptName to a script in bin, or give the entry an Exec.',
      })
    }
    const Exec = desktopExecWord(`${layout.home}/bin/${script}`)
    const content = write({ Exec, Icon: icon && layout.name })
    const icons =
      icon === null ? [] : [file(icon, `/usr/share/pixmaps/${layout.name}${iconExtension(icon)}`, { mode: 0o644 })]
    return [text(content, `/usr/share/applications/${layout.name}.desktop`), ...icons]
  },
)

function iconExtension(icon: string): string {
  const extension = extname(icon).toLowerCase()
  if (['.png', '.svg', '.xpm'].includes(extension)) return extension
  throw new BuildError(`Linux desktops cannot show the icon ${icon}.`, {
    key: desktopIcon,
    remedy: 'Give a PNG or an SVG file.',
  })
}

export const DesktopPlugin = definePlugin({
  name: 'Desktop',
  description: 'The .desktop file of a Linux package.',
  requires: [LinuxLayoutPlugin],
  settings: [
    desktopEntry.set(null),
    desktopIcon.set(null),
    // In front, so that a file of the user's own in src/linux replaces the generated one.
    linuxPackageMappings.update({ desktopMappings }, (others, values) => [...values.desktopMappings, ...others]),
  ],
})
