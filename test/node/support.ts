import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { lstatSync, mkdirSync, symlinkSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { type Files, listFiles, tempDirectory } from '#support/files.ts'
import { buildFile, createProject } from '#support/project.ts'
import { run } from '#support/tools.ts'

export const PNPM = ['npx', '-y', 'pnpm@10.34.9']
export const YARN = ['npx', '-y', 'yarn@1.22.22']

export function nodeProject(manifest: object, files: Files = {}, settings = '') {
  return createProject({
    'build.config.ts': buildFile(`plugins: [NodeApp], settings: [${settings}]`),
    'package.json': JSON.stringify({ name: 'demo', version: '1.0.0', ...manifest }),
    'index.js': '',
    ...files,
  })
}

/** Under edition 2, and with no files but those given. */
export function project2(manifest: object, files: Files = {}, settings = '', plugin = 'NodeApp') {
  return createProject({
    'build.config.ts': buildFile(`edition: 2, plugins: [${plugin}], settings: [${settings}]`),
    'package.json': JSON.stringify({ name: 'demo', version: '1.0.0', author: 'Ops <ops@example.org>', ...manifest }),
    ...files,
  })
}

export const empty = (...paths: string[]) => Object.fromEntries(paths.map((path) => [path, '']))

/** A build script that writes these files, unless they are there already, and links for values that start with `->`. */
export function builderOf(files: Record<string, string>) {
  return `const fs = require('fs')
    for (const [path, text] of Object.entries(${JSON.stringify(files)})) {
      if (fs.lstatSync(path, { throwIfNoEntry: false })) continue
      fs.mkdirSync(require('path').dirname(path), { recursive: true })
      text.startsWith('->') ? fs.symlinkSync(text.slice(2), path) : fs.writeFileSync(path, text)
    }`
}

export const BUILD = "nodeBuildCommand.set([process.execPath, 'make.js'])"

/** A package whose index.js exports `<name>@<version>` and whatever its `dependencies` export. */
export function packageAt(path: string, id: string, fields: Record<string, unknown> = {}): Files {
  const [, name, version] = /^(.+)@(.+)$/.exec(id) ?? []
  const requires = Object.keys(fields.dependencies ?? {}).map((dep) => `exports['${dep}'] = require('${dep}')`)
  return {
    [join(path, 'package.json')]: JSON.stringify({ name, version: `${version}.0.0`, ...fields }),
    [join(path, 'index.js')]: [`exports.id = '${id}'`, ...requires].join('\n'),
  }
}

export function link(target: string, path: string) {
  mkdirSync(dirname(path), { recursive: true })
  symlinkSync(target, path, 'junction')
}

export function linksIn(directory: string) {
  return listFiles(directory).filter((path) => lstatSync(join(directory, path)).isSymbolicLink())
}

/** The path of each package below a staged app, without the `node_modules` steps. */
export function packagesIn(stage: string) {
  return listFiles(join(stage, 'app'))
    .filter((path) => /^(node_modules\/(@[^/]+\/)?[^/]+\/)+package\.json$/.test(path))
    .map((path) => dirname(path).replaceAll('node_modules/', ''))
}

/** Runs a package manager as a user would, without the settings that the one running these tests exports. */
export function install([program, ...args]: string[], cwd: string) {
  const inherited = Object.keys(process.env).filter((name) => /^(npm|pnpm)_(?!config_registry)/.test(name))
  const registry = run('npm', ['config', 'get', 'registry']).trim()
  const env = { ...Object.fromEntries(inherited.map((name) => [name, undefined])), NODE_ENV: undefined }
  return run(program, args, { cwd, env: { ...env, YARN_REGISTRY: registry, npm_config_prefer_offline: 'true' } })
}

export function unzipped(zip: string) {
  const directory = tempDirectory()
  run('unzip', ['-q', zip, '-d', directory])
  return join(directory, listFiles(directory)[0].split('/')[0])
}

/** Starts a program, and waits for the first thing that it prints. */
export async function startProgram(program: string, env: Record<string, string> = {}) {
  const child = spawn(program, { cwd: '/', env: { ...process.env, ...env }, stdio: ['ignore', 'pipe', 'inherit'] })
  const exited = once(child, 'exit')
  const [first] = await Promise.race([once(child.stdout, 'data'), exited])
  return { child, exited, first: String(first) }
}

/** The Node that runs these tests, as a deb called nodejs. Debian 12's own is too old for Lading. */
export function nodeRuntimeDeb() {
  const settings = `name.set('nodejs'), version.set('${process.versions.node}'), maintainer.set('Ops <ops@example.org>'),
    compression.set('none'), linuxPackageMappings.append(file(process.execPath, '/usr/bin/node'))`
  const build = buildFile(`plugins: [DebianPlugin], settings: [${settings}]`)
  return createProject({ 'build.config.ts': build }).lading('Debian/packageBin')
}
