import { existsSync } from 'node:fs'
import { describe, expect, test } from 'vitest'
import { buildFile, createProject } from '#support/project.ts'
import { filesHolding } from './support.ts'

const VALUE = 'hunter2 "quoted"/and+more'
const env = { TOKEN: VALUE }

const projectWith = (settings: string) =>
  createProject({
    'build.config.ts': buildFile(
      `settings: [login.set({ user: 'ci', token: secret('TOKEN') }), ${settings}]`,
      `import { writeFileSync } from 'node:fs'; const login = settingKey('login', ''), use = taskKey('use', ''), before = taskKey('before', '');`,
    ),
  })

describe('secret()', () => {
  test('is shown by its name, whether or not it is set', () => {
    const project = projectWith('')
    for (const args of [
      ['show', 'login'],
      ['inspect', 'login'],
      ['--json', 'login'],
    ]) {
      for (const options of [{ env }, {}]) {
        const { status, stdout } = project.attempt(args, options)
        expect([status, stdout]).toEqual([0, expect.stringContaining("secret('TOKEN')")])
      }
    }
  })

  test('that is missing is named before any work, and only by a task that needs it', () => {
    const project = projectWith(`before.set(from({}, (_, ctx) => writeFileSync(ctx.resolve('worked'), ''))),
      use.set(from({ before, login }, ({ login }) => login.token.reveal().length)),
      taskKey('both', '').set(sequential(before, use))`)
    const { status, stderr } = project.attempt(['use'])
    expect(stderr).toMatch(/use: The secret TOKEN is needed, .* not set\.\n {2}at build.config.ts:2/)
    expect([status, existsSync(project.path('worked'))]).toEqual([1, false])
    for (const args of [['before', 'use'], ['both']]) {
      expect([project.attempt(args).status, existsSync(project.path('worked'))]).toEqual([1, false])
    }
    expect(project.attempt(['use'], { env: { TOKEN: '' } }).stderr).toContain('is empty')
    expect(project.attempt(['before']).status).toBe(0)
    expect(project.attempt(['show', 'use'], { env }).stdout).toBe(`${VALUE.length}\n`)
  })

  test('reaches no output and no record, however careless the task', () => {
    const project =
      projectWith(`before.set(cached(from({ login }, ({ login }, ctx) => ctx.log.warn('a ' + login.token.reveal())))),
      use.set(cached(from({ before, login }, async ({ login }, ctx) => {
        const token = login.token.reveal()
        console.log({ token }, encodeURIComponent(token), btoa(token))
        await ctx.exec(process.execPath, ['-p', 'process.env.TOKEN', token], { echo: true })
        if (process.env.FAIL) throw new Error(token, { cause: { token } })
        return token
      })))`)
    for (const FAIL of ['', '1']) {
      const { stdout, stderr } = project.attempt(['--verbose', '--debug', '--json', 'use'], { env: { ...env, FAIL } })
      expect(stdout + stderr).not.toMatch(/hunter2|aHVudGVy/)
      expect(stderr).toContain('warning: a ***')
      expect(stderr).toContain(FAIL ? 'error: use: ***' : 'its result holds the secret TOKEN')
    }
    expect(filesHolding('hunter2', project.dir, project.cache)).toEqual([])
  })

  test('is kept out of a package, unless a rule says that the file is meant to ship', () => {
    const withRule = (rule: string) =>
      createProject({
        'src/universal/app.conf': `password=${VALUE}`,
        'build.config.ts': buildFile(`plugins: [UniversalPlugin], settings: [${rule}]`, "secret('TOKEN');"),
      }).attempt(['dist'], { env })
    expect(withRule('')).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('src/universal/app.conf would be packaged, and it holds the secret TOKEN.'),
    })
    expect(withRule("secretFiles.append({ keep: 'src/universal/app.conf' })").status).toBe(0)
  })

  test('does not quote a value that could pass for a name', () => {
    const project = projectWith('login.set(secret(process.env.GIVEN)), use.set(from({ login }, () => 1))')
    const { stderr } = project.attempt(['--debug', 'use'], { env: { GIVEN: 'ghp_swordfish99' } })
    expect(stderr).toContain('Give the name, and not the value')
    expect(stderr).not.toContain('swordfish')
    expect(project.attempt(['use'], { env: { GIVEN: 'OTHER_TOKEN' } }).stderr).toContain('OTHER_TOKEN is needed')
  })

  test('refuses a value for a name, and being put into text', () => {
    const given = projectWith("login.set(secret('s3cr3t value'))").attempt(['login'])
    expect(given.stderr).toContain('Give the name, and not the value')
    expect(given.stderr).not.toContain('s3cr3t')
    expect(projectWith("login.set(`${secret('A')}`)").attempt(['login']).stderr).toContain('cannot be made into text')
  })
})
