import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { cpSync, mkdirSync, symlinkSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { onTestFinished, vi } from 'vitest'
import { readText, tempDirectory } from '#support/files.ts'
import { attempt, run } from '#support/tools.ts'

/** A base with no shell, made by umoci. `fill` puts a runtime in it, and gives the files whose libraries it needs. */
function distroless(fill: (root: string) => string[], config: string[]) {
  const directory = tempDirectory()
  const [root, image] = [join(directory, 'root'), `${directory}/layout:base`]
  mkdirSync(join(root, 'tmp'), { recursive: true })
  run('chmod', ['1777', join(root, 'tmp')])
  const libraries = attempt('ldd', fill(root)).stdout.match(/\/\S+(?= \(0x)/g) ?? []
  for (const library of new Set(libraries)) {
    if (!library.startsWith(root)) cpSync(library, join(root, library), { dereference: true })
  }
  run('umoci', ['init', '--layout', `${directory}/layout`])
  run('umoci', ['new', '--image', image])
  run('umoci', ['insert', '--image', image, root, '/'])
  run('umoci', ['config', '--image', image, '--config.env=PATH=/usr/bin', ...config])
  return `oci:${image}`
}

export function javaBase() {
  return distroless((root) => {
    const modules = 'java.sql,java.naming,java.management,jdk.httpserver'
    run('jlink', ['--add-modules', modules, '--no-man-pages', '--no-header-files', '--output', join(root, 'jre')])
    mkdirSync(join(root, 'usr/bin'), { recursive: true })
    symlinkSync('/jre/bin/java', join(root, 'usr/bin/java'))
    return ['bin/java', 'lib/server/libjvm.so', 'lib/libzip.so', 'lib/libnet.so'].map((file) => join(root, 'jre', file))
  }, [])
}

/** As in distroless, node is not on PATH. */
export function nodeBase() {
  return distroless(
    (root) => {
      cpSync(process.execPath, join(root, 'nodejs/bin/node'))
      return [process.execPath]
    },
    ['--config.entrypoint=/nodejs/bin/node'],
  )
}

export function perlBase() {
  return distroless((root) => {
    const [program, ...folders] = run('perl', ['-e', 'print join "\\n", $^X, grep /perl-base/, @INC']).split('\n')
    for (const path of [program, ...folders]) cpSync(path, join(root, path), { recursive: true })
    return [program]
  }, [])
}

/** Runs a bundle until the test ends, and gives the port that its server says it listens on, on this machine's loopback. */
export async function serve(bundle: string, { uid, env = [] }: { uid?: number; env?: string[] } = {}) {
  const spec = JSON.parse(readText(bundle, 'config.json'))
  spec.process.terminal = false
  spec.process.env.push(...env)
  if (uid !== undefined) spec.process.user = { uid, gid: uid }
  spec.linux.namespaces = spec.linux.namespaces.filter(({ type }) => type !== 'network')
  // umoci mounts an empty tmpfs on each volume, where an engine would copy the image's directory and its mode.
  spec.mounts = spec.mounts.filter(({ source }) => source !== 'none')
  writeFileSync(join(bundle, 'config.json'), JSON.stringify(spec))

  const runc = ['--root', join(dirname(bundle), 'state')]
  const id = `lading-${process.pid}-${Date.now()}`
  const child = spawn('runc', [...runc, 'run', '--bundle', bundle, id], { stdio: ['ignore', 'pipe', 'pipe'] })
  const closed = once(child, 'close')
  onTestFinished(async () => {
    attempt('runc', [...runc, 'delete', '--force', id])
    await closed
  })
  let output = ''
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (text) => (output += text))
  const port = () => /(?:port |:\/\/\S+:)(\d+)\s/.exec(output)?.[1]
  await vi.waitUntil(() => port() || child.exitCode !== null, 60_000)
  if (!port()) throw new Error(`The container ended with ${child.exitCode}:\n${output}`)
  const { pid } = JSON.parse(run('runc', [...runc, 'state', id]))
  return {
    port: port(),
    uid: Number(/^Uid:\s+(\d+)/m.exec(readText(`/proc/${pid}/status`))?.[1]),
    get: async (path = '/') => (await fetch(`http://127.0.0.1:${port()}${path}`)).text(),
  }
}
