import { fileURLToPath } from 'node:url'
import { defineConfig } from 'vitest/config'
import { viteImports } from './scripts/imports.js'
import { SkipReporter } from './test/support/skip-reporter.ts'

const inCheckout = (path: string) => fileURLToPath(new URL(path, import.meta.url))

export default defineConfig({
  plugins: [viteImports],
  resolve: {
    alias: { '#support': inCheckout('test/support'), 'lading/plugin': inCheckout('packages/model/src/index.ts') },
  },
  test: {
    include: ['packages/*/test/**/*.test.ts', 'test/**/*.test.ts'],
    globalSetup: 'test/support/global-setup.ts',
    reporters: ['default', new SkipReporter()],
    // Most tests wait for other programs, so vitest's default of one worker fewer than cores leaves cores idle.
    maxWorkers: '100%',
    testTimeout: 300_000,
    hookTimeout: 600_000,
  },
})
