import type { Scanner } from './scanner.ts'
import type { Inventory, ScanOptions, StatedComponent, Subject } from './types.ts'

export type { Scanner } from './scanner.ts'
export * from './types.ts'

/** Finds the software among a package's entries. It reads each jar once, however many packages it is given. */
export async function createScanner(options: ScanOptions): Promise<Scanner> {
  return new (await import('./scanner.ts')).Scanner(options)
}

/** CycloneDX 1.6 JSON. The same arguments give the same text. */
export async function cycloneDx(
  subject: Subject,
  found: Inventory,
  stated: readonly StatedComponent[],
): Promise<string> {
  return (await import('./cyclonedx.ts')).cycloneDx(subject, found, stated)
}
