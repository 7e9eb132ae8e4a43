import { wixElement as el, scheduled, type WixElement } from './element.ts'
import type { MsiProduct } from './model.ts'
import { formattedLiteral, INSTALL_DIRECTORY } from './text.ts'

// A kept file's component is permanent and never overwritten, which is enough for an edit to last. Two things are beyond
// Windows Installer, and left to cmd. A file that nobody edited should get the new content. And a version that did not keep
// the file removes it, after the new one has seen it and decided not to install its own.

/** Installed packages are judged by the file of this name, so it may never change. */
export const DEFAULT_SUFFIX = '.default'

/** Any user may start a repair and give it properties, so these never run in one. */
const UPGRADING = 'WIX_UPGRADE_DETECTED AND NOT Installed'
/** cmd takes 8,191 characters, and one command has the list twice, with the suffixes. */
const LONGEST_LIST = 1800
/** Between InstallInitialize and ProcessComponents, so that nothing else has been done when the old version goes. */
const EARLY_EXECUTE = 1590

const [BEFORE_REMOVAL, AFTER_INSTALLATION] = [{ Before: 'InstallExecute' }, { After: 'InstallFiles' }]

/** Each runs for every kept file, as %G. If one does not run, those after it lose nothing that the old version left. */
const STEPS = [
  ['SaveUnkept', BEFORE_REMOVAL, 'if not exist "%~G.default" copy /y %G "%~G.saved"'],
  // An untouched file has the time and size of its default, since both came out of one cabinet.
  [
    'MarkUntouched',
    BEFORE_REMOVAL,
    'for %H in (DEFAULTS) do if "%~G.default %~tG %~zG"=="%~H %~tH %~zH" copy /y %H "%~G.untouched"',
  ],
  ['DropUntouched', AFTER_INSTALLATION, 'if exist "%~G.untouched" del %G "%~G.untouched"'],
  ['RestoreUnkept', AFTER_INSTALLATION, 'if exist "%~G.saved" move /y "%~G.saved" %G'],
  ['CopyDefaults', AFTER_INSTALLATION, 'if not exist %G copy "%~G.default" %G'],
] as const

export function keepingActions(paths: readonly string[], product: MsiProduct): WixElement[] {
  if (paths.length === 0) return []
  const shell = `[${product.architecture === 'x86' ? 'SystemFolder' : 'System64Folder'}]cmd.exe`
  const actions = listsOf(paths).flatMap((list, index) =>
    STEPS.map(([name, place, body]) => ({
      Id: `${name}${index + 1}`,
      place,
      command: `for %G in (${list}) do ${body.replace('DEFAULTS', () => list.replace(/"( |$)/g, `${DEFAULT_SUFFIX}"$1`))}`,
    })),
  )
  // Two actions after one anchor would be in no certain order, so each follows the one before it.
  const placeOf = (index: number): Readonly<Record<string, string>> => {
    const earlier = actions.slice(0, index).findLast(({ place }) => place === AFTER_INSTALLATION)
    return actions[index]?.place === BEFORE_REMOVAL
      ? BEFORE_REMOVAL
      : { After: earlier?.Id ?? AFTER_INSTALLATION.After }
  }
  return [
    ...actions.map(({ Id, command }) =>
      el('CustomAction', {
        Id,
        // The paths are relative, so that nothing which the installing user gives becomes part of the command.
        Directory: INSTALL_DIRECTORY,
        ExeCommand: `"${shell}" /d /e:on /v:off /s /c "${formattedLiteral(command)}"`,
        Execute: 'deferred',
        Impersonate: product.installScope === 'perUser' ? 'yes' : 'no',
        Return: 'ignore',
      }),
    ),
    el('InstallExecuteSequence', {}, [
      scheduled('InstallExecute', { Sequence: EARLY_EXECUTE }, UPGRADING, product.schema),
      ...actions.map(({ Id }, index) =>
        scheduled('Custom', { Action: Id, ...placeOf(index) }, UPGRADING, product.schema),
      ),
    ]),
  ]
}

function listsOf(paths: readonly string[]): string[] {
  const lists: string[] = []
  for (const quoted of paths.map((path) => `"${path.replaceAll('/', '\\')}"`)) {
    const hasRoom = (lists.at(-1)?.length ?? LONGEST_LIST) + quoted.length < LONGEST_LIST
    lists.push(hasRoom ? `${lists.pop()} ${quoted}` : quoted)
  }
  return lists
}
