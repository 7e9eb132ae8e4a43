import { realpathSync } from 'node:fs'
import { BuildError, from, ownOutputPaths } from 'lading/plugin'
import { nodeAppDirectory, nodeBuild, nodeBuildCommand, packageJson } from './keys.ts'

/** The app's directory, and those that Lading writes to. It takes packageJson so that a wrong one is reported as that. */
const sourceTree = from({ packageJson, nodeAppDirectory, outputs: ownOutputPaths }, (values) => ({
  directory: realpathSync.native(values.nodeAppDirectory),
  outputs: values.outputs,
}))

export const builtTree = from({ sourceTree, nodeBuild }, (values) => values.sourceTree)

export const runBuildCommand = from({ command: nodeBuildCommand, tree: sourceTree }, async ({ command, tree }, ctx) => {
  const [program, ...args] = command
  if (program === undefined) return
  try {
    await ctx.exec(program, args, { cwd: tree.directory })
  } catch (error) {
    // Nothing else will read the sources now, and --watch has to see the fix.
    const { watchPatterns } = await import('./published-files.ts')
    await ctx.reads(...watchPatterns(tree.directory, tree.outputs))
    throw withCompilerRemedy(error)
  }
})

/** Unless tsconfig.json says otherwise, tsc takes every TypeScript file below it for the app's. */
function withCompilerRemedy(error: unknown): unknown {
  const [problem] = error instanceof BuildError ? error.problems : []
  if (!problem || !/build\.config\.ts|[\\/]stage[\\/]app[\\/]/.test(problem.output ?? '')) return error
  const remedy = `If it took Lading's files for the app's, list only your sources in tsconfig.json's "include", or have "build.config.ts", "target" and any outDir in "exclude".`
  return new BuildError([{ ...problem, remedy }])
}
