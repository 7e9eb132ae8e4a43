import { extname } from 'node:path'
import { type Computation, desktopFileWriter, file, from, type Mapping, mappings, remap, text } from 'lading/plugin'
import { bundledJvmLocation } from '../keys.ts'
import {
  type FileAssociation,
  jdkAppIcon,
  jdkPackagerAssociations,
  jdkPackagerBasename,
  jdkPackagerResources,
} from './keys.ts'

/** The folders of the staged directory that jpackage reads. */
export const INPUT = { app: 'app', runtime: 'runtime', resources: 'resources', associations: 'associations' } as const

export function iconPath(icon: string): string {
  return `icon${extname(icon).toLowerCase()}`
}

export function associationPath(index: number): string {
  return `${INPUT.associations}/${index}.properties`
}

/** All that jpackage reads, as mappings, so that it is validated, staged and watched like any package's content. */
export const inputMappings: Computation<Mapping[]> = from(
  {
    mappings,
    runtime: bundledJvmLocation,
    resources: jdkPackagerResources,
    icon: jdkAppIcon,
    associations: jdkPackagerAssociations,
  },
  ({ mappings, runtime, resources, icon, associations }) => [
    ...mappings.map((mapping) => {
      const inRuntime = runtime !== null && `${mapping.to}/`.startsWith(`${runtime}/`)
      return inRuntime
        ? remap(mapping, { to: INPUT.runtime + mapping.to.slice(runtime.length) })
        : below(INPUT.app, mapping)
    }),
    { kind: 'directory', to: INPUT.resources },
    ...resources.map((mapping) => below(INPUT.resources, mapping)),
    ...(icon === null ? [] : [file(icon, iconPath(icon))]),
    ...associations.flatMap(associationMappings),
  ],
)

/** A destination that leaves the package stays as it is, for validation to refuse. */
function below(folder: string, mapping: Mapping): Mapping {
  return /^(\/|\.\.(\/|$))/.test(mapping.to) ? mapping : remap(mapping, { to: `${folder}/${mapping.to}` })
}

function associationMappings({ extension, mimeType, description, icon }: FileAssociation, index: number): Mapping[] {
  // jpackage runs in the staged directory, where it looks for this path.
  const staged = icon && `${INPUT.associations}/${index}-${iconPath(icon)}`
  const fields = Object.entries({ extension, 'mime-type': mimeType, description, icon: staged })
  const lines = fields.flatMap(([key, value]) => (value === undefined ? [] : `${key}=${propertyText(value)}\n`))
  return [text(lines.join(''), associationPath(index)), ...(icon && staged ? [file(icon, staged)] : [])]
}

function propertyText(value: string): string {
  return value.replace(/^ |\\|[^ -~]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`)
}

/** jpackage fills in the words in capitals. Its own template has an empty MimeType and an unregistered category. */
export const desktopTemplate: Computation<Mapping> = from(
  { write: desktopFileWriter, launcher: jdkPackagerBasename, associations: jdkPackagerAssociations },
  ({ write, launcher, associations }) => {
    const MimeType = [...new Set(associations.map(({ mimeType }) => mimeType))]
    return text(write({ Exec: 'APPLICATION_LAUNCHER', Icon: 'APPLICATION_ICON', MimeType }), `${launcher}.desktop`)
  },
)
