import { join } from 'node:path'
import { describe, expect, test } from 'vitest'
import { type Files, listFiles, readText, tempDirectory } from '#support/files.ts'
import { describeWith, run } from '#support/tools.ts'
import { startOf } from '../../packages/archetypes/src/node/start-command.ts'
import { readArchive } from '../docker/support.ts'
import { BUILD, builderOf, empty, install, link, linksIn, nodeProject, packageAt, project2 } from './support.ts'

const REPORT = `console.log(JSON.stringify({ file: require('path').relative('.', __filename), options: process.execArgv,
  args: process.argv.slice(2), env: ['MODE', 'PORT', 'HOSTNAME', 'npm_package_version'].map((name) => process.env[name]) }))`

const commandOf = (name: string, command = name): Files => ({
  ...packageAt(`node_modules/${name}`, `${name}@1`, { bin: { [command]: 'cli.js' } }),
  [`node_modules/${name}/cli.js`]: `#!/usr/bin/env node\n${REPORT}`,
})
const INSTALLED = { ...commandOf('runner-cli', 'runner'), ...commandOf('tool'), ...commandOf('dotenv-cli', 'dotenv') }
const DEPENDENCIES = { dependencies: { 'runner-cli': '*', 'dotenv-cli': '*' }, devDependencies: { tool: '*' } }

const reportOf = (stage: string, env = {}) =>
  JSON.parse(
    run(join(stage, 'bin/demo'), [], {
      cwd: '/',
      env: { MODE: undefined, HOSTNAME: undefined, PORT: undefined, ...env },
    }),
  )

describeWith(['npm', 'shellcheck'], 'the package does what npm start does', () => {
  test.each([
    [{ start: `MODE='a b' node --no-warnings -r ./pre.js ./server "it's" a\\ b "\\$x" '$y' ""` }],
    [{ start: 'export MODE=$npm_package_config_mode && npm run -s serve -- --late', serve: 'node . early' }],
    [{ start: 'PORT=${PORT:-80} runner start -p ${OTHER:-81} $UNSET "--as=$GIVEN" app.js' }],
  ])('%j', (scripts) => {
    const files = { ...INSTALLED, 'server.js': REPORT, 'app.js': REPORT, 'pre.js': '' }
    const project = project2({ main: 'app.js', scripts, config: { mode: 'fast' }, ...DEPENDENCIES }, files)
    link(project.path('node_modules/runner-cli/cli.js'), project.path('node_modules/.bin/runner'))
    run('chmod', ['+x', project.path('node_modules/runner-cli/cli.js')])
    const expected = install(['env', '-uMODE', '-uHOSTNAME', '-uPORT', 'GIVEN=a $b', 'npm', '-s', 'start'], project.dir)
    const stage = project.lading('stage')
    expect(reportOf(stage, { GIVEN: 'a $b' })).toEqual(JSON.parse(expected))
    expect(run('shellcheck', ['bin/demo'], { cwd: stage })).toBe('')
  })
})

describe('a start script', () => {
  const read = (scripts: object) => {
    const directory = tempDirectory({ ...INSTALLED, ...empty('server.js', 'dist/main.js', 'build/index.js') })
    return startOf(directory, { scripts, ...DEPENDENCIES }, true)
  }

  test.each([
    [{ start: 'nodemon', 'start:prod': 'node dist/main' }, { script: 'dist/main.js' }],
    [{}, { script: 'server.js' }],
    [{ start: "node server.js --origin '*'" }, { args: ['--origin', '*'] }],
    [{ start: 'echo Starting; node build # the adapter' }, { script: 'build/index.js', args: [] }],
    [{ start: 'cross-env A=1 B="x y" node server.js' }, { environment: { A: '1', B: 'x y' } }],
    [{ start: 'set A=1&& ./server.js' }, { script: 'server.js', environment: { A: '1' } }],
    [{ start: 'npx --yes runner go' }, { script: 'node_modules/runner-cli/cli.js', args: ['go'] }],
    [{ start: 'yarn runner go' }, { script: 'node_modules/runner-cli/cli.js', args: ['go'] }],
    [{ start: 'node --title x node_modules/.bin/runner' }, { options: ['--title', 'x'], args: [] }],
    [{ start: 'node ../../node_modules/runner-cli/cli' }, { script: 'node_modules/runner-cli/cli.js' }],
    [{ start: 'run-s build serve', build: 'a | b', serve: 'node server' }, { buildStep: 'run build' }],
    [
      { prestart: 'tsc', start: 'runner dist/main.js' },
      { buildStep: 'tsc', needs: ['dist/main.js'] },
    ],
  ])('%j is followed', (scripts, start) => {
    expect(read(scripts)).toMatchObject(start)
  })

  test.each([
    ['node server.js | pino-pretty', 'has a pipe'],
    ['node a.js & node b.js', 'in the background'],
    ['node server.js > log', 'redirects output'],
    ['node server.js "$(date)"', 'inside another'],
    ['node "server.js', 'unmatched "'],
    ['node server.js routes/*.js', 'expand routes/*.js'],
    ['node $ENTRY', 'a variable decides'],
    ['node -e "1"', 'runs node -e'],
    ['node migrate.js && node server.js', 'first runs "node migrate.js"'],
    ['cd dist && node main.js', 'first runs "cd dist"'],
    ['node ../other.js', 'outside'],
    ['./run.sh', 'not a script for Node'],
    ['nodemon server.js', 'is a development tool'],
    ['runner dev', 'is a development tool'],
    ['tool server.js', 'needs tool, a development tool'],
    ['node --import tool/register server.js', 'needs tool, a development tool'],
    ['pm2 start server.js', 'starts other commands'],
    ['dotenv -- runner go', 'look for runner in node_modules/.bin'],
    ['python app.py', 'not the command of a dependency'],
    ['npm start', 'calls itself'],
  ])('%s is refused', (start, reason) => {
    expect(read({ start })).toEqual({
      problem: expect.stringContaining(reason),
      remedy: expect.stringContaining('nodeMainScript'),
    })
  })
})

test('a script that cannot be followed stops the build, until nodeMainScript says what to start', () => {
  const scripts = { start: 'node server.js | tee log' }
  const project = project2({ main: 'server.js', scripts, ...DEPENDENCIES }, { ...INSTALLED, 'server.js': '' })
  expect(project.attempt(['stage'])).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/pipe\.\n.*nodeMainScript/),
  })
  const byHand = [
    'nodeMainScript=node_modules/runner-cli/cli.js',
    'nodeArguments=["a"]',
    'nodeEnvironment={"MODE":"m"}',
  ]
  const stage = project.lading(...byHand.flatMap((line) => ['--set', line]), 'stage')
  const { file, args, env } = reportOf(stage)
  expect([file, args, env[0]]).toEqual(['node_modules/runner-cli/cli.js', ['a'], 'm'])
  const { stderr } = project.attempt(['--set', 'nodeMainScript=node_modules/tool/cli.js', 'stage'])
  expect(stderr).toContain('not among the files of the production dependencies')
})

test('what else npm start does is named, until the build has it', () => {
  const scripts = { start: 'node --watch server.js', poststart: 'rm pid' }
  const project = project2({ scripts }, { 'server.js': '', '.npmrc': 'node-options="--no-warnings"\n' })
  const { stderr } = project.attempt(['stage'])
  for (const said of ['"poststart"', 'With --watch', "nodeOptions.append('--no-warnings')"])
    expect(stderr).toContain(said)
  expect(project.attempt(['--set', 'nodeOptions=["--no-warnings"]', 'stage']).stderr).not.toContain('node-options')
})

test("a start script's arguments are for its own file alone", () => {
  const project = project2({ scripts: { start: 'node server.js --flag' } }, empty('server.js', 'worker.js'))
  const argumentsOf = (script: string) =>
    project.lading('--set', `nodeMainScript=${script}`, '--json', 'show', 'nodeArguments')
  expect(['./server', 'worker.js'].map((script) => JSON.parse(argumentsOf(script)))).toEqual([['--flag'], []])
})

test('with no edition, main still wins, with a warning that names the key', () => {
  const project = nodeProject({ main: 'index.js', scripts: { start: 'node server.js' } }, empty('server.js'))
  const { stdout, stderr } = project.attempt(['stage'])
  expect(stderr).toMatch(/runs plain index\.js, and "npm run start" runs node server\.js.*nodeFollowsStart/)
  expect(readText(stdout.trim(), 'bin/demo')).not.toMatch(/server\.js|^cd /m)
})

test('what the command needs must ship, and an ignored .env is done without', () => {
  const scripts = { start: 'tsc && node --env-file .env -r ./pre.js server.js data.json' }
  const files = { 'server.js': REPORT, '.gitignore': '.env\ndata.json', '.env': 'MODE=mine', 'data.json': '' }
  const project = project2({ scripts }, files)
  expect(project.attempt(['stage']).stderr).toMatch(/error.*pre\.js, which the "start" script needs, does not exist/)
  project.write(empty('pre.js'))
  const { stdout, stderr } = project.attempt(['stage'])
  for (const said of ['reads .env, which is not packaged', 'names data.json', 'builds first, with "tsc"']) {
    expect(stderr).toContain(said)
  }
  expect(reportOf(stdout.trim()).env[0]).toBeNull()
  expect(reportOf(project.lading('--set', 'secretFiles=[{"keep":".env"}]', 'stage')).env[0]).toBe('mine')
})

test.each([
  ['NodeApp', { bin: 'cli.js', scripts: { start: 'node cli.js' } }, 'null', false],
  ['NodeApp', { main: 'cli.js' }, 'null', false],
  ['NodeServer', { main: 'cli.js' }, '"app"', true],
  ['NodeServer', { bin: 'cli.js' }, '"app"', false],
])("a %s with %j has the directory %s, and its script leaves the caller's: %s", (plugin, manifest, folder, moves) => {
  const project = project2(manifest, { 'cli.js': 'console.log(process.cwd())' }, '', plugin)
  expect(project.lading('--json', 'show', 'appWorkingDirectory')).toBe(folder)
  const stage = project.lading('stage')
  expect(run(join(stage, 'bin/demo'), [], { cwd: '/' }).trim()).toBe(moves ? join(stage, 'app') : '/')
})

test('an image starts the same command in the same folder, and through the script if it reads a variable', async () => {
  const configOf = async (start: string) => {
    const project = project2({ scripts: { start } }, empty('s.js'), "dockerBaseImage.set('scratch')", 'NodeServer')
    return (await readArchive(project.lading('Docker/packageBin'))).config
  }
  expect(await configOf('NODE_ENV=staging PORT=${PORT:-80} node --no-warnings s.js -v')).toMatchObject({
    WorkingDir: '/opt/docker/app',
    Entrypoint: ['node', '--no-warnings', '/opt/docker/app/s.js', '-v'],
    Env: ['NODE_ENV=staging', 'PORT=80', 'npm_package_name=demo', 'npm_package_version=1.0.0'],
  })
  expect((await configOf('node s.js -p $PORT')).Entrypoint).toEqual(['/opt/docker/bin/demo'])
})

test("a bundled Node is on its children's PATH, in an image too", async () => {
  const child = "process.stdout.write(require('child_process').execFileSync('node', ['-p', 'process.execPath']))"
  const settings = "nodeBinary.set(process.execPath), dockerBaseImage.set('scratch'), compression.set('none')"
  const project = nodeProject({}, { 'index.js': child }, settings)
  const [stage, context, archive] = project.lading('all', 'stage', 'Docker/stage', 'Docker/packageBin').split('\n')
  expect(run(join(stage, 'bin/demo'), []).trim()).toBe(join(stage, 'node/bin/node'))
  expect(readText(context, 'Dockerfile')).toContain('ENV PATH=/opt/docker/node/bin":$PATH"')
  expect((await readArchive(archive)).config.Env).toEqual([
    expect.stringMatching(/^PATH=\/opt\/docker\/node\/bin:.*:\/bin$/),
  ])
})

describe('a project in the shape of', () => {
  function staged(manifest: object, output: Record<string, string>, files: Files = {}, settings = '') {
    const ignored = {
      '.gitignore': 'node_modules\n.next\n.output\nbuild\ndist\n.svelte-kit',
      'make.js': builderOf(output),
    }
    const { status, stdout, stderr } = project2(manifest, { ...ignored, ...files }, `${BUILD}, ${settings}`).attempt([
      'stage',
    ])
    expect(status, stderr).toBe(0)
    const stage = stdout.trim()
    return { stage, stderr, files: listFiles(join(stage, 'app')), report: reportOf(stage) }
  }
  const next = { scripts: { start: 'next start -p 4000' }, dependencies: { next: '^15', pg: '*' } }
  const installed = { ...commandOf('next'), ...packageAt('node_modules/pg', 'pg@1') }

  test('Next runs its own command, with its links and what its configuration imports, and without its cache', () => {
    const { stage, files, report } = staged(
      { ...next, devDependencies: { analyzer: '*', typescript: '*', other: '*' } },
      {
        ...empty('.next/BUILD_ID', '.next/cache/a', '.next/trace'),
        '.next/node_modules/pg-1f': '->../../node_modules/pg',
      },
      {
        ...installed,
        ...Object.assign(
          {},
          ...['analyzer', 'typescript', 'other'].map((name) => packageAt(`node_modules/${name}`, `${name}@1`)),
        ),
        'next.config.ts': "import './env'",
        'env.ts': "import analyzer from 'analyzer'",
      },
    )
    expect(report).toMatchObject({ file: 'node_modules/next/cli.js', args: ['start', '-p', '4000'] })
    expect(files.filter((path) => path.startsWith('.next'))).toEqual(['.next/BUILD_ID', '.next/node_modules/pg-1f'])
    expect(readText(stage, 'app/.next/node_modules/pg-1f/index.js')).toContain('pg@1')
    expect(files.flatMap((path) => /^node_modules\/(\w+)\/index/.exec(path)?.[1] ?? [])).toEqual([
      'analyzer',
      'next',
      'pg',
      'typescript',
    ])
  })

  test("Next's standalone output ships alone, with the static files that it lacks", () => {
    const home = '.next/standalone/apps/web'
    const output = {
      '.next/required-server-files.json': '{ "config": { "output": "standalone" }, "relativeAppDir": "apps/web" }',
      [`${home}/server.js`]: REPORT,
      [`${home}/node_modules/next`]: '->../../../node_modules/.pnpm/next',
      ...empty('.next/BUILD_ID', '.next/static/a.js', '.next/standalone/node_modules/.pnpm/next/index.js'),
    }
    const { stage, files, report } = staged(next, output, { ...installed, ...empty('public/a.txt', 'app/page.tsx') })
    expect(files).toEqual([
      ...['.next/static/a.js', 'node_modules/next', 'public/a.txt', 'server.js'].map((path) => `${home}/${path}`),
      '.next/standalone/node_modules/.pnpm/next/index.js',
      'package.json',
    ])
    expect(linksIn(stage)).toHaveLength(1)
    expect(report).toMatchObject({ args: [], env: [null, '4000', '0.0.0.0', '1.0.0'] })
  })

  test("Nuxt's output ships alone, and needs no start script", () => {
    const output = { '.output/server/index.mjs': 'console.log(1)', '.output/server/node_modules/vue/index.js': '' }
    const { files } = staged(
      { dependencies: { nuxt: '*' } },
      output,
      { ...commandOf('nuxt'), ...empty('app.vue', 'db/a.sql') },
      "nodeBuildOutputs.append('db')",
    )
    expect(files).toEqual([...Object.keys(output), 'db/a.sql', 'package.json'])
  })

  test.each([
    ['SvelteKit', { devDependencies: { '@sveltejs/adapter-node': '*' } }, 'build/index.js', false],
    ['Nest', { scripts: { start: 'nest start' }, devDependencies: { '@nestjs/core': '*' } }, 'dist/src/main.js', false],
    [
      'Astro',
      { scripts: { start: 'astro dev' }, devDependencies: { '@astrojs/node': '*' } },
      'dist/server/entry.mjs',
      true,
    ],
  ])('%s starts its built server', (_, manifest, server, isWarned) => {
    const { files, report, stderr } = staged(manifest, { [server]: 'console.log(1)', '.svelte-kit/a.js': '' })
    expect([files, report]).toEqual([[server, 'make.js', 'package.json'], 1])
    expect(stderr.includes('which is for development')).toBe(isWarned)
  })

  test.each([
    [{ devDependencies: { '@sveltejs/kit': '*' } }, {}, 'only with @sveltejs/adapter-node'],
    [{ devDependencies: { '@astrojs/node': '*' } }, { 'astro.config.mjs': "node({ mode: 'middleware' })" }, 'handler'],
    [next, { ...installed, '.next/required-server-files.json': '{ "config": { "output": "export" } }' }, 'no server'],
    [next, installed, '.next/BUILD_ID, which the "start" script needs, does not exist'],
  ])('%j, with no server built, is refused', (manifest, files, reason) => {
    expect(project2(manifest, files).attempt(['stage'])).toMatchObject({
      status: 1,
      stderr: expect.stringContaining(reason),
    })
  })
})
