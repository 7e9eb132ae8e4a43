import type { Starter, StarterProject, StarterSetting, StarterValue } from '@lading/model'

const LINE_WIDTH = 120

export function renderStarter({ plugins, settings, projects = [], header, compiler }: Starter): string {
  const imports = new Set(['defineBuild', ...(projects.length > 0 ? ['project'] : [])])
  const body = (part: Pick<Starter, 'plugins' | 'settings'>): string[] => {
    for (const plugin of part.plugins) imports.add(plugin)
    const lines = part.settings.flatMap((setting) => linesOf(setting, imports))
    return [
      `  plugins: [${part.plugins.join(', ')}],`,
      ...(lines.length > 0 ? ['  settings: [', ...lines, '  ],'] : ['  settings: [],']),
    ]
  }
  const declarations = projects.flatMap((project) => [
    `const ${variableOf(project)} = project(${quoted(project.id)}, {`,
    `  base: ${quoted(project.base)},`,
    ...body(project),
    '})',
    '',
  ])
  const build = [
    ...(projects.length > 0 ? [`  projects: [${projects.map(variableOf).join(', ')}],`] : []),
    ...(plugins.length > 0 ? body({ plugins, settings }) : []),
  ]
  return [
    ...(header === undefined ? [] : [header]),
    ...(compiler === 'checks'
      ? ["// @ts-nocheck: the app's tsc takes this file too, and does not know 'lading'."]
      : []),
    importOf([...imports]),
    '',
    ...declarations,
    'export default defineBuild({',
    '  edition: 2,',
    ...build,
    '})',
    '',
  ].join('\n')
}

/** With a suffix, so that it is neither a reserved word nor the name of a key. */
function variableOf({ id }: StarterProject): string {
  return `${id.replace(/[^\p{L}\d_]+(.?)/gu, (_, next: string) => next.toUpperCase()).replace(/^\d/, '_$&')}Project`
}

function importOf(names: readonly string[]): string {
  const line = `import { ${names.join(', ')} } from 'lading'`
  if (line.length <= LINE_WIDTH) return line
  const rows = `${names.join(', ')}, `.match(new RegExp(`.{1,${LINE_WIDTH - 4}}, `, 'g')) ?? []
  return ['import {', ...rows.map((row) => `  ${row.trimEnd()}`), "} from 'lading'"].join('\n')
}

/** Adds the names that the lines use to `imports`. */
function linesOf({ key, scope, operation, args, comment }: StarterSetting, imports: Set<string>): string[] {
  for (const name of [key, ...(scope ? [scope] : [])]) imports.add(name)
  const start = `    ${key}${scope ? `.in(${scope})` : ''}.${operation}(`
  const words = args.map((value) => literal(value, imports))
  const line = `${start}${words.join(', ')}),`
  return [
    ...(comment ? [`    // ${comment}`] : []),
    ...(line.length <= LINE_WIDTH ? [line] : [start, ...words.map((word) => `      ${word},`), '    ),']),
  ]
}

function literal(value: StarterValue, imports: Set<string>): string {
  if (typeof value === 'string') return quoted(value)
  if (typeof value !== 'object' || value === null) return String(value)
  const listed = (items: readonly StarterValue[]): string => items.map((item) => literal(item, imports)).join(', ')
  if (Array.isArray(value)) return `[${listed(value)}]`
  if ('()' in value) {
    const [name, ...args] = value['()'] as [string, ...StarterValue[]]
    imports.add(name)
    return `${name}(${listed(args)})`
  }
  const fields = Object.entries(value).map(([name, item]) => {
    const text = name === 'mode' && typeof item === 'number' ? `0o${item.toString(8)}` : literal(item, imports)
    return `${/^[A-Za-z_]\w*$/.test(name) ? name : quoted(name)}: ${text}`
  })
  return fields.length > 0 ? `{ ${fields.join(', ')} }` : '{}'
}

function quoted(text: string): string {
  return `'${JSON.stringify(text).slice(1, -1).replaceAll('\\"', '"').replaceAll("'", "\\'")}'`
}
