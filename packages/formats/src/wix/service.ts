import { wixElement as el, scheduled, type WixElement } from './element.ts'
import { componentGuidOf, sha1 } from './guid.ts'
import type { MsiProduct, MsiService } from './model.ts'
import { formattedLiteral, installedPath, oneLine, wixFileName, wixId } from './text.ts'
import { systemFolder, UPGRADING, type UpgradeStep } from './upgrade.ts'

// NSSM is the service's program. It reads from the registry what to start, restarts that, and stops it with Ctrl-C.

const FOLDER = 'ServiceFolder'
const RIGHTS = { read: '0x1200a9', modify: '0x1301bf' }
const SKIPPED = 'SkippedStopMethods'
const ALL_BUT_CTRL_C = 14
const WRITABLE = { ServiceLogsFolder: 'logs', ServiceDataFolder: 'data' }
const SHELL = '%SystemRoot%\\System32\\cmd.exe'
const [WRAPPER, FOUND_START, FOUND_PROGRAM] = ['AwaitService', 'FOUNDSERVICESTART', 'FOUNDSERVICEPROGRAM']

/** Services and drivers of Windows that an app might be named like. The MSI itself looks for any other. */
const OF_WINDOWS = `appinfo beep bits browser dhcp disk dns dnscache eventlog fax http netlogon netman ntfs null power
  schedule sens spooler tcpip themes w32time webclient winrm`
const SHOWN_BY_WINDOWS = /^(server|telephony|workstation)$/i

export function isServiceOfWindows(name: string): boolean {
  return OF_WINDOWS.split(/\s+/).includes(name.toLowerCase())
}

function keyOf(service: string): string {
  return `SYSTEM\\CurrentControlSet\\Services\\${service}`
}

/** What goes in the component of the wrapper. */
export function serviceElements(service: MsiService, title: string): WixElement[] {
  const { name: Name, restart, gate } = service
  const key = `${keyOf(Name)}\\Parameters`
  // With nothing to read, cmd does not wait at its question whether to end the batch job.
  const running = (bat: string): string => `/d /e:on /v:off /s /c ""${installedPath(bat)}" "[${FOLDER}]." <nul"`
  // Windows refuses a display name that another service has, as either of its names.
  const shown = isServiceOfWindows(title) || SHOWN_BY_WINDOWS.test(title) ? `${title} app` : title
  const log = '[ServiceLogsFolder]stdout.log'
  const parameters = {
    Application: SHELL,
    AppParameters: running(service.runner),
    AppDirectory: installedPath(service.workingDirectory),
    AppStdout: log,
    AppStderr: log,
    AppRestartDelay: service.retryTimeout * 1000,
    AppStopMethodConsole: service.stopTimeout * 1000,
    ...(gate && { AppRedirectHook: 1 }),
  }
  const value = (Key: string, Name: string | null, Value: string | number): WixElement => {
    const Type = typeof Value === 'number' ? 'integer' : Value.startsWith(SHELL) ? 'expandable' : 'string'
    return el('RegistryValue', { Root: 'HKLM', Key, Name, Type, Value })
  }
  return [
    el('ServiceInstall', {
      Id: 'Service',
      Name,
      DisplayName: formattedLiteral(oneLine(shown, 200)),
      Description: formattedLiteral(oneLine(service.description, 200)) || null,
      Type: 'ownProcess',
      Start: service.autostart ? 'auto' : 'demand',
      ErrorControl: 'normal',
      // A virtual account, which needs no password and has only what is granted to it.
      Account: `NT SERVICE\\${Name}`,
      Vital: 'yes',
    }),
    el('ServiceControl', { Id: 'StopService', Name, Stop: 'both', Remove: 'uninstall', Wait: 'yes' }),
    // As on Linux, an app that cannot start until it is configured does not undo its installation.
    ...(service.autostart ? [el('ServiceControl', { Id: 'StartService', Name, Start: 'install', Wait: 'no' })] : []),
    ...Object.entries(parameters).map(([name, given]) => value(key, name, given)),
    el('RegistryValue', { Root: 'HKLM', Key: key, Name: 'AppStopMethodSkip', Type: 'integer', Value: `[${SKIPPED}]` }),
    value(`${key}\\AppExit`, null, restart === 'no' ? 'Exit' : 'Restart'),
    ...(restart === 'on-failure' ? [value(`${key}\\AppExit`, '0', 'Exit')] : []),
    // Were cmd in quotes, NSSM would take off the first quote of the line and the last.
    ...(gate ? [value(`${key}\\AppEvents\\Start`, 'Pre', `${SHELL} ${running(gate)}`)] : []),
  ]
}

/** What the product needs beside the service's components. */
export function serviceActions({ name, wrapper, autostart }: MsiService, schema: 3 | 4): WixElement[] {
  const source = { [schema === 3 ? 'BinaryKey' : 'BinaryRef']: WRAPPER }
  const asSystem = { ...source, Execute: 'deferred', Impersonate: 'no', Return: 'ignore' }
  const action = (Id: string, ExeCommand: string, place: Record<string, string>, condition: string): WixElement[] => [
    el('CustomAction', { Id, ExeCommand, ...asSystem }),
    el('InstallExecuteSequence', {}, [scheduled('Custom', { Action: Id, ...place }, condition, schema)]),
  ]
  const wasAutomatic = `${UPGRADING} AND ${FOUND_START} = "#2"`
  const Condition = `Installed OR NOT ${FOUND_START} OR ${FOUND_PROGRAM} ~>< "${wrapper.replaceAll('/', '\\')}"`
  const Message = `This computer has another service named ${name}. If you made it for [ProductName], delete it first.`
  return [
    // Windows Installer would stop a service of that name, point it at this app, and one day delete it.
    search(FOUND_START, name, 'Start'),
    search(FOUND_PROGRAM, name, 'ImagePath'),
    schema === 3 ? el('Condition', { Message }, [Condition]) : el('Launch', { Message, Condition }),
    // The Restart Manager does not know that the app ends with its service, and would ask to restart Windows for its files.
    el('Property', { Id: 'MSIRESTARTMANAGERCONTROL', Value: 'Disable' }),
    // This runs as the system, so it is not the installed copy of the wrapper, which others may be able to replace.
    el('Binary', { Id: WRAPPER, SourceFile: wixFileName(wrapper) }),
    // Windows Installer waits 30 seconds at most for a service to stop.
    ...action(WRAPPER, `stop ${name}`, { Before: 'StopServices' }, 'REMOVE ~= "ALL"'),
    ...(autostart
      ? []
      : action('KeepAutomatic', `set ${name} Start SERVICE_AUTO_START`, { After: 'InstallServices' }, wasAutomatic)),
    ...gentleStop(schema),
  ]
}

/** A service that ran before an upgrade runs after it, whether that succeeds or not. */
export function serviceSteps({ name, autostart }: MsiService, product: MsiProduct, directory: string): UpgradeStep[] {
  const sc = `"${systemFolder(product)}sc.exe"`
  // Only administrators can write there, which is not certain of any folder of the product.
  const state = `"[WindowsFolder]Installer\\${name}.service-state"`
  // One line is like `STATE : 4  RUNNING`. NSSM is paused between two starts of the app.
  const states = `for /f "usebackq tokens=4" %G in (${state}) do for %H in (RUNNING PAUSED START_PENDING)`
  const resume = `${states} do if "%G"=="%H" ${sc} start ${name}`
  const steps: Omit<UpgradeStep, 'directory'>[] = [
    { id: 'NoteServiceState', when: 'beforeRemoval', command: `${sc} query ${name} >${state}` },
    { id: 'ResumeOldService', when: 'onRollback', command: resume },
    ...(autostart ? [] : [{ id: 'ResumeService', when: 'last', command: resume } as const]),
    { id: 'ForgetServiceState', when: 'last', command: `del ${state}` },
  ]
  return steps.map((step) => ({ ...step, directory }))
}

/** Gives a property one value of a service's definition, if there is such a service. */
function search(Id: string, service: string, Name: string): WixElement {
  return el('Property', { Id, Secure: 'yes' }, [
    el('RegistrySearch', { Id: `Find${Id}`, Root: 'HKLM', Key: keyOf(service), Name, Type: 'raw' }),
  ])
}

/**
 * On Windows, cmd waits for the app after Ctrl-C, and NSSM ends by force only what outlasts the timeout. Wine's cmd ends at
 * once, and force would then cut the app's hooks short. So there NSSM uses none.
 */
function gentleStop(schema: 3 | 4): WixElement[] {
  return [
    el('Property', { Id: SKIPPED, Value: 0 }),
    search('WINEDRIVER', 'winebus', 'Start'),
    el('CustomAction', { Id: 'StopGently', Property: SKIPPED, Value: ALL_BUT_CTRL_C }),
    el('InstallExecuteSequence', {}, [
      scheduled('Custom', { Action: 'StopGently', After: 'FileCost' }, 'WINEDRIVER', schema),
    ]),
  ]
}

/** The service's folder in ProgramData, for the standard folder to hold. */
export function serviceDirectory({ name }: MsiService): WixElement {
  const inner = Object.entries(WRITABLE).map(([Id, Name]) => el('Directory', { Id, Name }))
  return el('Directory', { Id: FOLDER, Name: wixFileName(name) }, inner)
}

/** Components that close those folders to other users. Windows removes a folder only when it is empty. */
export function serviceFolders({ name }: MsiService): [directory: string, component: WixElement][] {
  const folders = [[FOLDER, ''], ...Object.entries(WRITABLE)] as const
  return folders.map(([Id, below]) => [
    Id,
    el('Component', { Id, Guid: componentGuidOf(`CommonAppDataFolder/${name}/${below}|service`), KeyPath: 'yes' }, [
      folderFor(name, Id, below === '' ? 'read' : 'modify'),
    ]),
  ])
}

/** Makes the component's folder, for the system, the administrators and the service alone. */
export function folderFor(service: string, id: string, rights: keyof typeof RIGHTS): WixElement {
  const grants = [
    ['FA', 'SY'],
    ['FA', 'BA'],
    [RIGHTS[rights], sidOf(service)],
  ]
  // The owner is named, since any user may have made a folder in ProgramData beforehand.
  const Sddl = `O:BAG:SYD:P${grants.map(([what, who]) => `(A;OICI;${what};;;${who})`).join('')}`
  return el('CreateFolder', {}, [el('PermissionEx', { Id: wixId(`rights|${id}`), Sddl })])
}

/** The id of a service's account follows from its name, so rights can be given before it exists. */
export function sidOf(service: string): string {
  const digest = Buffer.from(sha1(Buffer.from(service.toUpperCase(), 'utf16le')), 'hex')
  return ['S-1-5-80', ...[0, 4, 8, 12, 16].map((at) => digest.readUInt32LE(at))].join('-')
}
