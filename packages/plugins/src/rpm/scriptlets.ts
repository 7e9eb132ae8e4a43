import { join } from 'node:path'
import type { RpmMetadata, RpmScript, RpmTrigger } from '@lading/formats/rpm'
import {
  BuildError,
  composeScript,
  from,
  interpreterOf,
  linuxLayout,
  linuxScriptReplacements,
  linuxScriptSteps,
  maintainerScripts,
  type PathChanges,
  packageContents,
  partsOf,
  pathChanges,
  RPM_SCRIPTS,
  readUserScript,
  readUserScripts,
  type ScriptParts,
  type ScriptStep,
  shellQuote,
  soleScript,
  sourceDirectory,
  systemPackageName,
  withVariables,
} from 'lading/plugin'
import database from './database.sh?raw'
import { Rpm, rpmPrefix, rpmTriggers } from './keys.ts'
import linkRelocated from './link-relocated.sh?raw'
import unlinkRelocated from './unlink-relocated.sh?raw'

const LUA = '<lua>'

const userScripts = from(
  { listed: maintainerScripts, replacements: linuxScriptReplacements, root: sourceDirectory.in(Rpm) },
  ({ root, ...sources }, ctx) =>
    readUserScripts({ ...sources, folder: join(root, 'scriptlets'), names: RPM_SCRIPTS }, ctx),
)

export const scriptlets = from(
  { userScripts, linuxScriptSteps, packageContents, rpmPrefix, layout: linuxLayout, systemPackageName },
  ({
    userScripts,
    linuxScriptSteps,
    packageContents,
    rpmPrefix,
    layout,
    systemPackageName,
  }): RpmMetadata['scripts'] => {
    const steps = [...relocationSteps(rpmPrefix, layout.home), ...linuxScriptSteps]
    const changes = pathChanges(packageContents.entries, layout, {
      name: systemPackageName,
      suffix: '.rpmsave',
      functions: database,
      variables: { prefix: rpmPrefix ?? '' },
    })
    const scripts = RPM_SCRIPTS.flatMap((name): [string, RpmScript][] => {
      const parts = partsOf(name, steps, userScripts)
      if (name === 'pretrans') return [[name, pretrans(changes, parts.own)]]
      if (name === 'posttrans') return [[name, posttrans(changes, parts)]]
      if (Object.values(parts).flat().length === 0) return []
      return [[name, scriptlet(name, name === 'pre' ? undoingOnFailure(changes, parts) : parts)]]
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

/** `isSole` says that the user's script would have been packaged as it is, and so requires its interpreter. */
function scriptlet(name: string, parts: ScriptParts, isSole = false): RpmScript {
  const sole = soleScript(parts)
  if (sole !== undefined) return { interpreter: interpreterOf(sole), text: isLua(sole) ? withoutFirstLine(sole) : sole }
  if (!parts.own.some(isLua)) {
    const needs = parts.own.flatMap((text) => interpreterOf(text).slice(0, 1))
    return { interpreter: ['/bin/sh'], needs: isSole ? needs : [], text: composeScript(parts, '+e') }
  }
  throw new BuildError(`The ${name} scriptlet has parts in sh, so one in Lua cannot be added to it.`, {
    key: maintainerScripts,
    remedy: 'Write it in sh, or move it to pretrans.',
  })
}

/** Gives sh its script as input, since an argument cannot be as long. */
const PIPE_TO_SH = `local function run(script)
  local shell = io.popen("/bin/sh -e", "w")
  shell:write("PATH=$PATH:/usr/bin:/bin\\n", script)
  if not shell:close() then error("The paths that this version changes could not be moved.") end
end`

// Lua 5.1 gives a status, and later versions true. rpm puts the scriptlet's own first argument in arg[2].
const CALL_SH = `local function sh(command)
  local ended = os.execute(command .. " pretrans " .. math.floor(tonumber(arg[2]) or 0))
  if ended ~= true and ended ~= 0 then error("A command of the scriptlet failed.") end
end`

/**
 * rpm refuses a change of type straight after this scriptlet, so the moves are made here. It is Lua because a system that
 * is being installed has no sh yet, and nothing to move.
 */
function pretrans({ journal, step }: PathChanges, own: readonly string[]): RpmScript {
  const inode = `posix.stat(${luaString(journal)}, "ino")`
  const lines = [
    ...(own.every(isLua) ? [] : [CALL_SH]),
    ...own.map((script) =>
      isLua(script) ? luaCall(script) : callShell(composeScript({ before: [], own: [script], after: [] }, '+e')),
    ),
    PIPE_TO_SH,
    'if posix.access("/bin/sh", "x") then',
    `local ok, failure = pcall(run, ${luaString(step('make_way'))})`,
    `if not ok then run(${luaString(step('undo_moves'))}) error(failure) end`,
    '-- No scriptlet runs when rpm goes on to refuse the transaction, but this does as rpm ends.',
    `local key = ${luaString(journal)}`,
    `_G[key] = _G[key] or setmetatable({}, { __gc = function(last)`,
    `  if last.inode and last.inode == ${inode} then run(${luaString(step('undo_unless_unpacked'))}) end`,
    'end })',
    `_G[key].inode = ${inode}`,
    'end',
  ]
  return { interpreter: [LUA], text: `${lines.join('\n')}\n` }
}

/** dnf finds conflicts beforehand, and ends without that last call. So a `pre` that refuses undoes the moves itself. */
function undoingOnFailure({ step }: PathChanges, parts: ScriptParts): ScriptParts {
  if (soleScript(parts) !== undefined) return parts
  const trap = `call_off() {\n${step('undo_moves')}}\ntrap '[ $? = 0 ] || call_off' EXIT\n`
  return { ...parts, before: [trap, ...parts.before] }
}

/** It is Lua unless it has parts in sh, so that a package without them needs no sh. */
function posttrans({ journal, step }: PathChanges, parts: ScriptParts): RpmScript {
  const finish = step('finish_moves', 'close_journal')
  if (parts.before.length + parts.after.length > 0 || !parts.own.every(isLua)) {
    return scriptlet('posttrans', { ...parts, before: [finish, ...parts.before] }, soleScript(parts) !== undefined)
  }
  const call = `if posix.stat(${luaString(journal)}) then run(${luaString(finish)}) end`
  return { interpreter: [LUA], text: `${[PIPE_TO_SH, call, ...parts.own.map(luaCall)].join('\n')}\n` }
}

function luaCall(script: string): string {
  return `do (function(...)\n${withoutFirstLine(script)}end)(...) end`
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
