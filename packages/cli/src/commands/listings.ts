import { relative } from 'node:path'
import { type Build, isNewcomer, type KeyInfo } from '@lading/engine'
import { columns } from '../terminal/style.ts'
import { formatJson } from '../terminal/values.ts'
import type { LISTINGS } from './plan.ts'

interface Row {
  readonly name: string
  readonly description: string
}

export function listing(kind: (typeof LISTINGS)[number], build: Build, json: boolean): string {
  const rows = kind === 'projects' ? projectRows(build) : kind === 'plugins' ? pluginRows(build) : keyRows(kind, build)
  return json ? formatJson(rows) : columns(rows.map(({ name, description }) => [name, description])).join('\n')
}

function keyRows(kind: 'tasks' | 'settings', build: Build): Row[] {
  const isTaken = (key: KeyInfo): boolean => isNewcomer(key) && Object.hasOwn(build.definition.aliases ?? {}, key.name)
  const keys = build.definitions.listedKeys.filter(
    (key) => (key.kind === 'setting') === (kind === 'settings') && !isTaken(key),
  )
  const aliases = Object.entries(kind === 'tasks' ? (build.definition.aliases ?? {}) : {})
  return [
    ...keys.map(({ name, description }) => ({ name, description })).sort((a, b) => (a.name < b.name ? -1 : 1)),
    ...aliases.map(([name, commands]) => ({ name, description: `An alias for: ${[commands].flat().join('; ')}` })),
  ]
}

function projectRows(build: Build): Row[] {
  return build.projects.all.map((project) => {
    const list = (what: string, names: readonly string[]): string[] =>
      names.length > 0 ? [`${what} ${names.join(', ')}`] : []
    const facts = [
      `in ${relative(build.options.root, project.base) || '.'}`,
      ...(project === build.defaultProject ? ['the default'] : []),
      ...list('depends on', project.dependsOn),
      ...list('aggregates', project.aggregate),
      ...list(
        'configurations',
        project.configs.map(({ name }) => name),
      ),
    ]
    return { name: project.id, description: facts.join('; ') }
  })
}

function pluginRows({ projects: { all } }: Build): Row[] {
  return [...new Set(all.flatMap(({ plugins }) => plugins))].map((plugin) => {
    const users = all.filter(({ plugins }) => plugins.includes(plugin)).map(({ id }) => id)
    const where = users.length === all.length ? '' : `(in ${users.join(', ')})`
    return { name: plugin.name, description: `${plugin.description ?? ''} ${where}`.trim() }
  })
}
