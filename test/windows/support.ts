import { chmodSync } from 'node:fs'
import { join } from 'node:path'
import { type Files, readText, tempDirectory } from '#support/files.ts'
import { buildFile, createProject } from '#support/project.ts'
import { run } from '#support/tools.ts'

/** The release builds its MSIs with these. */
export const MSITOOLS = ['wixl', 'msibuild', 'msiinfo']
export const ICON = Buffer.from('00000100010001010000010020003000000016000000', 'hex')

export function windowsBuild(settings = '', head = 'plugins: [WindowsPlugin]') {
  const identity = "name.set('orders'), version.set('1.4.0'), maintainer.set('Ops <ops@example.org>')"
  return buildFile(`${head}, settings: [${identity},\n${settings}]`)
}

export function windowsProject(settings = '', files: Files = {}) {
  return createProject({
    'build.config.ts': windowsBuild(settings),
    'src/universal/bin/orders.bat': '@echo hi',
    ...files,
  })
}

/** A table as msiinfo reads it. */
export function exported(msi: string, name: string) {
  const text = run('msiinfo', ['export', msi, name], { cwd: tempDirectory(), env: { TZ: 'UTC' } })
  const [columns, types, [, ...keys], ...cells] = text.split('\r\n').map((line) => line.split('\t'))
  const rows = cells.slice(0, -1).map((row) => Object.fromEntries(columns.map((column, index) => [column, row[index]])))
  return { columns, types, keys, rows }
}

/** A table's rows, each by column name. */
export function table(msi: string, name: string) {
  return exported(msi, name).rows
}

export function properties(msi: string, name = 'Property') {
  return Object.fromEntries(table(msi, name).map((row) => Object.values(row)))
}

/** A directory of programs that note their arguments, write the file that follows `-out`, run `also`, and print `says`. */
export function standIns(names: string[], { says = '', exitCode = 0, also = '' } = {}) {
  const home = tempDirectory({ calls: '' })
  const script = (name) => `#!${process.execPath}
const fs = require('node:fs'), args = process.argv.slice(2)
fs.appendFileSync(${JSON.stringify(join(home, 'calls'))}, JSON.stringify(['${name}', ...args]) + '\\n')
fs.writeFileSync(args[args.indexOf('-out') + 1], 'made by ${name}')
${also}
console.log(${JSON.stringify(says)})
process.exitCode = ${exitCode}`
  const bin = join(tempDirectory(Object.fromEntries(names.map((name) => [`bin/${name}`, script(name)]))), 'bin')
  for (const name of names) chmodSync(join(bin, name), 0o755)
  const calls = (): string[][] =>
    readText(home, 'calls')
      .split('\n')
      .filter(Boolean)
      .map((line) => JSON.parse(line))
  return { bin, calls, env: { PATH: bin, WIX: undefined } }
}
