import { formattedLiteral, INSTALL_DIRECTORY } from './text.ts'
import type { UpgradeStep } from './upgrade.ts'

// A kept file's component is permanent and never overwritten, which is enough for an edit to last. Two things need
// commands. A file that nobody edited should get the new content. And a version that did not keep the file removes it,
// after the new one has seen it and decided not to install its own.

/** Installed packages are judged by the file of this name, so it may never change. */
export const DEFAULT_SUFFIX = '.default'

/** cmd takes 8,191 characters, and one command has the list twice, with the suffixes. */
const LONGEST_LIST = 1800

const FORGET = 'if exist "%~G.untouched" del "%~G.untouched"'

/** Each runs for every kept file, as %G. If one does not run, those after it lose nothing that the old version left. */
const STEPS = [
  // An upgrade that was cut off leaves its marks, and the file may have been edited since.
  ['ForgetOldMarks', 'beforeRemoval', FORGET],
  ['PutBackUntouched', 'onRollback', 'if exist "%~G.untouched" move /y "%~G.untouched" %G'],
  ['SaveUnkept', 'beforeRemoval', 'if not exist "%~G.default" copy /y %G "%~G.saved"'],
  // An untouched file has the time and size of its default, since both came out of one cabinet.
  [
    'MarkUntouched',
    'beforeRemoval',
    'for %H in (DEFAULTS) do if "%~G.default %~tG %~zG"=="%~H %~tH %~zH" copy /y %H "%~G.untouched"',
  ],
  ['DropUntouched', 'afterFiles', 'if exist "%~G.untouched" del %G'],
  ['RestoreUnkept', 'afterFiles', 'if exist "%~G.saved" move /y "%~G.saved" %G'],
  ['CopyDefaults', 'afterFiles', 'if not exist %G copy "%~G.default" %G'],
  ['ForgetMarks', 'last', FORGET],
] as const

export function keepingSteps(paths: readonly string[]): UpgradeStep[] {
  return listsOf(paths).flatMap((list, index) => {
    const defaults = list.replace(/"( |$)/g, `${DEFAULT_SUFFIX}"$1`)
    return STEPS.map(([name, when, body]) => ({
      id: `${name}${index + 1}`,
      when,
      // The paths are relative, since the installing user chooses the folder.
      directory: INSTALL_DIRECTORY,
      command: formattedLiteral(`for %G in (${list}) do ${body.replace('DEFAULTS', () => defaults)}`),
    }))
  })
}

function listsOf(paths: readonly string[]): string[] {
  const lists: string[] = []
  for (const quoted of paths.map((path) => `"${path.replaceAll('/', '\\')}"`)) {
    const hasRoom = (lists.at(-1)?.length ?? LONGEST_LIST) + quoted.length < LONGEST_LIST
    lists.push(hasRoom ? `${lists.pop()} ${quoted}` : quoted)
  }
  return lists
}
