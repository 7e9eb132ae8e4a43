import { BITS, type Box, type Control, type ControlEvent, type Dialog } from './dialog.ts'

// What the dialogs look like and say.

export const BANNER = 'LadingBanner'
export const ACCEPTED = 'LicenceAccepted'
export const FONTS = { plain: 'LadingPlain', heading: 'LadingHeading' }

const [WIDTH, HEIGHT, MARGIN] = [370, 270, 20]
const INNER = WIDTH - 2 * MARGIN
const BUTTON_ROW = 243
const SLOTS = { back: 180, next: 238, cancel: 304 }
const GO_AHEAD: readonly ControlEvent[] = [
  ['SpawnDialog', 'NoRoom', 'OutOfDiskSpace = 1'],
  ['EndDialog', 'Return', 'OutOfDiskSpace <> 1'],
]

interface PageOptions {
  /** RTF. */
  readonly licence: string | undefined
  /** The directory that the user may choose. */
  readonly folder: string | undefined
}

export function allDialogs({ licence, folder }: PageOptions): Dialog[] {
  const [second, beforeOptions] = licence === undefined ? ['Options', 'Welcome'] : ['Licence', 'Licence']
  return [
    page('Welcome', 'Welcome to [ProductName]', 'Version [ProductVersion], from [Manufacturer]', [
      button('Next', SLOTS.next, '&Next', [['NewDialog', second]]),
      CANCEL,
      paragraph('Body', 'This installs [ProductName] on your computer. Nothing changes until you choose Install.'),
      {
        ...paragraph('Upgrade', 'It replaces the version that is installed now.', 110),
        shownIf: 'WIX_UPGRADE_DETECTED',
      },
    ]),
    ...(licence === undefined ? [] : [licencePage(licence)]),
    optionsPage(beforeOptions, folder),
    ...(folder === undefined ? [] : [browseDialog(folder)]),
    maintenancePage(),
    changePage(),
    confirmation('Repair', 'The files and shortcuts of [ProductName] are put back as they were installed.', [
      ['Reinstall', 'ALL'],
    ]),
    confirmation('Remove', '[ProductName] is taken off your computer. Files that it made itself stay.', [
      ['Remove', 'ALL'],
      // For the last page to know.
      ['[REMOVE]', 'ALL'],
    ]),
    progressPage(),
    ending('Finished', 'Setup is complete', [
      { ...paragraph('Body', '[ProductName] is ready to use.'), shownIf: 'NOT (REMOVE ~= "ALL")' },
      { ...paragraph('Removed', '[ProductName] has been removed.'), shownIf: 'REMOVE ~= "ALL"' },
    ]),
    ending('Cancelled', 'Setup was cancelled', [paragraph('Body', 'Your computer is as it was.')]),
    ending('Failed', 'Setup failed', [
      paragraph('Body', 'The changes have been undone. For the cause, run msiexec again with /l*v and a log file.'),
    ]),
    filesInUsePage(),
    question('ConfirmCancel', 'Do you want to cancel the setup of [ProductName]?', [
      button('No', 132, '&No', [['EndDialog', 'Return']], 57),
      button('Yes', 72, '&Yes', [['EndDialog', 'Exit']], 57),
    ]),
    question('NoRoom', 'The disk has too little room. Free some, or choose another folder or fewer features.', [
      button('OK', 102, 'OK', [['EndDialog', 'Return']], 57),
    ]),
    errorDialog(),
  ]
}

function button(name: string, x: number, text: string, events: readonly ControlEvent[], y = BUTTON_ROW): Control {
  return { name, type: 'PushButton', box: [x, y, 56, 17], text, events }
}

function label(name: string, box: Box, text: string, bits = 0): Control {
  return { name, type: 'Text', box, text, bits: BITS.noPrefix | bits }
}

function paragraph(name: string, text: string, y = 65): Control {
  return label(name, [MARGIN, y, INNER, 36], text)
}

const CANCEL = button('Cancel', SLOTS.cancel, 'Cancel', [['SpawnDialog', 'ConfirmCancel']])

function page(name: string, heading: string, hint: string, controls: readonly Control[], enter = 'Next'): Dialog {
  const frame: Control[] = [
    { name: 'Banner', type: 'Bitmap', box: [0, 0, WIDTH + 4, 44], text: BANNER },
    label('Heading', [MARGIN, 8, INNER, 16], `{\\${FONTS.heading}}${heading}`, BITS.transparent),
    label('Hint', [MARGIN, 26, INNER, 14], hint, BITS.transparent),
    { name: 'TopLine', type: 'Line', box: [0, 44, WIDTH + 4, 0] },
    { name: 'BottomLine', type: 'Line', box: [0, 234, WIDTH + 4, 0] },
  ]
  const escapeKey = controls.some((control) => control.name === 'Cancel') ? 'Cancel' : enter
  return { name, style: 'page', size: [WIDTH, HEIGHT], controls: [...frame, ...controls], enter, escape: escapeKey }
}

function licencePage(licence: string): Dialog {
  return page('Licence', 'Licence', 'Read the terms for [ProductName].', [
    {
      name: 'Accept',
      type: 'CheckBox',
      box: [MARGIN, 210, INNER, 16],
      text: 'I &accept these terms',
      property: ACCEPTED,
    },
    button('Back', SLOTS.back, '&Back', [['NewDialog', 'Welcome']]),
    { ...button('Next', SLOTS.next, '&Next', [['NewDialog', 'Options', ACCEPTED]]), enabledIf: ACCEPTED },
    CANCEL,
    { name: 'Terms', type: 'ScrollableText', box: [MARGIN, 54, INNER, 150], text: licence, bits: BITS.sunken },
  ])
}

const TREE_HINT = 'Click the icon of a feature to add it or to leave it out.'
const TREE: readonly Control[] = [
  {
    name: 'Features',
    type: 'SelectionTree',
    box: [MARGIN, 54, 190, 132],
    text: 'Features',
    property: 'FeatureFolder',
    bits: BITS.sunken,
  },
  { ...label('About', [218, 54, 132, 80], ' '), follows: ['SelectionDescription', 'Text'] },
  { ...label('Size', [218, 138, 132, 48], ' '), follows: ['SelectionSize', 'Text'] },
]

function optionsPage(previous: string, folder: string | undefined): Dialog {
  const settle: ControlEvent[] = folder === undefined ? [] : [['SetTargetPath', folder]]
  const chooser: Control[] = [
    label('FolderLabel', [MARGIN, 194, INNER, 11], 'Folder:'),
    { name: 'Folder', type: 'PathEdit', box: [MARGIN, 206, 268, 17], property: folder },
    button('Browse', 294, 'B&rowse...', [['SpawnDialog', 'Browse']], 206),
  ]
  return page('Options', 'Features and folder', TREE_HINT, [
    button('Next', SLOTS.next, '&Install', [...settle, ...GO_AHEAD]),
    CANCEL,
    ...TREE,
    ...(folder === undefined ? [] : chooser),
    button('Back', SLOTS.back, '&Back', [['NewDialog', previous]]),
  ])
}

/** An installed product cannot be moved, so there is no folder to choose. */
function changePage(): Dialog {
  return page('Change', 'Change [ProductName]', TREE_HINT, [
    button('Next', SLOTS.next, '&Change', GO_AHEAD),
    CANCEL,
    ...TREE,
    button('Back', SLOTS.back, '&Back', [['NewDialog', 'Maintenance']]),
  ])
}

function browseDialog(property: string): Dialog {
  const controls: Control[] = [
    { name: 'Path', type: 'PathEdit', box: [MARGIN, 206, INNER, 17], property },
    button('OK', SLOTS.next, 'OK', [
      ['SetTargetPath', property],
      ['EndDialog', 'Return'],
    ]),
    button('Cancel', SLOTS.cancel, 'Cancel', [
      ['Reset', '0'],
      ['EndDialog', 'Return'],
    ]),
    { name: 'Drives', type: 'DirectoryCombo', box: [MARGIN, 55, 208, 80], property, bits: BITS.localAndRemoteDrives },
    button('Up', 234, '&Up', [['DirectoryListUp', '0']], 54),
    button('New', 294, 'Ne&w folder', [['DirectoryListNew', '0']], 54),
    { name: 'Folders', type: 'DirectoryList', box: [MARGIN, 78, INNER, 122], property, bits: BITS.sunken },
  ]
  return {
    ...page('Browse', 'Choose a folder', '[ProductName] is installed directly in it.', controls, 'OK'),
    style: 'modal',
  }
}

function maintenancePage(): Dialog {
  const choices = [
    ['Change', '&Change', 'Add features, or take some off.', 'ARPNOMODIFY'],
    ['Repair', 'Re&pair', 'Put back what is missing or damaged.', 'ARPNOREPAIR'],
    ['Remove', '&Remove', 'Take [ProductName] off this computer.', 'ARPNOREMOVE'],
  ] as const
  const rows = choices.flatMap(([name, text, meaning, forbidden], index) => [
    { ...button(name, MARGIN, text, [['NewDialog', name]], 70 + index * 40), enabledIf: `NOT ${forbidden}` },
    label(`${name}Text`, [90, 73 + index * 40, 260, 24], meaning),
  ])
  return page('Maintenance', '[ProductName] is installed', 'Choose what to do with it.', [...rows, CANCEL], 'Change')
}

function confirmation(name: string, text: string, requests: readonly ControlEvent[]): Dialog {
  return page(name, `${name} [ProductName]`, 'Version [ProductVersion]', [
    button('Next', SLOTS.next, `&${name}`, [...requests, ['EndDialog', 'Return']]),
    CANCEL,
    button('Back', SLOTS.back, '&Back', [['NewDialog', 'Maintenance']]),
    paragraph('Body', text),
  ])
}

function progressPage(): Dialog {
  const bar = { name: 'Bar', type: 'ProgressBar', text: 'Progress', bits: BITS.smooth }
  const controls: Control[] = [
    CANCEL,
    { ...label('Action', [MARGIN, 96, INNER, 12], ' '), follows: ['ActionText', 'Text'] },
    { ...bar, box: [MARGIN, 112, INNER, 12], follows: ['SetProgress', 'Progress'] },
  ]
  return {
    ...page('Progress', 'Setting up [ProductName]', 'This may take a few minutes.', controls, 'Cancel'),
    style: 'modeless',
  }
}

function ending(name: string, heading: string, body: readonly Control[]): Dialog {
  const close = button('Close', SLOTS.cancel, '&Close', [['EndDialog', name === 'Finished' ? 'Return' : 'Exit']])
  return page(name, heading, '[ProductName] [ProductVersion]', [close, ...body], 'Close')
}

/** Windows finds this one by its name, and fills the list. */
function filesInUsePage(): Dialog {
  const controls: Control[] = [
    button('Retry', SLOTS.back, '&Retry', [['EndDialog', 'Retry']]),
    button('Ignore', SLOTS.next, '&Ignore', [['EndDialog', 'Ignore']]),
    button('Cancel', SLOTS.cancel, 'E&xit', [['EndDialog', 'Exit']]),
    { name: 'List', type: 'ListBox', box: [MARGIN, 92, INNER, 132], property: 'FileInUseProcess', bits: BITS.sunken },
    paragraph('Body', 'Close these programs and choose Retry. If you ignore them, Windows may have to restart.', 54),
  ]
  return {
    ...page('FilesInUse', 'Files are in use', 'Setup has to replace or remove them.', controls, 'Retry'),
    style: 'busy',
  }
}

function question(name: string, text: string, buttons: readonly Control[]): Dialog {
  const safe = buttons[0]?.name
  const controls = [...buttons, label('Body', [MARGIN, 15, 220, 36], text)]
  return { name, style: 'modal', size: [260, 85], controls, enter: safe, escape: safe }
}

/** Windows wants these very names, and shows the buttons that the message needs. */
function errorDialog(): Dialog {
  const buttons = ['Abort', 'Cancel', 'Ignore', 'No', 'Ok', 'Retry', 'Yes'].map((answer) =>
    button(answer.charAt(0), 122, answer === 'Ok' ? 'OK' : `&${answer}`, [['EndDialog', `Error${answer}`]], 90),
  )
  return {
    name: 'Problem',
    style: 'error',
    size: [300, 118],
    controls: [label('ErrorText', [15, 15, 270, 68], ' '), ...buttons],
  }
}

const SELF = 'This feature'

/** The words of the feature tree, which Windows takes from the package. */
export const TREE_TEXTS: Readonly<Record<string, string>> = {
  bytes: 'bytes',
  KB: 'KB',
  MB: 'MB',
  GB: 'GB',
  AbsentPath: '',
  NewFolder: 'Folder|New folder',
  MenuLocal: 'Install',
  MenuAllLocal: 'Install, with all that is below it',
  MenuAbsent: 'Leave out',
  MenuAdvertise: 'Install when first needed',
  MenuCD: 'Run from the disc',
  MenuAllCD: 'Run from the disc, with all that is below it',
  MenuNetwork: 'Run from the network',
  MenuAllNetwork: 'Run from the network, with all that is below it',
  SelAbsentAbsent: `${SELF} stays out.`,
  SelAbsentLocal: `${SELF} will be installed.`,
  SelLocalAbsent: `${SELF} will be removed.`,
  SelLocalLocal: `${SELF} stays installed.`,
  SelCostPending: 'Measuring...',
  SelChildCostPos: `${SELF} takes [1].`,
  SelChildCostNeg: `${SELF} frees [1].`,
  SelParentCostPosPos: `${SELF} takes [1]. Below it, [2] of [3] are chosen, and take [4].`,
  SelParentCostPosNeg: `${SELF} takes [1]. Below it, [2] of [3] are chosen, which frees [4].`,
  SelParentCostNegPos: `${SELF} frees [1]. Below it, [2] of [3] are chosen, and take [4].`,
  SelParentCostNegNeg: `${SELF} frees [1]. Below it, [2] of [3] are chosen, which frees [4].`,
}
