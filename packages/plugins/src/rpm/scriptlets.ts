import { join } from 'node:path'
import type { RpmMetadata, RpmScript, RpmTrigger } from '@lading/formats/rpm'
import {
  BuildError,
  composeScript,
  configLinkStep,
  from,
  interpreterOf,
  linuxLayout,
  linuxScriptReplacements,
  linuxScriptSteps,
  maintainerScripts,
  packageContents,
  partsOf,
  RPM_SCRIPTS,
  readUserScript,
  readUserScripts,
  type ScriptParts,
  type ScriptStep,
  shellQuote,
  soleScript,
  sourceDirectory,
  withVariables,
} from 'lading/plugin'
import { Rpm, rpmPrefix, rpmTriggers } from './keys.ts'
import linkRelocated from './link-relocated.sh?raw'
import unlinkRelocated from './unlink-relocated.sh?raw'

const LUA = '<lua>'
const LIST_OWNERS = String.raw`names=$(rpm -qf --qf '%{NAME}\n' "$1" 2>/dev/null) && echo "$names"`

const userScripts = from(
  { listed: maintainerScripts, replacements: linuxScriptReplacements, root: sourceDirectory.in(Rpm) },
  ({ root, ...sources }, ctx) =>
    readUserScripts({ ...sources, folder: join(root, 'scriptlets'), names: RPM_SCRIPTS }, ctx),
)

export const scriptlets = from(
  { userScripts, linuxScriptSteps, packageContents, rpmPrefix, layout: linuxLayout },
  ({ userScripts, linuxScriptSteps, packageContents, rpmPrefix, layout }): RpmMetadata['scripts'] => {
    const steps = [...relocationSteps(rpmPrefix, layout.home), ...linuxScriptSteps]
    const turnLink = configLinkStep(packageContents.entries, layout, LIST_OWNERS)
    const scripts = RPM_SCRIPTS.flatMap((name) => {
      const parts = partsOf(name, steps, userScripts)
      if (name === 'pretrans' && turnLink !== null) return [[name, pretrans(layout.configLink, turnLink, parts.own)]]
      return Object.values(parts).flat().length === 0 ? [] : [[name, scriptlet(name, parts)]]
    })
    return Object.fromEntries(scripts)
  },
)

export const triggers = from(
  { given: rpmTriggers, replacements: linuxScriptReplacements },
  ({ given, replacements }, ctx) => {
    const conditions = given.flatMap(({ type, packages }) => packages.map((name) => `${type} for ${name}`))
    const repeated = conditions.find((condition, index) => conditions.indexOf(condition) < index)
    if (repeated) {
      throw new BuildError(`There are two of ${repeated}, and rpm would run only one.`, {
        key: rpmTriggers,
        remedy: 'Join their scripts.',
      })
    }
    return Promise.all(
      given.map(async ({ type, packages, script }): Promise<RpmTrigger> => {
        const text = await readUserScript(script, replacements, `The ${type} in ${rpmTriggers.name}`, ctx)
        if (isLua(text)) return { type, packages, interpreter: [LUA], text: withoutFirstLine(text) }
        const composed = composeScript({ before: [], own: [text], after: [] }, '+e')
        return { type, packages, interpreter: ['/bin/sh'], needs: interpreterOf(text).slice(0, 1), text: composed }
      }),
    )
  },
)

function relocationSteps(prefix: string | null, home: string): ScriptStep[] {
  if (prefix === null || !`${home}/`.startsWith(`${prefix}/`)) return []
  return [
    { script: 'post', order: 'before', text: withVariables(linkRelocated, { prefix, home }) },
    { script: 'postun', order: 'after', text: withVariables(unlinkRelocated, { prefix, home }) },
  ]
}

function isLua(script: string): boolean {
  return interpreterOf(script)[0] === LUA
}

function withoutFirstLine(script: string): string {
  return script.slice(script.indexOf('\n') + 1)
}

function scriptlet(name: string, parts: ScriptParts): RpmScript {
  const sole = soleScript(parts)
  if (sole !== undefined) return { interpreter: interpreterOf(sole), text: isLua(sole) ? withoutFirstLine(sole) : sole }
  if (!parts.own.some(isLua)) return { interpreter: ['/bin/sh'], text: composeScript(parts, '+e') }
  throw new BuildError(`The ${name} scriptlet has parts in sh, so one in Lua cannot be added to it.`, {
    key: maintainerScripts,
    remedy: 'Write it in sh, or move it to pretrans.',
  })
}

/** It is Lua because a system that is being installed has no sh yet. Where the directory exists, so does sh. */
function pretrans(link: string, turnLink: string, own: readonly string[]): RpmScript {
  const lines = [
    // Lua 5.1 gives a status, and later versions true. rpm puts the scriptlet's own first argument in arg[2].
    'local function sh(command)',
    '  local ended = os.execute(command .. " pretrans " .. math.floor(tonumber(arg[2]) or 0))',
    '  if ended ~= true and ended ~= 0 then error("A command of the scriptlet failed.") end',
    'end',
    `if posix.stat(${luaString(link)}, "type") == "directory" then`,
    callShell(`set -e\n${turnLink}`),
    'end',
    ...own.map((script) =>
      isLua(script)
        ? `;(function()\n${withoutFirstLine(script)}end)()`
        : callShell(composeScript({ before: [], own: [script], after: [] }, '+e')),
    ),
  ]
  return { interpreter: [LUA], text: `${lines.join('\n')}\n` }
}

function callShell(script: string): string {
  return `sh(${luaString(`/bin/sh -c ${shellQuote(script)}`)})`
}

/** A long string, in which nothing is an escape. */
function luaString(text: string): string {
  let level = '='
  while (`${text}]`.includes(`]${level}]`)) level += '='
  return `[${level}[${text}]${level}]`
}
