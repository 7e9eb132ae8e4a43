import { posix } from 'node:path'
import { type AnyKey, BuildError, didYouMean } from '@lading/common'
import { from } from '@lading/engine'
import { type Entry, type FileEntry, readContent, shellQuote } from '@lading/formats'
import { packageContents } from '../packaging/keys.ts'
import type { PackageNeeds } from '../runtime.ts'
import { linuxFileCapabilities, tidyPath } from './keys.ts'

/** capabilities(7). */
const CAPABILITIES = `audit_control audit_read audit_write block_suspend bpf checkpoint_restore chown dac_override
  dac_read_search fowner fsetid ipc_lock ipc_owner kill lease linux_immutable mac_admin mac_override mknod net_admin
  net_bind_service net_broadcast net_raw perfmon setfcap setgid setpcap setuid sys_admin sys_boot sys_chroot sys_module
  sys_nice sys_pacct sys_ptrace sys_rawio sys_resource sys_time sys_tty_config syslog wake_alarm`
  .split(/\s+/)
  .map((name) => `cap_${name}`)

const MOST_LINKS = 40

/** The file that an installed path leads to, through the package's own links. `key` is the one that names it. */
export function packagedFile(entries: readonly Entry[], given: string, key: AnyKey): FileEntry {
  let path = tidyPath(given).slice(1)
  for (let links = 0; given.startsWith('/') && links < MOST_LINKS; links++) {
    const found = entries.find((entry) => entry.type !== 'directory' && `${path}/`.startsWith(`${entry.path}/`))
    if (found?.type === 'file' && found.path === path) return found
    if (found?.type !== 'symlink') break
    path = (posix.resolve('/', found.path, '..', found.target) + path.slice(found.path.length)).slice(1)
  }
  throw new BuildError(`${key.name} names ${given}, which is not a file in the package.`, {
    key,
    remedy: 'Give the absolute path at which it is installed.',
  })
}

/** `linuxFileCapabilities`, checked, by the paths of entries. */
export const fileCapabilities = from({ given: linuxFileCapabilities, packageContents }, async (values) => {
  const byPath: Record<string, string> = {}
  for (const [path, text] of Object.entries(values.given)) {
    const file = packagedFile(values.packageContents.entries, path, linuxFileCapabilities)
    checkCapabilities(text, path)
    if (Buffer.from((await readContent(file)).subarray(0, 4)).toString() !== '\x7fELF') {
      throw new BuildError(`${path} is not a compiled program, so Linux would ignore its capabilities.`, {
        key: linuxFileCapabilities,
        remedy: 'Give them to the program that it starts, or to a service with AmbientCapabilities in a drop-in.',
      })
    }
    byPath[file.path] = text
  }
  return byPath
})

/** A file has one effective bit, so `e` goes with all of its capabilities or with none. */
function checkCapabilities(text: string, path: string): void {
  const clauses = text
    .trim()
    .split(/ +/)
    .map((clause) => /^([\w,]+)(?:=\+?|\+)(e?[ip]e?[ip]?e?)$/.exec(clause))
  const unknown = clauses
    .flatMap((clause) => clause?.[1]?.toLowerCase().split(',') ?? [])
    .find((name) => name !== 'all' && !CAPABILITIES.includes(name))
  const effective = new Set(clauses.map((clause) => clause?.[2]?.includes('e')))
  if (unknown === undefined && !clauses.includes(null) && effective.size === 1) return
  throw new BuildError(`"${text}" cannot be the capabilities of ${path}.`, {
    key: linuxFileCapabilities,
    remedy: `${unknown ? didYouMean(unknown, CAPABILITIES) : ''}Write them as in cap_net_raw,cap_net_admin=ep.`,
  })
}

/** For a package manager that does not set them itself. It has to run after any change of owner, which clears them. */
export const capabilityCommands = from({ fileCapabilities }, (values) =>
  Object.entries(values.fileCapabilities)
    .map(([path, text]) => {
      const complaint = shellQuote(`/${path} did not get its capabilities, ${text}.`)
      return `setcap ${shellQuote(text)} ${shellQuote(`/${path}`)} || echo ${complaint} >&2\n`
    })
    .join(''),
)

export const capabilityTools = from({ given: linuxFileCapabilities }, ({ given }): PackageNeeds[] =>
  Object.keys(given).length > 0 ? [{ dependencies: { debian: ['libcap2-bin'], arch: ['libcap'] } }] : [],
)
