import { fileName, settingKey } from 'lading/plugin'
import * as z from 'zod/mini'

export const executableScriptNames = settingKey<Readonly<Record<string, string | null>>>(
  'executableScriptNames',
  "The name of each main class's start script, or null for no script. Classes left out are named after themselves.",
  z.record(z.string(), z.nullable(fileName)),
)

export const launcherFlags = settingKey<'jvm' | 'all' | 'none'>(
  'launcherFlags',
  'What the start scripts take from the command line: `jvm` options, the default; `all`, which adds -h, -v and -d; or `none`.',
  z.enum(['jvm', 'all', 'none']),
)

export const launcherFlagsFirst = settingKey<boolean>(
  'launcherFlagsFirst',
  "Whether the start scripts take their flags only before the app's first argument. Default: false; true in edition 2.",
  z.boolean(),
)

export const scriptClasspathStyle = settingKey<'list' | 'classpath-jar' | 'launcher-jar'>(
  'scriptClasspathStyle',
  'How Java gets the classpath: as a `list`, the default, while that fits; in a `classpath-jar`; or in a `launcher-jar`, with -jar.',
  z.enum(['list', 'classpath-jar', 'launcher-jar']),
)

export const splitArgumentLines = settingKey<boolean>(
  'splitArgumentLines',
  'Whether the sh script splits each line of its file of arguments at spaces, as that of sbt-native-packager does. Default: false.',
  z.boolean(),
)
