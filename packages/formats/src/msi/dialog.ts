import type { Database } from './database.ts'

// How a dialog becomes rows. Sizes are in installer units, a twelfth of the system font's height.

export const BITS = {
  visible: 1,
  enabled: 2,
  sunken: 4,
  transparent: 0x10000,
  /** For text: an ampersand is itself. */
  noPrefix: 0x20000,
  /** For a progress bar. */
  smooth: 0x10000,
  /** For the list of drives. */
  localAndRemoteDrives: 0x70000,
}
const USUAL = BITS.visible | BITS.enabled
/** `busy` is modal, and leaves the page of progress standing behind it. */
const DIALOG_STYLES = { modal: 3, page: 7, modeless: 5, busy: 19, error: 0x10003 }
const UNFOCUSED = ['Bitmap', 'Line', 'ProgressBar', 'Text']

export type Box = readonly [x: number, y: number, width: number, height: number]
export type ControlEvent = readonly [event: string, argument: string, condition?: string]

export interface Control {
  readonly name: string
  readonly type: string
  readonly box: Box
  readonly text?: string
  readonly property?: string
  /** Added to visible and enabled. */
  readonly bits?: number
  /** What a press does, in order. */
  readonly events?: readonly ControlEvent[]
  readonly shownIf?: string
  readonly enabledIf?: string
  /** The event whose value it shows, and the attribute that takes it. */
  readonly follows?: readonly [event: string, attribute: string]
}

export interface Dialog {
  readonly name: string
  readonly style: keyof typeof DIALOG_STYLES
  readonly size: readonly [width: number, height: number]
  /** The Tab key visits them in this order. */
  readonly controls: readonly Control[]
  /** The controls that Enter and Escape press. */
  readonly enter?: string
  readonly escape?: string
}

export function addDialog({ name, style, size, controls, ...keys }: Dialog, database: Database): void {
  // Windows picks and places the buttons of an error itself.
  const stops = style === 'error' ? [] : controls.filter(({ type }) => !UNFOCUSED.includes(type))
  database.add('Dialog', {
    Dialog: name,
    HCentering: 50,
    VCentering: 50,
    Width: size[0],
    Height: size[1],
    Attributes: DIALOG_STYLES[style],
    Title: '[ProductName] Setup',
    Control_First: (stops[0] ?? controls[0])?.name,
    Control_Default: keys.enter,
    Control_Cancel: keys.escape,
  })
  for (const control of controls) {
    const [X, Y, Width, Height] = control.box
    const stop = stops.indexOf(control)
    const own = { Dialog_: name, Control_: control.name }
    database.add('Control', {
      Dialog_: name,
      Control: control.name,
      Type: control.type,
      X,
      Y,
      Width,
      Height,
      Attributes: (control.type === 'Bitmap' ? BITS.visible : USUAL) | (control.bits ?? 0),
      Property: control.property,
      Text: control.text,
      Control_Next: stop < 0 || stops.length < 2 ? undefined : stops[(stop + 1) % stops.length]?.name,
    })
    for (const [index, [Event, Argument, Condition = '1']] of (control.events ?? []).entries()) {
      database.add('ControlEvent', { ...own, Event, Argument, Condition, Ordering: index + 1 })
    }
    const switches = [
      [control.shownIf, 'Show', 'Hide'],
      [control.enabledIf, 'Enable', 'Disable'],
    ]
    for (const [Condition, on, off] of switches.filter(([condition]) => condition)) {
      database.add('ControlCondition', { ...own, Action: on, Condition })
      database.add('ControlCondition', { ...own, Action: off, Condition: `NOT (${Condition})` })
    }
    if (control.follows)
      database.add('EventMapping', { ...own, Event: control.follows[0], Attribute: control.follows[1] })
  }
}
