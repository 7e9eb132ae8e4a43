import { chmodSync, mkdtempSync, readFileSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import type { TestProject } from 'vitest/node'
import { bundle } from '../../scripts/bundle.js'
import { declarations } from '../../scripts/declarations.js'

declare module 'vitest' {
  interface ProvidedContext {
    scratchRoot: string
  }
}

export default async function setup(project: TestProject) {
  await bundle()
  // They take ten times as long as the bundle, and few tests read them.
  const files = project.vitest.state.getPaths()
  if (files.some((file) => /\.d\.ts|type-check|key-reference/.test(readFileSync(file, 'utf8')))) await declarations()
  const scratchRoot = mkdtempSync(join(tmpdir(), 'lading-test-'))
  // Some tests run programs as other users.
  chmodSync(scratchRoot, 0o755)
  project.provide('scratchRoot', scratchRoot)
  return () => rmSync(scratchRoot, { recursive: true, force: true })
}
