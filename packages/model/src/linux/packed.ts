import { from } from '@lading/engine'
import type { Mapping } from '../mappings/mapping.ts'
import { remap } from '../mappings/provenance.ts'
import { linuxPackageMappings, linuxPackageSymlinks } from './keys.ts'
import { isFileMapping, type LinuxLayout, linuxLayout, movedWith } from './layout.ts'

const PROGRAM = /^\/(?:(?:usr\/(?:local\/)?)?s?bin|etc\/(?:init\.d|cron\.(?:hourly|daily|weekly|monthly)))\/[^/]+$/
const SYSTEM_MAN_PAGE = /^\/usr\/share\/man\/.*\.[1-9][a-z]*$/

/** All that is packed, with what a system directory implies for a file wherever its mapping does not say. */
export const packedMappings = from(
  { mapped: linuxPackageMappings, links: linuxPackageSymlinks, layout: linuxLayout },
  ({ mapped, links, layout }) => {
    const isLinked = links.some(({ to }) => to === layout.configLink)
    const direct = isLinked ? mapped.map((mapping) => throughConfigLink(mapping, layout)) : mapped
    return [...direct, ...links].map((mapping) => withSystemDefaults(mapping, layout))
  },
)

/** What is mapped below the configuration link belongs in the directory behind it, whichever way the link points. */
function throughConfigLink(mapping: Mapping, { configLink, configDirectory }: LinuxLayout): Mapping {
  const { kind, to } = mapping
  const isBehind = to.startsWith(`${configLink}/`) || (to === configLink && kind === 'directory')
  return isBehind ? movedWith(mapping, configLink, configDirectory) : mapping
}

function withSystemDefaults(mapping: Mapping, { configDirectory }: LinuxLayout): Mapping {
  const { to } = mapping
  const isConfig = to.startsWith('/etc/') || to.startsWith(`${configDirectory}/`)
  const isDocument = /^\/usr\/share\/(doc|man|info)\//.test(to)
  if (!isFileMapping(mapping) || !(isConfig || isDocument || PROGRAM.test(to))) return mapping
  return remap(mapping, {
    config: mapping.config ?? isConfig,
    docs: mapping.docs ?? isDocument,
    gzip: mapping.gzip ?? SYSTEM_MAN_PAGE.test(to),
    mode: mapping.mode ?? (PROGRAM.test(to) ? 0o755 : undefined),
  })
}
