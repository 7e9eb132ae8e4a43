// Compiled, never run. Each @ts-expect-error fails the compilation if the line below it is accepted.
import {
  all,
  appJar,
  cached,
  compression,
  Debian,
  debianCompression,
  defineBuild,
  directory,
  dist,
  dynamic,
  file,
  from,
  inDependencies,
  inputKey,
  JavaApp,
  javaOptions,
  type Mapping,
  mappings,
  name,
  packageBin,
  project,
  rpmCompression,
  type SettingKey,
  sequential,
  settingKey,
  ThisBuild,
  taskKey,
  topLevelDirectory,
  Universal,
  universalArchiveOptions,
  version,
} from 'lading'
import { z } from 'zod'

type Same<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false
/** `is<string>()(value)` compiles only when the value's type is exactly that, so `any` does not pass. */
declare function is<Expected>(): <Actual>(
  value: Actual,
  ...proof: Same<Actual, Expected> extends true ? [] : [never]
) => Actual

const port = settingKey('port', 'From a schema.', z.number())
const tags = settingKey<string[]>('tags', 'From a type.')
const job = taskKey('job', 'With no result.')
const greet = inputKey<string>('greet', 'With words.')

export const right = [
  port.set(from({ name, port }, (values) => is<{ name: string; port: number }>()(values).port)),
  port.update((previous) => is<number>()(previous) + 1),
  port.update({ tags }, async (previous, { tags }) => previous + is<string[]>()(tags).length),
  name.in(Debian, packageBin, ThisBuild).set(version),
  tags.append(
    'a',
    ['b'],
    name,
    from({ name }, ({ name }) => [name]),
  ),
  compression.set(from({}, () => 'best')),
  topLevelDirectory.set(null),
  mappings.append(
    file('a'),
    directory('b'),
    from({ dist }, ({ dist }) => file(dist)),
  ),
  mappings.update((previous) => [...is<Mapping[]>()(previous), directory('c')]),
  job.set(from({ pair: all(name, port) }, ({ pair }) => void is<[string, number]>()(pair))),
  job.set(from({ last: sequential(job, port) }, ({ last }) => void is<number>()(last))),
  job.set(
    from(
      { either: dynamic({ port }, ({ port }) => (port ? name : tags)) },
      ({ either }) => void is<string | string[]>()(either),
    ),
  ),
  job.set(
    from(
      { words: greet.withArgs('a'), jars: inDependencies(appJar) },
      (v) => void is<{ words: string; jars: (string | null)[] }>()(v),
    ),
  ),
  job.set(
    cached(
      from({ dist }, () => {}),
      { inputs: (values) => [is<string>()(values.dist)] },
    ),
  ),
  job.set(from({ dist }, (_, ctx) => ctx.exec('true'))),
  job.set(sequential(job.previous, dist)),
]

export const wrong = [
  // @ts-expect-error
  is<string>()(JSON.parse('')),
  // @ts-expect-error
  name.set(1),
  // @ts-expect-error
  name.set(port),
  // @ts-expect-error
  name.set(topLevelDirectory),
  // @ts-expect-error
  name.set(from({ port }, ({ port }) => port)),
  // @ts-expect-error
  name.set(from({ port }, async ({ port }) => port)),
  // @ts-expect-error
  name.set(from({ port }, ({ version }) => version)),
  // @ts-expect-error
  name.set(from({ port: 80 }, () => 'a')),
  // @ts-expect-error
  name.set(sequential(name, port)),
  // @ts-expect-error
  name.append('a'),
  // @ts-expect-error
  name.in('Debian'),
  // @ts-expect-error
  port.update((previous) => `${previous}`),
  // @ts-expect-error
  javaOptions.append(1),
  // @ts-expect-error
  javaOptions.remove(port),
  // @ts-expect-error
  compression.set('most'),
  // @ts-expect-error
  mappings.append('LICENSE'),
  // @ts-expect-error
  file('a', 'b', { mode: '755' }),
  // @ts-expect-error
  universalArchiveOptions.set({ level: 9 }),
  // @ts-expect-error
  job.withArgs('a'),
  // @ts-expect-error
  settingKey<string>('mismatch', '', z.number()),
  // @ts-expect-error
  defineBuild({ plugins: [Universal] }),
  // @ts-expect-error
  defineBuild({ settings: [name] }),
  // @ts-expect-error
  project('app', { plugins: [JavaApp], dependsOn: ['lib'] }),
]

// They take `zstd`, and code that knows only the released choices still compiles.
export const codecs: SettingKey<'gzip' | 'xz'>[] = [debianCompression, rpmCompression]
export const zstd = [
  debianCompression.set('zstd'),
  rpmCompression.update(() => 'zstd' as const),
  name.set(from({ debianCompression }, (values) => ({ gzip: 'gz', xz: 'xz' })[values.debianCompression])),
]
