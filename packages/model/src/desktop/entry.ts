import { type Computation, from } from '@lading/engine'
import { type DesktopFields, formatDesktopEntry } from '@lading/formats'
import { name, packageSummary } from '../base/keys.ts'
import { desktopEntry } from './keys.ts'

interface OwnFields {
  /** Without a field code. */
  readonly Exec: string
  readonly Icon: string | null
  readonly MimeType?: readonly string[]
}

/** Gives the text of the .desktop file: `desktopEntry` over the package's own fields. */
export const desktopFileWriter: Computation<(own: OwnFields) => string> = from(
  { desktopEntry, name, packageSummary },
  (values) =>
    (own: OwnFields): string => {
      const { Actions, ...given } = values.desktopEntry ?? {}
      const defined = Object.entries(given).filter(([, value]) => value !== undefined)
      const Name = given.Name ?? values.name
      // A comment that repeats the name is flagged by validators.
      const Comment = [Name, values.name].includes(values.packageSummary) ? null : values.packageSummary
      const mimeTypes = given.MimeType === undefined ? own.MimeType : given.MimeType
      const Exec = mimeTypes?.length ? `${own.Exec} %F` : own.Exec
      const defaults = { Type: 'Application', Name, Comment, ...own, Exec, Terminal: false, Categories: ['Utility'] }
      return formatDesktopEntry({ ...defaults, ...(Object.fromEntries(defined) as DesktopFields) }, Actions)
    },
)
