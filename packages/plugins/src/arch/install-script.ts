import { join } from 'node:path'
import {
  BuildError,
  composeScript,
  from,
  Linux,
  linuxLayout,
  linuxScriptReplacements,
  linuxScriptSteps,
  maintainerScripts,
  type PackageLifecycle,
  packageContents,
  partsOf,
  pathChanges,
  readUserScripts,
  type ScriptParts,
  type ScriptStep,
  shellQuote,
  sourceDirectory,
  systemPackageName,
  type UserScript,
  type ValidationProblem,
  validator,
} from 'lading/plugin'
import database from './database.sh?raw'
import { backupLinkSteps, formerDirectories } from './former-directories.ts'
import { ARCH_SCRIPTS, Arch, archScripts } from './keys.ts'
import functions from './lifecycle.sh?raw'
import { ownerSteps } from './owners.ts'

/** An upgrade calls the new version's `pre_upgrade` and `post_upgrade`, and nothing of the old version's. */
export const PACMAN_LIFECYCLE: PackageLifecycle = {
  functions,
  accountCalls: [
    ['pre_install', 'before', 'create_account'],
    ['post_install', 'before', 'create_home'],
    ['pre_upgrade', 'before', 'create_account; note_units'],
    ['post_upgrade', 'before', 'create_home; retire_units'],
  ],
  serviceCalls: [
    ['pre_install', 'before', 'before_unpacking'],
    ['post_install', 'after', 'after_unpacking'],
    ['pre_upgrade', 'before', 'before_unpacking'],
    ['post_upgrade', 'after', 'after_unpacking'],
    ['pre_remove', 'after', 'before_removing'],
    ['post_remove', 'before', 'forget_removed_service'],
  ],
  prerequisites: { arch: ['shadow'] },
}

const userScripts = from(
  { listed: archScripts, replacements: linuxScriptReplacements, root: sourceDirectory.in(Arch) },
  async ({ root, ...sources }, ctx) => {
    const scripts = await readUserScripts(
      { ...sources, folder: join(root, 'scriptlets'), names: ARCH_SCRIPTS, listedIn: archScripts.name },
      ctx,
    )
    scripts.forEach(refuseBareDefinition)
    return scripts
  },
)

/** Copied from the install file of a PKGBUILD, it would define a function that nothing calls. */
function refuseBareDefinition({ name, text }: UserScript): void {
  const isDefined = new RegExp(String.raw`^\s*(function\s+${name}\b|${name}\s*\(\s*\))`, 'm').test(text)
  if (!isDefined || new RegExp(String.raw`^${name}\b(?!\s*\()`, 'm').test(text)) return
  throw new BuildError(`Your ${name} script defines the function ${name}, and never calls it.`, {
    remedy: 'Give only the body of the function.',
  })
}

/** pacman would stop halfway at a directory in which it has just saved an edited file. */
const pathSteps = from(
  { packageContents, layout: linuxLayout, name: systemPackageName, formerDirectories },
  ({ packageContents, layout, name, formerDirectories }): ScriptStep[] => {
    const { step } = pathChanges(packageContents.entries, layout, {
      name,
      suffix: '.pacsave',
      functions: database,
    })
    // Only with those does pacman begin a first installation while something is in the way.
    const actions = formerDirectories.length > 0 ? ['install', 'upgrade'] : ['upgrade']
    const finish = step('restore_configuration', 'finish_moves', 'close_journal')
    return [
      ...backupLinkSteps(formerDirectories),
      ...actions.flatMap((action): ScriptStep[] => [
        { script: `pre_${action}`, order: 'after', text: step('make_way') },
        { script: `post_${action}`, order: 'before', text: finish },
      ]),
    ]
  },
)

/** All six functions are defined, since pacman calls any whose name it finds in the text. */
export const installScript = from({ userScripts, linuxScriptSteps, pathSteps, ownerSteps }, (values) => {
  const steps = [...values.linuxScriptSteps, ...values.ownerSteps, ...values.pathSteps]
  return ARCH_SCRIPTS.map((name) => defineFunction(name, partsOf(name, steps, values.userScripts))).join('\n')
})

/** pacman carries on after a failure, so the later stages must too: a removed package's service has to stop. */
function defineFunction(name: string, { before, own, after }: ScriptParts): string {
  const composed = (part: Partial<ScriptParts>): string =>
    composeScript({ before: [], own: [], after: [], ...part }, '+e')
  const stages = [
    before.length > 0 && composed({ before }),
    // The whole file is parsed for every call, so a slip of the user's would otherwise take all functions with it.
    own.length > 0 && `eval ${shellQuote(composed({ own }))}\n`,
    after.length > 0 && composed({ after }),
  ]
  // Not `|| failed=1`, which would turn `set -e` off.
  const body = stages.map((stage) => (stage ? `(\n${stage})\nfailed=$((failed | $?))\n` : '')).join('')
  return `${name}() {\nfailed=0\n${body}return "$failed"\n}\n`
}

export const warnOfOtherScripts = validator(
  { here: maintainerScripts, shared: maintainerScripts.in(Linux), userScripts },
  ({ here, shared, userScripts }): ValidationProblem[] => {
    // Scripts for all formats are no slip once this one has its own.
    const isAnswered = userScripts.length > 0 && here.length <= shared.length
    const names = [...new Set(here.flatMap(Object.keys))]
    if (isAnswered || names.length === 0) return []
    return [
      {
        severity: 'warning',
        message: `The Arch package leaves out these maintainerScripts, since pacman calls others: ${names.join(', ')}.`,
        remedy:
          "Write them as archScripts.append({ post_install: '…', post_upgrade: '…' }), or add maintainerScripts.in(Arch).set([]).",
        key: maintainerScripts,
      },
    ]
  },
)
