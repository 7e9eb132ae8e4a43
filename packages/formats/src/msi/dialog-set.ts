import { memoryFile } from '../entry.ts'
import { readContent } from '../io/content.ts'
import { descendants, type WixElement } from '../wix/element.ts'
import { INSTALL_DIRECTORY } from '../wix/text.ts'
import type { Database } from './database.ts'
import { addDialog } from './dialog.ts'
import { ACCEPTED, allDialogs, BANNER, FONTS, TREE_TEXTS } from './pages.ts'
import type { SequenceTable, Step } from './sequences.ts'
import type { Item } from './structure.ts'
import { required, USE_WIX } from './vocabulary.ts'

const DIALOG_SET = /^WixUI_(Advanced|FeatureTree|InstallDir|Minimal|Mondo)$/
const LICENCE_VARIABLE = 'WixUILicenseRtf'
/** One white pixel, which is stretched. */
const WHITE_BITMAP = `424d 3a000000 00000000 36000000 28000000 01000000 01000000 0100 1800 00000000 04000000
  00000000 00000000 00000000 00000000 ffffff00`

const ENDINGS: readonly Step[] = ['Finished', 'Cancelled', 'Failed'].map((action, index) => ({
  action,
  sequence: -1 - index,
}))
const PROGRESS = { action: 'Progress', before: 'ExecuteAction' }
const MAINTAINING = 'LadingMaintaining'
const SET_PROPERTY = 51
const OPENINGS = [
  {
    action: `Set${MAINTAINING}`,
    after: 'FileCost',
    condition: 'Installed AND NOT (RESUME OR Preselected OR ADDLOCAL OR REINSTALL OR REMOVE)',
  },
  // An installed product's features are chosen already. Untold, Wine chooses them again, and then will not remove them.
  { action: 'SetPreselected', after: `Set${MAINTAINING}`, condition: MAINTAINING },
  { action: 'Welcome', before: PROGRESS.action, condition: 'NOT Installed' },
  { action: 'Maintenance', before: PROGRESS.action, condition: MAINTAINING },
]

/** Lading's dialogs stand in for any of WiX's sets. Gives the steps that show them. */
export async function addDialogs(
  items: readonly Item[],
  database: Database,
  warn: (message: string) => void,
): Promise<Partial<Record<SequenceTable, readonly Step[]>>> {
  const asked = items
    .filter(({ element }) => ['UI', 'UIRef', 'WixVariable'].includes(element.name))
    .flatMap(({ element, locate }) => descendants(element).map((inner) => ({ element: inner, locate })))
  for (const { element } of asked.filter((item) => !isUnderstood(item.element))) {
    const id = element.name === 'UIRef' || element.name === 'WixVariable' ? ` Id="${element.attributes.Id}"` : ''
    warn(`Lading has dialogs of its own, and leaves out <${element.name}${id}>. To have it, ${USE_WIX}.`)
  }
  if (!asked.some(({ element }) => DIALOG_SET.test(element.attributes.Id ?? ''))) return {}

  const terms = asked.findLast(({ element }) => element.attributes.Id === LICENCE_VARIABLE)
  const licence = terms && asciiRtf(await readContent(terms.locate(required(terms.element, 'Value'))))
  for (const dialog of allDialogs({ licence, folder: chosenFolder(database) })) addDialog(dialog, database)
  if (licence !== undefined) database.add('CheckBox', { Property: ACCEPTED, Value: '1' })
  database.rows('ListBox')
  for (const Source of [MAINTAINING, 'Preselected']) {
    database.add('CustomAction', { Action: `Set${Source}`, Type: SET_PROPERTY, Source, Target: '1' })
  }
  database.add('Binary', {
    Name: BANNER,
    Data: memoryFile(BANNER, Buffer.from(WHITE_BITMAP.replace(/\s/g, ''), 'hex')),
  })
  database.add('TextStyle', { TextStyle: FONTS.plain, FaceName: 'Tahoma', Size: 8 })
  database.add('TextStyle', { TextStyle: FONTS.heading, FaceName: 'Tahoma', Size: 10, Color: 0, StyleBits: 1 })
  database.add('UIText', ...Object.entries(TREE_TEXTS).map(([Key, Text]) => ({ Key, Text })))
  database.setProperty('DefaultUIFont', FONTS.plain)
  database.setProperty('ErrorDialog', 'Problem')
  return { InstallUISequence: [...OPENINGS, PROGRESS, ...ENDINGS], AdminUISequence: [PROGRESS, ...ENDINGS] }
}

/** The two events are how a source for WiX's dialogs steps over the licence. */
function isUnderstood({ name, attributes: { Id = '', Dialog, Value } }: WixElement): boolean {
  if (name === 'UIRef') return DIALOG_SET.test(Id) || /^WixUI_(Common|ErrorProgressText)$/.test(Id)
  if (name === 'Publish') return ['WelcomeDlg CustomizeDlg', 'CustomizeDlg WelcomeDlg'].includes(`${Dialog} ${Value}`)
  return name === 'UI' || Id === LICENCE_VARIABLE
}

function chosenFolder(database: Database): string | undefined {
  const candidates = [
    database.property('WIXUI_INSTALLDIR'),
    ...database.rows('Feature').map(({ Directory_ }) => Directory_),
    INSTALL_DIRECTORY,
  ]
  const directories = new Set(database.rows('Directory').map(({ Directory }) => Directory))
  return candidates.find((id) => directories.has(id)) as string | undefined
}

/** RTF names its own code page, so its other bytes are escaped and never pass through the database's. */
function asciiRtf(bytes: Uint8Array): string {
  const text = Buffer.from(bytes).toString('latin1').replaceAll('\0', '')
  return text.replace(/\P{ASCII}/gu, (character) => `\\'${character.charCodeAt(0).toString(16)}`)
}
