import { didYouMean } from '@lading/common'
import { settingKey } from '@lading/engine'
import {
  DESKTOP_FIELDS,
  type DesktopFields,
  type DesktopValue,
  desktopFieldFault,
  desktopFieldName,
} from '@lading/formats'
import * as z from 'zod/mini'
import { optionalFileKey } from '../base/keys.ts'

/** An extra item in the launcher's menu. */
export interface DesktopAction extends DesktopFields {
  readonly Name: string
  readonly Exec: string
}

/** The fields of a .desktop file, by the specification's names, in any case. `null` leaves a default one out. */
export interface DesktopEntry {
  readonly Name?: string
  readonly Comment?: string | null
  /** Written as it is, so it can hold field codes such as `%F`. */
  readonly Exec?: string
  readonly Icon?: string | null
  readonly Terminal?: boolean
  readonly Categories?: readonly string[] | null
  readonly MimeType?: readonly string[] | null
  readonly Keywords?: readonly string[]
  /** The class of the app's windows, which ties them to this launcher. For AWT, the main class with dashes for dots. */
  readonly StartupWMClass?: string
  /** By id. */
  readonly Actions?: Readonly<Record<string, DesktopAction>>
  /** Any other field: `GenericName`, `Name[de]`, `X-Own`. */
  readonly [field: string]: DesktopValue | Readonly<Record<string, DesktopAction>> | undefined
}

const isRecord = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && !Array.isArray(value)
const isActions = (name: string): boolean => name.toLowerCase() === 'actions'

function faultsOf(fields: Record<string, unknown>): string[] {
  return Object.entries(fields).flatMap(([name, value]) => {
    if (isActions(name)) return actionFaults(value)
    const fault = desktopFieldFault(name, value)
    const guess = fault?.includes('no standard')
      ? `. ${didYouMean(name, Object.keys(DESKTOP_FIELDS))}`.replace(/\.? $/, '')
      : ''
    return fault === null ? [] : `${name}: ${fault}${guess}`
  })
}

function actionFaults(actions: unknown): string[] {
  if (!isRecord(actions)) return ['Actions: expected { id: { Name, Exec } }']
  return Object.entries(actions).flatMap(([id, action]) => {
    if (!/^[A-Za-z0-9-]+$/.test(id)) return `Actions: the id ${id} may hold only letters, digits and dashes`
    return isRecord(action) && spelled(action).Name && spelled(action).Exec
      ? faultsOf(action)
      : `Actions: ${id} needs a Name and an Exec`
  })
}

function spelled(fields: Record<string, unknown>): DesktopEntry {
  const entries = Object.entries(fields).map(([name, value]) => {
    if (!isActions(name) || !isRecord(value)) return [desktopFieldName(name), value]
    return [
      'Actions',
      Object.fromEntries(Object.entries(value).map(([id, action]) => [id, spelled(action as DesktopAction)])),
    ]
  })
  return Object.fromEntries(entries)
}

export const desktopEntry = settingKey<DesktopEntry | null>(
  'desktopEntry',
  "The fields of the app's Linux .desktop file, such as `{ Categories: ['Office'], StartupWMClass: 'app' }`. Default: null, for no file in a Linux package.",
  z.nullable(
    z.custom<DesktopEntry>(isRecord, 'expected an object of fields').check(
      z.superRefine((fields, ctx) => {
        for (const message of isRecord(fields) ? faultsOf(fields) : []) ctx.addIssue({ code: 'custom', message })
      }),
    ),
  ),
  { normalize: (fields) => fields && spelled(fields) },
)

export const desktopIcon = optionalFileKey('desktopIcon', 'The PNG or SVG file that the .desktop file shows, or null.')
