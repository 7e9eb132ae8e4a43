import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'

export function filesUnder(directory: string): string[] {
  return readdirSync(directory, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map((entry) => join(entry.parentPath, entry.name))
    .sort()
}

export function filesHolding(text: string, ...directories: string[]): string[] {
  return directories
    .flatMap(filesUnder)
    .filter((file) => (['utf8', 'utf16le'] as const).some((encoding) => readFileSync(file).includes(text, 0, encoding)))
}
