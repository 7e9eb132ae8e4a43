import { join } from 'node:path'
import {
  BuildError,
  capabilityCommands,
  composeScript,
  configLinkStep,
  DEBIAN_SCRIPTS,
  type Entry,
  from,
  linuxLayout,
  linuxScriptReplacements,
  linuxScriptSteps,
  maintainerScripts,
  packageContents,
  partsOf,
  readUserScripts,
  type ScriptParts,
  type ScriptStep,
  shellQuote,
  soleScript,
  sourceDirectory,
  withVariables,
} from 'lading/plugin'
import { Debian, debianTriggers } from './keys.ts'
import ownDirectories from './own-directories.sh?raw'

const OTHER_CONTROL_FILES = ['conffiles', 'templates', 'triggers', 'shlibs', 'symbols']
const LIST_OWNERS = String.raw`dpkg-query -S "$1" 2>/dev/null | sed 's/: .*//; s/, /\n/g'`
const DEBCONF = '. /usr/share/debconf/confmodule'

const userScripts = from(
  { listed: maintainerScripts, replacements: linuxScriptReplacements, root: sourceDirectory.in(Debian) },
  ({ root, ...sources }, ctx) =>
    readUserScripts(
      { ...sources, folder: join(root, 'DEBIAN'), names: [...DEBIAN_SCRIPTS, ...OTHER_CONTROL_FILES] },
      ctx,
    ),
)

/** The members of the control archive that come from the build, by name. */
export const controlFiles = from(
  { userScripts, linuxScriptSteps, packageContents, layout: linuxLayout, capabilityCommands, debianTriggers },
  ({ userScripts, linuxScriptSteps, packageContents: { entries }, layout, capabilityCommands, debianTriggers }) => {
    const steps = [
      ...stepFor('preinst', 'install | upgrade', configLinkStep(entries, layout, LIST_OWNERS)),
      ...linuxScriptSteps,
      ...stepFor('postinst', 'configure', ownershipStep(entries)),
      ...stepFor('postinst', 'configure', capabilityCommands || null),
    ]
    const scripts = DEBIAN_SCRIPTS.map((name) => [name, scriptText(partsOf(name, steps, userScripts))] as const)
    const others = userScripts.filter(({ name }) => OTHER_CONTROL_FILES.includes(name))
    checkConffiles(others.find(({ name }) => name === 'conffiles')?.text ?? '', entries)
    const files = Object.fromEntries([...scripts, ...others.map(({ name, text }) => [name, text] as const)])
    return { ...files, triggers: (files.triggers ?? '') + debianTriggers.map((line) => `${line}\n`).join('') }
  },
)

/** A line with a flag, such as remove-on-upgrade, names a file that the package no longer has. */
function checkConffiles(text: string, entries: readonly Entry[]): void {
  for (const line of text.split('\n').map((raw) => raw.trim())) {
    if (line === '' || line.startsWith('remove-on-upgrade /')) continue
    if (entries.some(({ type, path }) => type === 'file' && `/${path}` === line)) continue
    throw new BuildError(`src/debian/DEBIAN/conffiles names ${line}, which is not a file in the package.`, {
      remedy: 'Give the absolute path of one, or map the file with { config: true } instead.',
    })
  }
}

function stepFor(script: ScriptStep['script'], actions: string, text: string | null): ScriptStep[] {
  return text === null ? [] : [{ script, order: 'before', text: `case $1 in ${actions})\n${text}esac\n` }]
}

function ownershipStep(entries: readonly Entry[]): string | null {
  const calls = entries
    .filter(({ type, user, group }) => type === 'directory' && (user !== 'root' || group !== 'root'))
    .map(({ path, user, group }) => `own_directory ${shellQuote(`${user}:${group}`)} ${shellQuote(`/${path}`)}\n`)
  return calls.length === 0 ? null : withVariables(ownDirectories, {}) + calls.join('')
}

function scriptText(parts: ScriptParts): string {
  const { before, own, after } = parts
  if (before.length + own.length + after.length === 0) return ''
  // debconf starts the whole script again, so it has to come before anything has been done.
  const debconf = own.some((text) => /^\s*(\.|source) +\/usr\/share\/debconf\/confmodule/m.test(text))
  const guarded = {
    before: [...(debconf ? [`${DEBCONF}\n`] : []), ...onOwnSystem(before)],
    own,
    after: onOwnSystem(after),
  }
  return soleScript(parts) ?? `#!/bin/sh\n${composeScript(guarded, '-e')}`
}

/** With DPKG_ROOT, scripts run on another system than the one being installed, whose accounts and services are not ours. */
function onOwnSystem(steps: readonly string[]): string[] {
  return steps.length === 0 ? [] : [`if [ -z "\${DPKG_ROOT:-}" ]; then\n\n${steps.join('\n')}\nfi\n`]
}
