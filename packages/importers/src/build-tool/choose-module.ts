import { existsSync, realpathSync } from 'node:fs'
import { join, relative, resolve } from 'node:path'
import { BuildError, didYouMean, isWithin } from 'lading/plugin'
import type { BuildTool, Module } from './tool.ts'

/** The module that a Lading project packages: the one named, the one in its directory, or the only application below. */
export function chooseModule(
  tool: BuildTool,
  modules: readonly Module[],
  base: string,
  named: string | null,
  follows = false,
): Module {
  if (named !== null) return namedModule(tool, modules, base, named)
  const directory = realpathSync(base)
  const inside = modules.filter((module) => module.jar !== null && isWithin(module.directory, directory))
  const own = inside.find((module) => module.directory === directory)
  if (own && hasSources(own) && (own.isApplication || !inside.some((module) => module.isApplication))) return own

  const candidates = narrow(inside, [
    (module) => module.isApplication,
    hasSources,
    (module) => !inside.some(({ needs }) => needs.includes(module.id)),
    // So that a build keeps the module that it had while these two kinds counted for nothing.
    (module) => follows || module.kind === undefined,
  ])
  const [first, second] = candidates
  const war = modules.find(
    (module) => module.kind === 'war' && module.jar === null && isWithin(module.directory, directory),
  )
  const isWarsLibrary = follows && first && war?.needs.includes(first.id) && !first.isApplication
  if (war && (!first || isWarsLibrary)) throw warError(tool, war)
  if (first && !second) return first
  if (!first) {
    throw new BuildError(`No ${tool.name} ${tool.noun} in ${base} makes a jar.`, {
      remedy: tool.whenNoJar,
    })
  }
  throw new BuildError(`Several ${tool.name} ${tool.noun}s could be the application: ${listed(candidates)}.`, {
    remedy: `Choose one, as in ${tool.module.name}.set('${shortName(first)}'), or give each a project of its own.`,
  })
}

export function warError(tool: BuildTool, module: Module): BuildError {
  return new BuildError(
    `The ${tool.name} ${tool.noun} ${shortName(module)} makes a war, which only a servlet container can start.`,
    {
      remedy:
        "Have Spring Boot's plugin make it executable, or embed Jetty or Tomcat in a jar with a main class. " +
        `To package another ${tool.noun}, set ${tool.module.name}. To ship the war as a file, use UniversalPlugin and mappings.`,
    },
  )
}

/** The module and all that the tool builds before it. */
export function withNeeded(modules: readonly Module[], module: Module): Module[] {
  const ids = new Set([module.id])
  for (const id of ids) for (const needed of modules.find((other) => other.id === id)?.needs ?? []) ids.add(needed)
  return modules.filter(({ id }) => ids.has(id))
}

function namedModule(tool: BuildTool, modules: readonly Module[], base: string, named: string): Module {
  const directory = resolve(realpathSync(base), named)
  const [module, other] = narrow(
    modules.filter((m) => m.id === named || m.aliases.includes(named) || relative(m.directory, directory) === ''),
    [(m) => m.id === named, (m) => m.jar !== null],
  )
  if (module?.jar && !other) return module
  if (module?.kind === 'war' && !other) throw warError(tool, module)
  const withJars = modules.filter(({ jar }) => jar !== null)
  const fault = other
    ? `More than one ${tool.name} ${tool.noun} is called ${named}.`
    : module
      ? `The ${tool.name} ${tool.noun} ${named} makes no jar.`
      : `The ${tool.name} build has no ${tool.noun} ${named}.`
  const choices = other ? withJars.map(({ id }) => id).join(', ') : listed(withJars)
  const hint = module ? '' : didYouMean(named, withJars.map(shortName))
  throw new BuildError(fault, { key: tool.module, remedy: `${hint}These make a jar: ${choices || 'none'}.` })
}

/** Applies each test in turn, but for one that would leave nothing. */
function narrow(modules: readonly Module[], tests: readonly ((module: Module) => boolean)[]): readonly Module[] {
  return tests.reduce((left, test) => (left.some(test) ? left.filter(test) : left), modules)
}

function hasSources({ directory }: Module): boolean {
  return existsSync(join(directory, 'src', 'main'))
}

function shortName({ aliases, id }: Module): string {
  return aliases[0] ?? id
}

function listed(modules: readonly Module[]): string {
  return modules.map(shortName).join(', ')
}
