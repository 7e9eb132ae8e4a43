import { wixElement as el, scheduled, type WixElement } from './element.ts'
import type { MsiProduct } from './model.ts'

// An upgrade removes the old version whole. What must outlast that is beyond Windows Installer, and left to cmd.

/** Any user may start a repair and give it properties, so the commands never run in one. */
export const UPGRADING = 'WIX_UPGRADE_DETECTED AND NOT Installed'
/** Between InstallInitialize and ProcessComponents, so that nothing else has been done when the old version goes. */
const EARLY_EXECUTE = 1590
/** A rollback runs backwards, so what is queued before the removal runs once the old version is back. */
const PLACES = {
  beforeRemoval: ['Before', 'InstallExecute'],
  onRollback: ['Before', 'InstallExecute'],
  afterFiles: ['After', 'InstallFiles'],
  last: ['Before', 'InstallFinalize'],
} as const

export interface UpgradeStep {
  readonly id: string
  /** Those of one time run in the order given. */
  readonly when: keyof typeof PLACES
  /** The id of the working directory. */
  readonly directory: string
  /** Formatted text. It runs as the system, so nothing that the installing user gives may become part of it. */
  readonly command: string
}

/** Where Windows keeps its own programs, as formatted text. */
export function systemFolder({ architecture }: MsiProduct): string {
  return architecture === 'x86' ? '[SystemFolder]' : '[System64Folder]'
}

export function upgradeElements(steps: readonly UpgradeStep[], product: MsiProduct): WixElement[] {
  // Versions that differ only after their third number are equal to Windows, and would be installed side by side.
  const upgrade = el('MajorUpgrade', {
    AllowSameVersionUpgrades: 'yes',
    DowngradeErrorMessage: 'A newer version of [ProductName] is already installed.',
    // Inside the transaction, so that a failed upgrade brings the old version back.
    Schedule: steps.length > 0 ? 'afterInstallExecute' : 'afterInstallInitialize',
  })
  if (steps.length === 0) return [upgrade]

  // Two actions beside one anchor would be in no certain order, so each is placed by its neighbour.
  const placeOf = (step: UpgradeStep): Record<string, string> => {
    const [side, anchor] = PLACES[step.when]
    const group = steps.filter(({ when }) => PLACES[when][1] === anchor)
    return { [side]: group[group.indexOf(step) + (side === 'After' ? -1 : 1)]?.id ?? anchor }
  }
  return [
    upgrade,
    ...steps.map(({ id, when, directory, command }) =>
      el('CustomAction', {
        Id: id,
        Directory: directory,
        ExeCommand: `"${systemFolder(product)}cmd.exe" /d /e:on /v:off /s /c "${command}"`,
        Execute: when === 'onRollback' ? 'rollback' : 'deferred',
        Impersonate: product.installScope === 'perUser' ? 'yes' : 'no',
        Return: 'ignore',
      }),
    ),
    el('InstallExecuteSequence', {}, [
      // Whenever RemoveExistingProducts runs, which is also when there is nothing to remove: it allows no queued action.
      scheduled('InstallExecute', { Sequence: EARLY_EXECUTE }, 'NOT Installed', product.schema),
      ...steps.map((step) => scheduled('Custom', { Action: step.id, ...placeOf(step) }, UPGRADING, product.schema)),
    ]),
  ]
}
