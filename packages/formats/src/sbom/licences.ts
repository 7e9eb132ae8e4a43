import parseSpdx from 'spdx-expression-parse'
import type { Licence } from './types.ts'

/** The names and addresses that poms use for a licence, where they leave no doubt. */
const USUAL: readonly (readonly [RegExp, string])[] = [
  [
    /^(the )?apache( software)?( license)?[ ,-]+(v|version )?2(\.0)?$|apache\.org\/licenses\/LICENSE-2\.0/i,
    'Apache-2.0',
  ],
  [/^(the )?mit license( \(mit\))?$|opensource\.org\/licenses?\/mit(-license\.php)?\/?$/i, 'MIT'],
  [/^(eclipse public license|epl)[ ,-]+(v\.? ?|version )?1\.0$/i, 'EPL-1.0'],
  [/^(eclipse public license|epl)[ ,-]+(v\.? ?|version )?2\.0$/i, 'EPL-2.0'],
  [/^(mozilla public license|mpl)[ ,-]+(v\.? ?|version )?2\.0$/i, 'MPL-2.0'],
  [/^(the )?bsd[ -]3-clause( license)?$/i, 'BSD-3-Clause'],
]

/** CycloneDX takes a list of licences, or else exactly one expression. */
export function licenceChoice(given: readonly Licence[]): object[] | undefined {
  const licences = given.map(({ name, url }) => ({
    name: USUAL.find(([pattern]) => pattern.test(name.trim()))?.[1] ?? name.trim(),
    url: webAddress(url),
  }))
  const [only, other] = licences
  if (!only) return undefined
  if (!other && spdxKind(only.name) === 'expression') return [{ expression: only.name }]
  return licences.map(({ name, url }) => ({ license: spdxKind(name) === 'id' ? { id: name, url } : { name, url } }))
}

function spdxKind(text: string): 'id' | 'expression' | undefined {
  try {
    parseSpdx(text)
    return /^(?!LicenseRef-)[\w.-]+$/.test(text) ? 'id' : 'expression'
  } catch {
    return undefined
  }
}

/** Only one that the schema is sure to take. */
export function webAddress(text: string | null | undefined): string | undefined {
  const href = text && URL.canParse(text) ? new URL(text).href : ''
  return /^https?:\/\/([\w.~:/?@!$&'()*+,;=-]|%[0-9a-f]{2})+(#[\w.~/-]*)?$/i.test(href) ? href : undefined
}
