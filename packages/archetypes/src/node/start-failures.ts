import type { StartFailure } from 'lading/plugin'
export const NODE_START_FAILURES: readonly StartFailure[] = [
  {
    pattern: /Node was not found\./,
    remedy: () =>
      'The package brings no Node, and this machine has none on PATH. Install one, or bundle one with nodeBinary.',
  },
  {
    pattern: /Cannot find (?:module|package) '((?:@[^/']+\/)?[\w-][\w.-]*)(?:\/[^']*)?'/,
    remedy: ([, name]) =>
      `The package ${name} was not shipped. List it under "dependencies" in package.json, rather than "devDependencies", and install.`,
  },
  {
    pattern: /Cannot find module '([^']+)'/,
    remedy: ([, path]) =>
      `${path} was not shipped. Have nodeBuildCommand write it, or name it in nodeBuildOutputs or nodeAppFiles; "lading show nodeAppFiles" lists them.`,
  },
  {
    pattern: /\bspawn(?:Sync)? (\S+) ENOENT|\bsh: (?:line )?\d+: (\S+): (?:command )?not found/,
    remedy: ([, spawned, inShell]) =>
      `The app could not run ${spawned ?? inShell}. If that is a dependency's command, run its file instead: the package has no node_modules/.bin.`,
  },
]
