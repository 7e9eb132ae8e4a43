import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { fileURLToPath, pathToFileURL } from 'node:url'
import { dist, root } from './bundle.js'

const KINDS = { setting: 'setting', task: 'task', input: 'input task' }

/** The text of docs/keys.md, from the built package: descriptions from the keys, types from the declarations. */
export async function keyReference() {
  const exported = Object.values(await import(pathToFileURL(join(dist, 'index.js')).href))
  const declarations = readFileSync(join(dist, 'index.d.ts'), 'utf8').replace(/\/\*[\s\S]*?\*\//g, '')
  const unlisted = new Set(exported.filter((item) => item.kind in KINDS))
  const sections = inLoadOrder(exported.filter((item) => item.kind === 'plugin')).map((plugin) => {
    const defined = [plugin.settings ?? []].flat(Number.POSITIVE_INFINITY).map((line) => line?.['~setting']?.key.name)
    const keys = [...unlisted].filter((key) => defined.includes(key.name) && unlisted.delete(key))
    return section(plugin.name, plugin.description, keys, declarations)
  })
  return [
    '# Key reference\n\nThe keys that `lading` exports, each under the plugin that gives it its default. `pnpm docs:keys` writes this page from the keys.\n',
    section('Engine', 'Every project has these.', [...unlisted], declarations),
    ...sections,
  ].join('')
}

function inLoadOrder(plugins, loaded = new Set()) {
  for (const plugin of plugins) {
    inLoadOrder(plugin.requires ?? [], loaded)
    loaded.add(plugin)
  }
  return [...loaded]
}

function section(title, description, keys, declarations) {
  if (keys.length === 0) return ''
  const rows = keys.map((key) => [
    `\`${key.name}\``,
    KINDS[key.kind],
    `\`${typeOf(key, declarations)}\``,
    key.description,
  ])
  const table = [['Key', 'Kind', 'Type', 'Meaning'], ['---', '---', '---', '---'], ...rows]
  return `\n## ${title}\n\n${description}\n\n${table.map((row) => `| ${row.map((cell) => cell.replaceAll('|', '\\|')).join(' | ')} |\n`).join('')}`
}

/** The first type argument of `declare const name: SettingKey<T, Input>`, or the second where that only adds choices. */
function typeOf({ name }, declarations) {
  const [, rest] = new RegExp(`declare const ${name}(?:\\$\\d+)?: \\w+Key<([\\s\\S]*)`).exec(declarations)
  const [, choices] = /^(?:["']\w+["'][ |]*)+, ((?:["']\w+["'][ |]*)+)>/.exec(rest) ?? []
  if (choices) return choices.replaceAll('"', "'")
  let depth = 0
  for (const { 0: token, index } of rest.matchAll(/=>|[<>(){}[\],]/g)) {
    if (depth === 0 && (token === ',' || token === '>')) {
      return rest.slice(0, index).replaceAll('readonly ', '').replaceAll('"', "'").replace(/\s+/g, ' ')
    }
    depth += '<({['.includes(token) ? 1 : '>)}]'.includes(token) ? -1 : 0
  }
  throw new Error(`The declaration of ${name} does not end.`)
}

if (process.argv[1] === fileURLToPath(import.meta.url)) writeFileSync(join(root, 'docs/keys.md'), await keyReference())
