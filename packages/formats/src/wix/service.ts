import { wixElement as el, scheduled, type WixElement } from './element.ts'
import { componentGuidOf, sha1 } from './guid.ts'
import type { MsiService } from './model.ts'
import { formattedLiteral, installedPath, oneLine, wixFileName, wixId } from './text.ts'

// NSSM is the service's program. It reads from the registry what to start, restarts that, and stops it with Ctrl-C.

const FOLDER = 'ServiceFolder'
const RIGHTS = { read: '0x1200a9', modify: '0x1301bf' }
const SKIPPED = 'SkippedStopMethods'
const ALL_BUT_CTRL_C = 14
const WRITABLE = { ServiceLogsFolder: 'logs', ServiceDataFolder: 'data' }

/** What goes in the component of the wrapper. */
export function serviceElements(service: MsiService, title: string): WixElement[] {
  const { name: Name, restart } = service
  const key = `SYSTEM\\CurrentControlSet\\Services\\${Name}\\Parameters`
  const log = '[ServiceLogsFolder]stdout.log'
  const parameters = {
    Application: '%SystemRoot%\\System32\\cmd.exe',
    // With nothing to read, cmd does not wait at its question whether to end the batch job.
    AppParameters: `/d /e:on /v:off /s /c ""${installedPath(service.runner)}" "[${FOLDER}]." <nul"`,
    AppDirectory: installedPath(service.workingDirectory),
    AppStdout: log,
    AppStderr: log,
    AppRestartDelay: service.retryTimeout * 1000,
    AppStopMethodConsole: service.stopTimeout * 1000,
  }
  const value = (Key: string, Name: string | null, Value: string | number): WixElement => {
    const Type = typeof Value === 'number' ? 'integer' : Value.startsWith('%') ? 'expandable' : 'string'
    return el('RegistryValue', { Root: 'HKLM', Key, Name, Type, Value })
  }
  return [
    el('ServiceInstall', {
      Id: 'Service',
      Name,
      DisplayName: formattedLiteral(oneLine(title, 200)),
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
  ]
}

/** What the product needs beside the service's components. */
export function serviceActions({ name, wrapper }: MsiService, schema: 3 | 4): WixElement[] {
  const Id = 'AwaitService'
  return [
    // Windows Installer waits 30 seconds at most for a service to stop. This runs as the system, so it is not the
    // installed copy of the wrapper, which others may be able to replace.
    el('Binary', { Id, SourceFile: wixFileName(wrapper) }),
    el('CustomAction', {
      Id,
      BinaryKey: Id,
      ExeCommand: `stop ${name}`,
      Execute: 'deferred',
      Impersonate: 'no',
      Return: 'ignore',
    }),
    el('InstallExecuteSequence', {}, [
      scheduled('Custom', { Action: Id, Before: 'StopServices' }, 'REMOVE ~= "ALL"', schema),
    ]),
    ...gentleStop(schema),
  ]
}

/**
 * On Windows, cmd waits for the app after Ctrl-C, and NSSM ends by force only what outlasts the timeout. Wine's cmd ends at
 * once, and force would then cut the app's hooks short. So there NSSM uses none.
 */
function gentleStop(schema: 3 | 4): WixElement[] {
  const Key = 'SYSTEM\\CurrentControlSet\\Services\\winebus'
  return [
    el('Property', { Id: SKIPPED, Value: 0 }),
    el('Property', { Id: 'WINEDRIVER', Secure: 'yes' }, [
      el('RegistrySearch', { Id: 'WineDriver', Root: 'HKLM', Key, Name: 'Start', Type: 'raw' }),
    ]),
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
