import { join } from 'node:path'
import { isProjectFile, readProjectText, type ValidationProblem, validator } from 'lading/plugin'
import { nodeFollowsStart, nodeOptions, nodeStart, packageJson } from './keys.ts'
import { startScriptOf } from './package-scripts.ts'
import { builtApp } from './source-tree.ts'

/** What `npm start` does beyond the command that the package follows. */
export const warnOfStartLeftovers = validator(
  { follows: nodeFollowsStart, start: nodeStart, manifest: packageJson, options: nodeOptions, app: builtApp },
  async ({ follows, start, manifest, options, app: { directory } }, _, ctx) => {
    const script = startScriptOf(manifest)
    if (!follows || !script || !start || !('script' in start)) return []
    const problems: ValidationProblem[] = []
    const warn = (message: string, remedy: string): number => problems.push({ severity: 'warning', message, remedy })
    if (manifest.scripts?.[`post${script.name}`]) {
      warn(`The package does not run the "post${script.name}" script when the app ends.`, 'Do that work in the app.')
    }
    const given = [...start.options, ...options]
    if (given.some((option) => /^--watch(-path|$)/.test(option))) {
      warn(
        'With --watch, Node goes on running after the app has crashed, so nothing starts it again.',
        'Add a "start:prod" script without it.',
      )
    }
    const npmrc = join(directory, '.npmrc')
    const text = (await isProjectFile(npmrc, ctx)) ? await readProjectText(npmrc, ctx) : ''
    const missing = (/^\s*node-options\s*=\s*["']?([^"'\r\n]*)/m.exec(text)?.[1]?.match(/\S+/g) ?? []).filter(
      (option) => !given.includes(option),
    )
    if (missing.length > 0) {
      warn(
        'npm gives the app the node-options of .npmrc, and the package does not.',
        `If it needs them, add nodeOptions.append(${missing.map((option) => `'${option}'`).join(', ')}).`,
      )
    }
    return problems
  },
)
