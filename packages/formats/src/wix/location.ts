import { wixElement as el, scheduled, type WixElement } from './element.ts'
import { componentGuidOf } from './guid.ts'
import type { MsiProduct } from './model.ts'
import { formattedLiteral, INSTALL_DIRECTORY } from './text.ts'

// Windows Installer forgets the folder that was chosen, so an upgrade would move the product to the default one.
// Later versions look for this registry value: its key and its name may never change.

export const LOCATION_COMPONENT = 'InstallLocation'
const PREVIOUS = 'PREVIOUSINSTALLDIR'
const ACTION = 'UsePreviousLocation'
const PUBLISH = 'PublishLocation'

function registryValue({ installScope, installFolder }: MsiProduct): Record<string, string> {
  const Root = installScope === 'perMachine' ? 'HKLM' : 'HKCU'
  return { Root, Key: `Software\\${formattedLiteral(installFolder)}`, Name: 'InstallLocation' }
}

/** Notes the folder in the registry. */
export function locationComponent(product: MsiProduct, installPath: string): WixElement {
  return el('Component', { Id: LOCATION_COMPONENT, Guid: componentGuidOf(`${installPath}|location`) }, [
    el('RegistryValue', { ...registryValue(product), Type: 'string', Value: `[${INSTALL_DIRECTORY}]`, KeyPath: 'yes' }),
  ])
}

/** Makes the noted folder the default. A search into INSTALLDIR itself would override the command line. */
export function locationSearch(product: MsiProduct): WixElement[] {
  const condition = `${PREVIOUS} AND NOT ${INSTALL_DIRECTORY}`
  const custom = scheduled('Custom', { Action: ACTION, After: 'AppSearch' }, condition, product.schema)
  return [
    // Otherwise the chosen folder does not reach the elevated part of the installation.
    el('Property', { Id: INSTALL_DIRECTORY, Secure: 'yes' }),
    el('Property', { Id: PREVIOUS, Secure: 'yes' }, [
      el('RegistrySearch', { Id: 'PreviousLocation', ...registryValue(product), Type: 'raw' }),
    ]),
    el('CustomAction', { Id: ACTION, Property: INSTALL_DIRECTORY, Value: `[${PREVIOUS}]` }),
    el('CustomAction', { Id: PUBLISH, Property: 'ARPINSTALLLOCATION', Value: `[${INSTALL_DIRECTORY}]` }),
    el('InstallUISequence', {}, [custom]),
    el('InstallExecuteSequence', {}, [custom, el('Custom', { Action: PUBLISH, After: 'CostFinalize' })]),
  ]
}
