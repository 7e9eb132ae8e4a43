/** What a new build.config.ts says, and what its owner should know. */
export interface Starter {
  /** Completes "Wrote build.config.ts for". */
  readonly kind: string
  readonly plugins: readonly string[]
  readonly settings: readonly StarterSetting[]
  readonly advice: readonly string[]
}

export interface StarterSetting {
  readonly key: string
  readonly operation: 'set' | 'append'
  readonly args: readonly (string | readonly string[])[]
}

export function set(key: string, value: string | readonly string[]): StarterSetting {
  return { key, operation: 'set', args: [value] }
}

export function renderStarter({ plugins, settings }: Starter): string {
  const imports = new Set(['defineBuild', ...plugins, ...settings.map(({ key }) => key)])
  const lines = settings.map(({ key, operation, args }) => `    ${key}.${operation}(${args.map(literal).join(', ')}),`)
  return [
    `import { ${[...imports].join(', ')} } from 'lading'`,
    '',
    'export default defineBuild({',
    '  edition: 2,',
    `  plugins: [${plugins.join(', ')}],`,
    ...(lines.length > 0 ? ['  settings: [', ...lines, '  ],'] : ['  settings: [],']),
    '})',
    '',
  ].join('\n')
}

function literal(value: string | readonly string[]): string {
  if (typeof value !== 'string') return `[${value.map(literal).join(', ')}]`
  return `'${JSON.stringify(value).slice(1, -1).replaceAll('\\"', '"').replaceAll("'", "\\'")}'`
}
