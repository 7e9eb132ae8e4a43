import { existsSync, rmSync, symlinkSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { listFiles, readText, tempDirectory } from '#support/files.ts'
import { commitAll, git } from '#support/git.ts'
import { checkout, copyExample, createProject } from '#support/project.ts'
import { attempt, describeWith, run } from '#support/tools.ts'
import { typeErrorsIn } from '#support/type-check.ts'
import { buildCommandOf } from '../../packages/archetypes/src/node/package-scripts.ts'
import { addMavenWrapper, addWrapper, QUICK_JVM } from '../jvm-tools/support.ts'
import { unzipped } from './support.ts'

/** Runs `lading init && lading dist`, and gives the unpacked package. */
function initAndDist(project) {
  rmSync(project.path('build.config.ts'), { force: true })
  expect(project.lading('init')).toBe(project.path('build.config.ts'))
  return unzipped(project.lading('dist'))
}

function runMainScript(home: string, ...args: string[]) {
  return run(join(home, 'bin', listFiles(join(home, 'bin'))[0]), args)
}

describeWith(['npm', 'unzip'], 'a Node project', () => {
  test('is built by its own build script, then packaged', () => {
    const project = createProject({
      'package.json': `\uFEFF${JSON.stringify({ name: 'hi', main: 'dist/main.js', scripts: { build: 'node make.js' } })}`,
      '.gitignore': 'dist',
      'make.js': "fs = require('fs'); fs.mkdirSync('dist'); fs.writeFileSync('dist/main.js', 'console.log(6 * 7)')",
    })
    expect(runMainScript(initAndDist(project))).toBe('42\n')
  })
})

describeWith(['mvn', 'java', 'unzip'], 'a Maven project', () => {
  test('is packaged, though it has a package.json too', () => {
    const project = copyExample('maven')
    project.write({ 'package.json': '{}' })
    addMavenWrapper(project)
    expect(runMainScript(initAndDist(project))).toBe('The answer is 42\n')
  })
})

describeWith(['gradle', 'java', 'unzip'], 'a Gradle project', () => {
  test('is packaged', () => {
    const project = copyExample('gradle')
    // A daemon would outlive the test.
    addWrapper(project, 'gradlew', `GRADLE_OPTS="$GRADLE_OPTS ${QUICK_JVM}" exec gradle --no-daemon "$@"`)
    expect(runMainScript(initAndDist(project))).toBe('Hello, World\n')
  })
})

describeWith(['javac', 'jar', 'java', 'unzip'], 'a folder of jars', () => {
  test("is packaged with the app's jar told from a library that has a main class too", () => {
    const main = (body: string) => `public static void main(String[] args) { ${body} }`
    const classes = tempDirectory({
      'App.java': `class App { ${main('System.out.println(Library.answer());')} }`,
      'Library.java': `class Library { static int answer() { return 42; } ${main('')} }`,
    })
    run('javac', ['App.java', 'Library.java'], { cwd: classes })
    const project = createProject({ 'lib/a-2.0-sources.jar': '' })
    run('jar', ['cfe', project.path("o'rders-1.4.0.jar"), 'App', 'App.class'], { cwd: classes })
    run('jar', ['cfe', project.path('lib/a-2.0.jar'), 'Library', 'Library.class'], { cwd: classes })
    run('jar', ['cf', project.path('b.jar'), 'App.java'], { cwd: classes })

    const home = initAndDist(project)
    expect(home).toMatch(/o-rders-1\.4\.0$/)
    expect(listFiles(join(home, 'lib'))).toEqual(['a-2.0.jar', 'b.jar', "o'rders-1.4.0.jar"])
    expect(runMainScript(home)).toBe('42\n')
  })
})

test("the build script runs through the workspace's package manager", () => {
  const project = createProject({ 'pnpm-lock.yaml': '', 'web/package.json': '{ "scripts": { "build": "tsc" } }' })
  expect(
    readText(project.lading('-C', 'web', 'init')),
  ).toBe(`import { defineBuild, NodeApp, nodeBuildCommand } from 'lading'

export default defineBuild({
  edition: 2,
  plugins: [NodeApp],
  settings: [
    nodeBuildCommand.set(['pnpm', 'run', 'build']),
  ],
})
`)
})

test.each([
  [{ build: 'tsc', prepack: 'npm run build' }, 'npm run build'],
  [{ prepack: 'npm run compile', compile: 'tsc' }, 'npm run prepack'],
  [{ prepare: 'husky && tsc' }, 'npm run prepare'],
  [{ prepare: 'husky || true' }, ''],
  [{ prepare: 'husky install', compile: 'tsc' }, 'npm run compile'],
  [{ prepublishOnly: 'npm test && tsc', test: 'vitest' }, ''],
  [{ build: 'docker build .', prepublishOnly: 'rimraf lib && tsc' }, 'npm run prepublishOnly'],
  [{ start: 'npm run build:ts && node dist', 'build:ts': 'tsc' }, 'npm run build:ts'],
  [{ start: 'node dist', prestart: 'tsc -p .' }, 'npm run prestart'],
  [{ start: 'tsc -p . && node dist' }, 'npm exec --no -- tsc -p .'],
])('the scripts %j are built by "%s"', (scripts, command) => {
  expect(buildCommandOf(tempDirectory(), { scripts }).join(' ')).toBe(command)
})

test.each([
  [{ 'package.json': '{ "packageManager": "yarn@4.1.0" }', 'package-lock.json': '' }, 'yarn'],
  [{ 'bun.lock': '' }, 'bun'],
  [{ 'pnpm-lock.yaml': '', 'web/package-lock.json': '' }, 'npm'],
])('with %j, the package manager is %s', (files, manager) => {
  expect(buildCommandOf(join(tempDirectory(files), 'web'), { scripts: { build: 'tsc' } })[0]).toBe(manager)
})

describeWith(['git', 'npm'], "the project's own tsc and git", () => {
  const tsc = join(checkout, 'node_modules/.bin/tsc')
  const emit = { outDir: 'dist', declaration: true }
  test.each([
    ['takes only src', { include: ['src'] }, { ...emit, rootDir: 'src' }, 'dist', 'build.config.ts', 'target'],
    ['takes all', {}, { ...emit, rootDir: '.' }, 'dist/src', 'build.config.ts', 'target'],
    ['takes all, below src', {}, { ...emit, rootDir: 'src' }, 'dist', '.build.config.ts', 'target'],
    ['checks JavaScript', {}, { noEmit: true, allowJs: true, checkJs: true }, 'src', 'build.config.ts', '.target'],
    ['only checks', {}, { noEmit: true }, 'src', 'build.config.ts', '.target'],
  ])('notice nothing of Lading when tsconfig.json %s', (_, lists, options, folder, buildFile, target) => {
    const scripts = { build: `${tsc} -p .`, start: `node ${folder}/main.js` }
    const project = createProject({
      'package.json': JSON.stringify({ name: 'hi', scripts }),
      'tsconfig.json': `// The app's.\n${JSON.stringify({ extends: './tsconfig.base.json', ...lists })}`,
      'tsconfig.base.json': JSON.stringify({ ...lists, compilerOptions: { module: 'node16', types: [], ...options } }),
      // Globals, so that a second copy of a file is an error.
      ...(folder === 'src'
        ? { 'src/main.js': 'const one = 42; console.log(one)', 'src/types.ts': 'const two = 2' }
        : { 'src/main.ts': 'const one = 42; console.log(one); export {}', 'src/types.ts': 'const two = 2' }),
      '.gitignore': 'dist',
    })
    commitAll(project.dir)
    expect(project.lading('init')).toBe(project.path(buildFile))
    const stage = project.lading('stage')
    expect(stage).toBe(project.path(target, 'universal/stage'))
    expect(run(join(stage, 'bin/hi'), [])).toBe('42\n')
    expect(attempt(tsc, ['-p', '.'], { cwd: project.dir })).toMatchObject({ status: 0, stdout: '' })
    expect(git(project.dir, ['status', '--porcelain'])).toBe(`?? ${buildFile}\n`)
    project.lading('clean')
    expect(existsSync(project.path(target))).toBe(false)
  })
})

test('two build files are refused, and init does not add the second', () => {
  const project = createProject({ '.build.config.ts': '' })
  expect(project.attempt(['init']).stderr).toContain('.build.config.ts already exists')
  project.write({ 'build.config.ts': '' })
  expect(project.attempt(['stage']).stderr).toContain('has both build.config.ts and .build.config.ts')
})

test('init says at once that a start script cannot be followed', () => {
  const project = createProject({ 'package.json': '{ "scripts": { "start": "nodemon app.js" } }' })
  expect(project.attempt(['init']).stderr).toMatch(/development tool.*nodeMainScript/)
})

test("an app's own src/universal is not taken for Lading's", () => {
  const project = createProject({ 'package.json': '{ "name": "a" }', 'index.js': '', 'src/universal/routes.js': '' })
  project.lading('init')
  expect(listFiles(project.lading('stage')).filter((path) => path.endsWith('routes.js'))).toEqual([
    'app/src/universal/routes.js',
  ])
})

test('nothing is overwritten, not even through a link', () => {
  const project = createProject({ 'build.config.ts': '// mine', 'linked/package.json': '{}' })
  symlinkSync('elsewhere.ts', project.path('linked/build.config.ts'))
  for (const directory of ['.', 'linked']) {
    const { status, stderr } = project.attempt(['-C', directory, 'init'])
    expect(stderr).toContain('already exists')
    expect(status).toBe(1)
  }
  expect(readText(project.dir, 'build.config.ts')).toBe('// mine')
  expect(existsSync(project.path('linked/elsewhere.ts'))).toBe(false)
})

test('any other folder gets a build for plain files, and a tsconfig.json that gives it types', () => {
  const project = createProject({ 'src/universal/notes.txt': '' })
  const { stderr } = project.attempt(['init'])
  expect(listFiles(project.lading('stage'))).toEqual(['notes.txt'])

  project.write({ 'tsconfig.json': stderr.slice(stderr.indexOf('{')) })
  expect(typeErrorsIn(project.dir)).toBe('')
  project.write({ 'build.config.ts': "import { name } from 'lading'\nname.set(1)" })
  expect(typeErrorsIn(project.dir)).toContain('build.config.ts(2,10)')
})

test("target ignores itself in any project that init sets up, and a folder of the user's is left alone", () => {
  const project = createProject({ 'src/universal/notes.txt': '', 'site/index.html': '' })
  project.lading('init')
  for (const target of ['target', 'site', '.']) project.lading('--set', `target=${target}`, 'dist')
  expect(listFiles(project.dir).filter((path) => path.endsWith('.gitignore'))).toEqual(['target/.gitignore'])
})
