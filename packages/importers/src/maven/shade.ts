import { basename, dirname, join } from 'node:path'
import { type Element, elementsAt, textsAt } from '@lading/formats/xml'
import type { Shading } from '../build-tool/public.ts'
import { changeTimeOf } from './stale-files.ts'

/** What maven-shade-plugin is told to put into a jar. With several executions, there is no telling which made it. */
export function shadingOf(plugin: Element): Shading | undefined {
  const [execution, other] = elementsAt(plugin, 'executions/execution').filter((each) =>
    textsAt(each, 'goals/goal').includes('shade'),
  )
  if (!execution || other) return undefined
  // The effective pom has merged the plugin's configuration into the execution's.
  const patterns = (list: string): string[] => textsAt(execution, `configuration/artifactSet/${list}/*`)
  return { includes: patterns('includes'), excludes: patterns('excludes') }
}

/** `id` is `group:artifact`. Where a pattern's type or classifier would decide, the answer is no: a spare jar is harmless. */
export function isShaded(id: string, { includes, excludes }: Shading): boolean {
  const isIncluded = includes.some((pattern) => /^[^:]*(:[^:]*)?(:\*)*$/.test(pattern) && matches(id, pattern))
  return (includes.length === 0 || isIncluded) && !excludes.some((pattern) => matches(id, pattern))
}

function matches(id: string, pattern: string): boolean {
  const [group, artifact = '*'] = pattern.split(':')
  const source = `${group}:${artifact}`
    .replace(/[^\w*?]/g, '\\$&')
    .replaceAll('*', '[^:]*')
    .replaceAll('?', '[^:]')
  return new RegExp(`^${source}$`).test(id)
}

/**
 * Changes whenever the plugin replaces `jar`, since it keeps the plain one beside it. That is surer than its many
 * options for skipping, or for writing somewhere else.
 */
export function shadingStamp(jar: string): number | undefined {
  return changeTimeOf(join(dirname(jar), `original-${basename(jar)}`))
}
