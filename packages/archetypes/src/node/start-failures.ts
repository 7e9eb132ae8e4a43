import type { StartFailure } from 'lading/plugin'
export const NODE_START_FAILURES: readonly StartFailure[] = [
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
]
