import { symlinkSync } from 'node:fs'
import { join } from 'node:path'
import { build } from 'esbuild'
import glob from 'fast-glob'
import { expect, test } from 'vitest'
import { listFiles, readText, sha256 } from '#support/files.ts'
import { jarOf, mainClasses } from '#support/jars.ts'
import { buildFile, checkout, createProject } from '#support/project.ts'
import { esbuildImports } from '../../scripts/imports.js'

/** The built-ins and their writers as a user's files, which reach Lading through `lading/plugin` alone. */
function copyOut(outdir: string) {
  const outside = {
    name: 'outside',
    setup: (bundler) =>
      bundler.onResolve({ filter: /^[@a-z]/ }, ({ path }) => (path.startsWith('@lading/') ? null : { external: true })),
  }
  const contents = "export * from '@lading/archetypes'; export * from '@lading/plugins'"
  const stdin = { contents, resolveDir: join(checkout, 'packages/cli') }
  return build({
    stdin,
    outdir,
    bundle: true,
    splitting: true,
    format: 'esm',
    platform: 'node',
    plugins: [esbuildImports, outside],
  })
}

test("a folder of formats that lading/plugin does not export is one built-in's own", () => {
  const users = new Map<string, Set<string>>()
  for (const file of glob.sync('packages/{plugins,archetypes,importers}/src/**/*.ts', { cwd: checkout })) {
    for (const [, folder] of readText(checkout, file).matchAll(/'@lading\/formats\/(\w+)'/g)) {
      users.set(folder, (users.get(folder) ?? new Set()).add(file.split('/')[3]))
    }
  }
  expect(users.get('deb')).toEqual(new Set(['debian']))
  expect([...users].filter(([, builtIns]) => builtIns.size > 1)).toEqual([])
})

test('every key that a build lists is exported, and so is in the reference', () => {
  const exported = readText(checkout, 'test/types/exports.txt').split('\n')
  const plugins = exported.filter((name) => /^(?!define|Plugin)\w+(Plugin|App|Server)$/.test(name))
  const project = createProject({ 'build.config.ts': buildFile(`plugins: [${plugins}]`) })
  const listed = ['tasks', 'settings'].flatMap((kind) =>
    JSON.parse(project.lading('--json', kind)).map(({ name }) => name),
  )
  expect(listed.length).toBeGreaterThan(200)
  const reference = readText(checkout, 'docs/keys.md')
  expect(listed.filter((name) => !exported.includes(name) || !reference.includes(`| \`${name}\` |`))).toEqual([])
})

test("the built-ins, copied out into a user's plugin, write the same bytes, say the same and clean up", async () => {
  const settings = `appJar.set('app.jar'), name.set('app'), version.set('1.0.0'), maintainer.set('Ops <ops@example.org>'),
    dockerBaseImage.set('scratch'), dockerEntrypoint.set(['/opt/docker/bin/app'])`
  const source = (module) => `import { defineBuild, maintainer, name, version } from 'lading'
    import { appJar, dockerBaseImage, dockerEntrypoint, JavaServer } from '${module}'
    export default defineBuild({ plugins: [JavaServer], settings: [${settings}] })`
  const jar = await jarOf(mainClasses(['Main']))
  const [builtIn, copy] = ['lading', './copy/stdin.js'].map((module) =>
    createProject({ 'app.jar': jar, 'src/universal/conf/app.conf': 'a', 'build.config.ts': source(module) }),
  )
  symlinkSync(join(checkout, 'node_modules'), copy.path('node_modules'))
  await copyOut(copy.path('copy'))

  const tasks = ['stage', 'dist', 'Debian/packageBin', 'Rpm/packageBin', 'Docker/packageBin', 'Windows/wixFile']
  const outcome = (project) => {
    const { status, stdout, stderr } = project.attempt(tasks)
    expect(status, stderr).toBe(0)
    const said = stderr
      .replace(/[\d.]+ m?s\)/g, ')')
      .split('\n')
      .sort()
    return { said, digests: stdout.trim().split('\n').slice(1).map(sha256) }
  }
  expect(outcome(copy)).toEqual(outcome(builtIn))
  const again = outcome(copy)
  expect(again).toEqual(outcome(builtIn))
  expect(again.said.join('\n')).toMatch(/\.deb .*up to date/)
  copy.lading('clean')
  expect(listFiles(copy.dir).filter((path) => path.startsWith('target'))).toEqual([])
})
