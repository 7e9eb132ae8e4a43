import { join, posix } from 'node:path'
import { parentOf } from '@lading/formats/deb'
import {
  BuildError,
  capabilityCommands,
  composeScript,
  DEBIAN_SCRIPTS,
  type Entry,
  from,
  type LinuxLayout,
  linuxLayout,
  linuxScriptReplacements,
  linuxScriptSteps,
  maintainerScripts,
  type PathChanges,
  packageContents,
  partsOf,
  pathChanges,
  readUserScripts,
  type ScriptParts,
  type ScriptStep,
  shellQuote,
  shLines,
  soleScript,
  sourceDirectory,
  systemPackageName,
  withVariables,
} from 'lading/plugin'
import database from './database.sh?raw'
import { Debian, debianTriggers } from './keys.ts'
import ownDirectories from './own-directories.sh?raw'

const OTHER_CONTROL_FILES = ['conffiles', 'templates', 'triggers', 'shlibs', 'symbols']
const DEBCONF = '[ ! -e /usr/share/debconf/confmodule ] || . /usr/share/debconf/confmodule'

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
  {
    userScripts,
    linuxScriptSteps,
    packageContents,
    layout: linuxLayout,
    capabilityCommands,
    debianTriggers,
    name: systemPackageName,
  },
  ({
    userScripts,
    linuxScriptSteps,
    packageContents: { entries },
    layout,
    capabilityCommands,
    debianTriggers,
    name,
  }) => {
    const others = userScripts.filter(({ name }) => OTHER_CONTROL_FILES.includes(name))
    const listed = others.find(({ name }) => name === 'conffiles')?.text ?? ''
    checkConffiles(listed, entries)
    const { step } = changesOf(entries, layout, name.toLowerCase(), listed)
    const lends = userScripts.some(({ name }) => name === 'postinst')
    const steps = [
      ...stepFor('postrm', 'abort-install | abort-upgrade', step('undo_moves')),
      // For a package that was unpacked and never configured.
      ...stepFor('postrm', 'remove | purge', step('finish_moves', 'close_journal')),
      ...stepFor('postrm', 'upgrade', step('hand_over "$2"')),
      ...stepFor('postinst', 'configure', lends ? step('take_conffiles_back', 'close_journal') : null, 'after'),
      ...linuxScriptSteps,
      ...stepFor('preinst', 'install | upgrade', step('make_way', 'drop_conffiles', 'sign_log "$3"'), 'after'),
      ...stepFor('postinst', 'configure', emptyDirectoriesStep(entries)),
      ...stepFor('postinst', 'configure', step('finish_moves', lends ? 'lend_conffiles' : 'close_journal')),
      ...stepFor('postinst', 'configure', ownershipStep(entries)),
      ...stepFor('postinst', 'configure', capabilityCommands || null),
    ]
    const scripts = DEBIAN_SCRIPTS.map((name) => [name, scriptText(partsOf(name, steps, userScripts))] as const)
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

/** `listed` is the user's own conffiles. What it has dpkg remove on upgrade is left to dpkg. */
function changesOf(entries: readonly Entry[], layout: LinuxLayout, name: string, listed: string): PathChanges {
  const conffiles = shLines([
    ...entries.filter(({ config }) => config).map(({ path }) => path),
    ...(listed.match(/(?<=^[^/]*\/).*\S/gm) ?? []),
  ])
  return pathChanges(entries, layout, { name, suffix: '.dpkg-bak', functions: database, variables: { conffiles } })
}

function stepFor(
  script: string,
  actions: string,
  text: string | null,
  order: ScriptStep['order'] = 'before',
): ScriptStep[] {
  return text === null ? [] : [{ script, order, text: `case $1 in ${actions})\n${text}esac\n` }]
}

/** Where a directory has become a link, dpkg removes the old one's subdirectories through it, and so empty new ones. */
function emptyDirectoriesStep(entries: readonly Entry[]): string | null {
  const targets = entries
    .filter((entry) => entry.type === 'symlink')
    .map(({ path, target }) => `${posix.resolve('/', path, '..', target)}/`)
  if (targets.length === 0) return null
  const filled = new Set<string>()
  for (const { type, path } of entries.toReversed()) {
    if (type !== 'directory' || filled.has(path)) filled.add(parentOf(path))
  }
  const calls = entries
    .filter(
      ({ type, path }) =>
        type === 'directory' && !filled.has(path) && targets.some((target) => `/${path}`.startsWith(target)),
    )
    .map(({ path, mode }) => `mkdir -m ${mode.toString(8)} ${shellQuote(`/${path}`)} 2>/dev/null || true\n`)
  return calls.join('') || null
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
  const debconf = own.some((text) =>
    /^[^#\n]*((\.|source) +\/usr\/share\/debconf\/confmodule|use Debconf::Client::ConfModule)/m.test(text),
  )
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
