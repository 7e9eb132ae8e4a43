import { withLinksCopied } from '@lading/formats/wix'
import { contentsOf, from, type Mapping, mappings, packageContents, remap } from 'lading/plugin'
import { windowsKeepConfiguration } from './keys.ts'
import { serviceMappings } from './service.ts'

/** A file of the user's own replaces one of the service's. As on Linux, `conf` is configuration. */
const allMappings = from(
  { mappings, serviceMappings, keeps: windowsKeepConfiguration },
  ({ mappings, serviceMappings, keeps }): Mapping[] =>
    [...serviceMappings.filter(({ to }) => !mappings.some((own) => own.to === to)), ...mappings].map((mapping) =>
      keeps && mapping.config === undefined && mapping.to.startsWith('conf/')
        ? remap(mapping, { config: true })
        : mapping,
    ),
)

export const msiContents = from({ contents: contentsOf(allMappings, { hasModes: false }) }, ({ contents }) => ({
  ...contents,
  entries: withLinksCopied(contents.entries),
}))

/** The files whose edits outlast an upgrade. */
export const keptFiles = from({ packageContents, keeps: windowsKeepConfiguration }, (values) =>
  values.packageContents.entries.flatMap(({ path, config }) => (values.keeps && config === 'noreplace' ? path : [])),
)
