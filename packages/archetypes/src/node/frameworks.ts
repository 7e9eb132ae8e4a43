import { existsSync, readdirSync } from 'node:fs'
import { join, posix } from 'node:path'
import { readUserText } from 'lading/plugin'
import { type Manifest, peekJson } from './manifest.ts'

/** Output that holds its own dependencies. */
export interface Bundle {
  readonly folder: string
  readonly script: string
  /** The folders that it expects to be copied into it, each with its place there. */
  readonly copies: Readonly<Record<string, string>>
}

/** What is known of a framework for servers. Paths start at the app's directory. */
export interface Framework {
  /** A project that depends on any of these uses it. */
  readonly packages: readonly string[]
  /** How its built server starts. Of several, the first whose file exists. */
  readonly starts?: readonly (readonly string[])[]
  /** The commands that `starts` stands in for: those for development and previews. */
  readonly replaces?: RegExp
  /** Where it builds to. */
  readonly output?: string
  /** A file that shows that it has been built. */
  readonly proof?: string
  /** The configuration that its own command loads at each start. */
  readonly config?: string
  bundle?(directory: string): Bundle | undefined
  /** Why what it built is no server, completing "since". */
  obstacle?(directory: string): string | undefined
}

const needsAdapter = (adapter: string) => (): string => `it builds a server for Node only with ${adapter}`

/** The first row that fits counts. */
const FRAMEWORKS: readonly Framework[] = [
  {
    packages: ['next'],
    starts: [['next', 'start']],
    replaces: /^next( dev\b|$| -)/,
    output: '.next',
    proof: '.next/BUILD_ID',
    config: 'next.config',
    bundle: nextBundle,
    obstacle: (directory) =>
      nextBuildOf(directory).output === 'export' ? "with output: 'export', Next builds no server" : undefined,
  },
  {
    packages: ['nuxt', 'nitro', 'nitropack'],
    starts: [['node', '.output/server/index.mjs']],
    replaces: /^(nux[ti]|nitro)( (dev|start|preview)\b|$)/,
    output: '.output',
    bundle: () => ({ folder: '.output', script: '.output/server/index.mjs', copies: {} }),
  },
  {
    packages: ['@sveltejs/adapter-node'],
    starts: [['node', 'build/index.js']],
    replaces: /^vite( (dev|preview)\b|$| -)/,
    output: 'build',
  },
  {
    packages: ['@astrojs/node'],
    starts: [['node', 'dist/server/entry.mjs']],
    replaces: /^astro (dev|preview)\b/,
    output: 'dist',
    obstacle: (directory) =>
      /\bmode\W+middleware\b/.test(configText(directory, 'astro.config'))
        ? "in the mode 'middleware', Astro's output is a handler for a server of your own"
        : undefined,
  },
  {
    packages: ['@react-router/serve'],
    starts: [['react-router-serve', 'build/server/index.js']],
    replaces: /^react-router dev\b/,
    output: 'build',
  },
  { packages: ['@react-router/node', '@remix-run/node'], output: 'build' },
  {
    packages: ['@nestjs/core'],
    starts: [
      ['node', 'dist/main.js'],
      ['node', 'dist/src/main.js'],
    ],
    replaces: /^nest start\b/,
    output: 'dist',
  },
  { packages: ['express', 'fastify', 'koa', '@hapi/hapi', '@hono/node-server', 'restify', 'polka'] },
  { packages: ['@sveltejs/kit'], replaces: /^vite\b/, obstacle: needsAdapter('@sveltejs/adapter-node') },
  { packages: ['astro'], replaces: /^astro\b/, obstacle: needsAdapter('@astrojs/node') },
]

/** What frameworks write for their own next build, and no server reads. */
export const FRAMEWORK_CACHE =
  /(^|\/)(\.next\/(cache|dev|types|diagnostics|trace|trace-build|lock)|\.svelte-kit|\.astro|\.react-router)$/

export function frameworkOf({ dependencies, devDependencies }: Manifest): Framework | undefined {
  return FRAMEWORKS.find(({ packages, replaces }) => {
    // Only one with a build of its own may be a development dependency. An Express there is for tests.
    const declared = { ...dependencies, ...(replaces && Object(devDependencies)) }
    return packages.some((name) => Object.hasOwn(declared, name))
  })
}

/** Such as `next.config.ts`. */
export function configFile(directory: string, stem: string): string | undefined {
  return readdirSync(directory)
    .sort()
    .find((name) => name.replace(/\.[cm]?[jt]s$/, '') === stem)
}

export function configText(directory: string, stem: string): string {
  const file = configFile(directory, stem)
  return file === undefined ? '' : readUserText(join(directory, file))
}

function nextBuildOf(directory: string): { output?: string; folder: string } {
  const { config, relativeAppDir = '' } = peekJson(join(directory, '.next/required-server-files.json'))
  return { output: Object(config).output, folder: String(relativeAppDir).replaceAll('\\', '/') }
}

/** In a workspace, the app lies as deep in the standalone folder as it does below the root. */
function nextBundle(directory: string): Bundle | undefined {
  const { output, folder } = nextBuildOf(directory)
  const app = posix.join('.next/standalone', folder)
  if (output !== 'standalone' || !existsSync(join(directory, app, 'server.js'))) return undefined
  const copies = { '.next/static': `${app}/.next/static`, public: `${app}/public` }
  return { folder: '.next/standalone', script: `${app}/server.js`, copies }
}
