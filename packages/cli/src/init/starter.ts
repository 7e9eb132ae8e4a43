import type { Starter } from '@lading/model'
export function renderStarter({ plugins, settings, header, compiler }: Starter): string {
  const imports = new Set(['defineBuild', ...plugins, ...settings.map(({ key }) => key)])
  const lines = settings.map(({ key, operation, args }) => `    ${key}.${operation}(${args.map(literal).join(', ')}),`)
  return [
    ...(header === undefined ? [] : [header]),
    ...(compiler === 'checks'
      ? ["// @ts-nocheck: the app's tsc takes this file too, and does not know 'lading'."]
      : []),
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
