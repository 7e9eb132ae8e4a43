import { devNull } from 'node:os'
import { run } from './tools.ts'

/** Runs git with none of this machine's configuration. */
export function git(directory: string, args: string[], env: Record<string, string> = {}) {
  const identity = ['-c', 'user.name=Test', '-c', 'user.email=test@example.org']
  return run('git', [...identity, ...args], { cwd: directory, env: { GIT_CONFIG_GLOBAL: devNull, ...env } })
}

/** Makes the directory a repository if it is none, and commits all that it holds. */
export function commitAll(directory: string, seconds = 1_700_000_000) {
  git(directory, ['init', '-q'])
  git(directory, ['add', '-A'])
  git(directory, ['commit', '-q', '--allow-empty', '-m', 'A commit'], { GIT_COMMITTER_DATE: `${seconds} +0000` })
}
