import { existsSync, rmSync, symlinkSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { listFiles, readText, tempDirectory } from '#support/files.ts'
import { copyExample, createProject } from '#support/project.ts'
import { describeWith, run } from '#support/tools.ts'
import { typeErrorsIn } from '#support/type-check.ts'
import { nodeStarter } from '../../packages/archetypes/src/node/starter.ts'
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
  ['{ "compilerOptions": { "rootDir": "src" } // "include": ["src"]\n}', true],
  ['{ "compilerOptions": { "paths": { "@/*": ["./*"] } }, "include": ["env.d.ts", "**/*.ts"] }', true],
  ['{ "include": ["src/**/*", "test/**/*.ts"], }', false],
  ['{ "files": [], "references": [] }', false],
  ['{ "exclude": ["build.config.ts", "target"] }', false],
])('the tsconfig.json %j needs a change: %s', (tsconfig, needsChange) => {
  const starter = nodeStarter(tempDirectory({ 'package.json': '{}', 'tsconfig.json': tsconfig }))
  expect(starter?.advice[0].includes('First edit tsconfig.json')).toBe(needsChange)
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
