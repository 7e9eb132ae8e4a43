import { createReadStream } from 'node:fs'
import { join } from 'node:path'
import * as L from 'lading/plugin'

export const Installer = L.config('Installer', { extends: [L.Linux] })

/** A shell script that unpacks the tarball at its own end, for hosts with no package manager that Lading knows. */
export const InstallerPlugin = L.defineFormat({
  config: Installer,
  description: 'A self-installing shell script.',
  layout: L.LINUX_LAYOUT,
  names: { allowed: /^[\w.-]+$/, expected: 'letters, digits, dots and dashes' },
  lifecycle: {
    accountCalls: [['install', 'before', 'create_account; create_home']],
    serviceCalls: [['install', 'after', 'register_service; reload_services; control_service restart']],
  },
  package: {
    format: 'run',
    deps: {
      name: L.linuxPackageName,
      version: L.version,
      steps: L.linuxScriptSteps,
      runtime: L.hostRuntime,
      machine: L.architectureIn({
        format: 'an installer',
        portable: 'all',
        names: { amd64: 'x86_64', arm64: 'aarch64' },
      }),
    },
    fileName: ({ name, version, machine }) => `${name}-${version}-${machine}.run`,
    async write({ entries, output, options, values: { name, steps, runtime } }, ctx) {
      const payload = join(ctx.scratchDirectory, 'payload.tgz')
      await L.writeTarball(L.withoutForeignDirectories(entries, name), payload, { ...options, codec: 'gzip' })
      const { before, after } = L.partsOf('install', steps, [])
      const kept = entries.filter((entry) => entry.config).map(({ path }) => L.shellQuote(path))
      const script = [
        '#!/bin/sh\nset -e',
        runtime && `command -v ${runtime.name} >/dev/null || { echo 'Install ${runtime.name} first.' >&2; exit 1; }`,
        ...before,
        'set --',
        ...kept.map((path) => `[ ! -e /${path} ] || set -- "$@" --exclude=${path}`),
        `sed '1,/^exit 0$/d' "$0" | tar -xzC / --anchored "$@"`,
        ...after,
        'exit 0\n',
      ]
      const fill: Parameters<typeof L.writeAtomically>[1] = async (file) => {
        await file.write(Buffer.from(script.join('\n')))
        for await (const chunk of createReadStream(payload)) await file.write(chunk)
      }
      await L.writeAtomically(output, fill, { mode: 0o755 })
    },
  },
})
