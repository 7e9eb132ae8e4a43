import {
  type Entry,
  from,
  linuxLayout,
  type Placeholders,
  packageContents,
  readContent,
  systemPackageName,
} from 'lading/plugin'
import { servicePaths } from './paths.ts'

const LONGEST_TEXT = 64 * 1024

/** What the scripts need for an upgrade from a package that another tool made. */
export const takeoverVariables = from(
  { paths: servicePaths, layout: linuxLayout, name: systemPackageName, packageContents },
  async ({ paths, layout, name, packageContents: { entries } }): Promise<Placeholders> => {
    // sbt-native-packager writes javaOptions into this file, and administrators edit it.
    const ini = `${layout.home}/conf/application.ini`
    const textAt = (...places: string[]): Promise<string> =>
      publicText(entries.find(({ path }) => places.includes(`/${path}`)))
    return {
      takeover: `/var/lib/misc/${name}.takeover`,
      settings: paths.settings,
      packaged_settings: await textAt(paths.settings),
      ini,
      packaged_ini: await textAt(ini, `${layout.configDirectory}/application.ini`),
    }
  },
)

/** Anyone can read a package's scripts, so a dash stands for a file that not everyone can, or that is no short text. */
async function publicText(entry: Entry | undefined): Promise<string> {
  if (entry === undefined) return ''
  if (entry.type !== 'file' || !(entry.mode & 0o004) || entry.size > LONGEST_TEXT) return '-'
  const bytes = Buffer.from(await readContent(entry))
  const text = bytes.toString()
  return text !== '' && !text.includes('\0') && bytes.equals(Buffer.from(text)) ? text : '-'
}
