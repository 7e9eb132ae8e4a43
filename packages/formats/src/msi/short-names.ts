import { crc32 } from 'node:zlib'

const SHORT = /^[\w!#$%&'()@^`{}~-]{1,8}(\.[\w!#$%&'()@^`{}~-]{1,3})?$/

/** Windows Installer wants an 8.3 name for everything, and no two alike in a directory. */
export class ShortNames {
  readonly #taken = new Set<string>()

  /** `name` itself if it is short, or else `short|name`. */
  for(directory: string, name: string): string {
    if (name === '.' || name.includes('|') || (SHORT.test(name) && this.#take(directory, name))) return name
    const dot = name.lastIndexOf('.')
    const plain = (text: string): string => text.replace(/\W/g, '').slice(0, 3).toUpperCase()
    const [stem, extension] = dot > 0 ? [plain(name.slice(0, dot)), plain(name.slice(dot))] : [plain(name), '']
    // By a digest and not by counting, so that a file keeps its short name when its neighbours change.
    for (let number = crc32(name); ; number++) {
      const short = `${stem}~${number.toString(36).slice(-4).toUpperCase()}${extension && '.'}${extension}`
      if (this.#take(directory, short)) return `${short}|${name}`
    }
  }

  #take(directory: string, short: string): boolean {
    const before = this.#taken.size
    return this.#taken.add(`${directory}/${short.toUpperCase()}`).size > before
  }
}
