import { resolve } from 'node:path'
import { type JarInput, JavaLibrary, libraryJars } from '@lading/archetypes'
import { baseDirectory, cached, definePlugin, dynamic, from, NoConfig, settingKey, target } from 'lading/plugin'
import * as z from 'zod/mini'
import { launchChoices, toolDefaults } from '../build-tool/public.ts'
import { MAVEN } from './keys.ts'

/** `group:artifact:version[:classifier][@type]`, alone or with the `group:artifact` of dependencies to leave out. */
export type LibraryDependency = string | { readonly coordinates: string; readonly exclude: readonly string[] }

const coordinates = z
  .string()
  .check(
    z.regex(
      /^[\w.-]+:[\w.-]+:[\w.+,()[\]-]+(:[\w.-]+)?(@[\w-]+)?$/,
      "expected group:artifact:version, such as 'com.h2database:h2:2.3.232', and at most a :classifier after it",
    ),
  )
const exclusion = z
  .string()
  .check(z.regex(/^([\w.-]+|\*):([\w.-]+|\*)$/, 'expected group:artifact, either of which may be *'))

export const libraryDependencies = settingKey<readonly LibraryDependency[]>(
  'libraryDependencies',
  'Published libraries to package with all that they need, as `group:artifact:version[:classifier]`. Maven fetches them.',
  z.array(z.union([coordinates, z.strictObject({ coordinates, exclude: z.array(exclusion) })])),
  { identify: (library) => (typeof library === 'string' ? library : library.coordinates) },
)

const resolver = (): Promise<typeof import('./resolve-libraries.ts')> => import('./resolve-libraries.ts')

const launch = from(launchChoices(MAVEN), async (choices) => (await resolver()).libraryLaunch(choices))

// Each list has a folder of its own, so that configurations and environments with other lists do not evict each other.
const folder = from({ libraryDependencies, baseDirectory, target: target.in(NoConfig) }, async (values) =>
  resolve(values.baseDirectory, values.target, 'libraries', (await resolver()).folderName(values.libraryDependencies)),
)

const resolved = cached(
  from({ libraries: libraryDependencies, launch, folder }, async (job, ctx) =>
    (await resolver()).resolveLibraries(job, ctx),
  ),
  { inputs: ({ launch }) => launch.buildFiles, outputs: ({ folder }) => [folder], outputKind: 'intermediate' },
)

const none = from({}, (): JarInput[] => [])

export const LibrariesPlugin = definePlugin({
  name: 'LibrariesPlugin',
  description: 'Has Maven resolve libraryDependencies. While there are none, it needs no Maven.',
  requires: [JavaLibrary],
  settings: [
    ...toolDefaults(MAVEN),
    libraryDependencies.set([]),
    libraryJars.set(
      dynamic(
        { libraryDependencies },
        ({ libraryDependencies }) => (libraryDependencies.length > 0 ? resolved : none),
        {
          branches: [resolved, none],
        },
      ),
    ),
  ],
})
