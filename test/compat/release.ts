import { cpSync, existsSync, mkdtempSync, renameSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { checkout, createProject } from '#support/project.ts'
import { attempt, hasTool, run } from '#support/tools.ts'
import { install, PNPM } from '../node/support.ts'

const COMMIT = '2407b8ca60ea5826caecda126e3f3f7c9ca95de0'

const hasHistory = hasTool('git') && attempt('git', ['cat-file', '-e', COMMIT], { cwd: checkout }).status === 0

/** For `describeWith`. */
export const RELEASE = ['git', 'tar', 'npm', 'npx', ...(hasHistory ? [] : [`commit ${COMMIT.slice(0, 7)} in git`])]

/** A path in the released commit, which is built once with its own locked libraries and kept between runs. */
export function released(...segments: string[]): string {
  const home = join(tmpdir(), `lading-release-${COMMIT}`)
  if (!existsSync(home)) buildRelease(home)
  return join(home, ...segments)
}

function buildRelease(home: string): void {
  const partial = mkdtempSync(`${home}.`)
  try {
    run('sh', ['-c', 'git archive "$0" | tar -x -C "$1"', COMMIT, partial], { cwd: checkout })
    install([...PNPM, 'install', '--frozen-lockfile', '--ignore-scripts'], partial)
    run(process.execPath, ['scripts/build.js'], { cwd: partial })
    renameSync(partial, home)
  } catch (error) {
    // Test files run side by side, and another may have finished first.
    if (!existsSync(home)) throw error
  } finally {
    rmSync(partial, { recursive: true, force: true })
  }
}

/** A copy of an example as it was released. `lading` is today's, and `old` is the project under the release. */
export function releasedExample(name: string) {
  const project = createProject()
  cpSync(released('docs/examples', name), project.dir, { recursive: true })
  return { ...project, old: project.under(released('dist/lading.cjs')) }
}

export type Example = ReturnType<typeof releasedExample>

export function installDependencies(example: Example): void {
  install(['npm', 'install', '--omit=dev', '--no-audit', '--no-fund'], example.dir)
}
