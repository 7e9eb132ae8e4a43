import type { Entry, WriteOptions } from '../entry.ts'
import type { Codec } from '../tar/options.ts'

export type RpmScriptName = 'pretrans' | 'pre' | 'post' | 'preun' | 'postun' | 'posttrans' | 'verifyscript'

export interface RpmScript {
  /** The program and its arguments, or `<lua>` for rpm's own interpreter. */
  readonly interpreter: readonly string[]
  readonly text: string
  /** Other interpreters that it starts. */
  readonly needs?: readonly string[]
}

export type RpmTriggerType = 'triggerprein' | 'triggerin' | 'triggerun' | 'triggerpostun'

/** A script that runs when another package comes or goes. Its interpreter takes no arguments. */
export interface RpmTrigger extends RpmScript {
  readonly type: RpmTriggerType
  /** Such as `nginx` or `nginx >= 1.24`. */
  readonly packages: readonly string[]
}

export type RpmRelation = 'requires' | 'provides' | 'conflicts' | 'obsoletes' | 'recommends' | 'suggests'

export interface RpmChange {
  /** In seconds since 1970. */
  readonly time: number
  /** The author, and by custom the version. */
  readonly title: string
  readonly text: string
}

export interface RpmMetadata {
  readonly name: string
  readonly epoch: number | null
  readonly version: string
  readonly release: string
  readonly architecture: string
  readonly summary: string
  readonly description: string
  readonly license: string
  readonly group: string
  readonly vendor: string | null
  readonly packager: string | null
  readonly url: string | null
  /** The directory that `rpm --prefix` may move. */
  readonly prefix: string | null
  /** As a spec file has them, such as `bash >= 4` or `(a or b)`. Prerequisites are needed by the `pre` scriptlet. */
  readonly relations: Readonly<Record<RpmRelation | 'prerequisites', readonly string[]>>
  readonly scripts: Readonly<Partial<Record<RpmScriptName, RpmScript>>>
  readonly triggers?: readonly RpmTrigger[]
  /** What the package owns and does not hold. Their content and size mean nothing. */
  readonly ghosts?: readonly Entry[]
  /** The paths, as in entries, that the administrator may delete. */
  readonly missingOk?: readonly string[]
  /** By path, as cap_from_text(3) reads them. */
  readonly capabilities?: Readonly<Record<string, string>>
  /** Newest first. */
  readonly changelog: readonly RpmChange[]
}

export type RpmOptions = WriteOptions & { readonly codec: Codec }
