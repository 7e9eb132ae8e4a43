import type { Format } from 'lading/plugin'
import * as exported from '../standard-formats.ts'

/** The formats that the built-in archetypes require, besides the archives. */
export const STANDARD_FORMATS: readonly Format[] = Object.values<object>(exported).filter(
  (item): item is Format => 'layout' in item,
)
