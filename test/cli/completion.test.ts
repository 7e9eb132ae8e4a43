import { chmodSync } from 'node:fs'
import { join } from 'node:path'
import { expect, onTestFinished, test } from 'vitest'
import { tempDirectory } from '#support/files.ts'
import { buildFile, createProject, ladingBin } from '#support/project.ts'
import { describeWith, run } from '#support/tools.ts'
import { eventually } from '#support/wait.ts'

/** It prints, also past Node's streams, and leaves a timer running. */
const NOISY = `import { writeSync } from 'node:fs'; writeSync(1, 'noise\\n'); console.error('noise'); setInterval(() => {}, 1000)
  const Prod = config('Prod', { extends: [Universal] })`

const newProject = () =>
  createProject({
    'build.config.ts': buildFile(
      `plugins: [UniversalPlugin, DebianPlugin], configs: [Prod], environments: { staging: [], live: [] },
       projects: [project('web', { plugins: [UniversalPlugin] })], aliases: { ship: 'dist' }`,
      NOISY,
    ),
    'broken dir/build.config.ts': "console.log('noise'); throw new Error('broken')",
    'other/build.config.ts': buildFile('environments: { elsewhere: [] }'),
  })

let shared: ReturnType<typeof newProject> | undefined

test.each([
  ['sh', ['shell', 'ship', 'show']],
  ['all sh', []],
  ['--env live show tas', []],
  ['exi', []],
  ['--d', ['--debug', '--directory', '--dot']],
  ['--env ', ['live', 'staging']],
  ['--env=l', ['--env=live']],
  ['--env wrong --set nonsense Pro', ['Prod/']],
  ['-C other --env ', ['elsewhere']],
  ['--completion ', ['bash', 'zsh']],
  ['--set Prod/archiveN', ['Prod/archiveName=']],
  ['web/Un', ['web/Universal/']],
  ['web/Deb', []],
  ['Debian/genCh', ['Debian/genChanges']],
  ['Prod/genCh', []],
  ["'Debian/packageB", ['Debian/packageBin']],
  ['dist -- d', []],
  ['-C broken\\ dir in', ['init', 'inspect']],
  ['-C missing in', ['init', 'inspect']],
])('"lading %s" can go on with %j', (line, expected) => {
  shared ??= newProject()
  const { status, stdout } = shared.attempt(['--complete', `lading ${line}`])
  expect([status, stdout.split('\x1f')[1]]).toEqual([0, expected.join('\n')])
})

test('the scripts need no build, and take no name from one', () => {
  expect(createProject().lading('--completion', 'zsh')).toMatch(/^#compdef lading\n/)
  expect(createProject().attempt(['--completion', 'fish'])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('Name bash or zsh'),
  })
  const own = buildFile("settings: [settingKey('completion', '').set('ours')]")
  expect(createProject({ 'build.config.ts': own }).lading('completion')).toBe('ours')
})

describeWith(['shellcheck'], "bash's script", () => {
  test('passes shellcheck', () => {
    expect(run('shellcheck', ['-'], { input: createProject().lading('--completion', 'bash') })).toBe('')
  })
})

describeWith(['tmux', 'bash', 'zsh'], 'the Tab key', () => {
  const [bash, zsh] = ['bash --norc', 'zsh -f']
  const compinit = 'autoload -U compinit; compinit -u -D'
  test.each([
    [bash, 'evaluated', 'set -u; eval "$(lading --completion bash)"'],
    [bash, 'installed', 'BASH_COMPLETION_USER_DIR=$HOME; . /usr/share/bash-completion/bash_completion'],
    [zsh, 'evaluated', `${compinit}; set -u; eval "$(lading --completion zsh)"`],
    [zsh, 'installed', `fpath+=(~/completions); ${compinit}`],
  ])('in %s, with the script %s', async (shell, how, setUp) => {
    const project = newProject()
    const home = tempDirectory({
      'bin/lading': `#!/bin/sh\nexec '${process.execPath}' '${ladingBin}' "$@"`,
      'completions/lading': project.lading('--completion', 'bash'),
      'completions/_lading': project.lading('--completion', 'zsh'),
    })
    chmodSync(join(home, 'bin/lading'), 0o755)
    const tmux = (...args: string[]) =>
      run('tmux', ['-S', join(home, 'socket'), '-f', '/dev/null', ...args], { cwd: project.dir })
    const variables = `HOME='${home}' PATH='${home}/bin':"$PATH" LADING_CACHE_DIR='${project.cache}'`
    tmux('new-session', '-d', '-x', '200', '-y', '40', `env ${variables} ${shell}`)
    onTestFinished(() => void tmux('kill-server'))
    const screen = () => tmux('capture-pane', '-p').trim()
    tmux('send-keys', `PS1='> '; ${setUp}; bindkey -e 2>/dev/null; clear`, 'Enter')
    await eventually(screen).toBe('>')

    const lines = [
      ['lading --verb\tDeb\tpackageB\t', 'lading --verbose Debian/packageBin !'],
      ['lading --env=st\t--set Prod/archiveN\t', 'lading --env=staging --set Prod/archiveName=!'],
      ['lading -C bro\t insp\t', expect.stringMatching(/^> lading -C broken\\ dir\/? inspect !$/)],
      ['~/bin/lading -C other --env \t', '~/bin/lading -C other --env elsewhere !'],
    ]
    for (const [keys, expected] of how === 'installed' ? lines.slice(0, 1) : lines) {
      // The mark shows whether a space was added, and the whole screen that nothing else was printed.
      tmux('send-keys', '-l', `${keys}!`)
      await eventually(screen).toEqual(typeof expected === 'string' ? `> ${expected}` : expected)
      tmux('send-keys', 'C-u')
    }
  })
})
