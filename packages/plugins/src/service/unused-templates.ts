import { relative, resolve } from 'node:path'
import {
  initSystem,
  isProjectFile,
  linuxStartScriptTemplate,
  templateFolder,
  type ValidationProblem,
  validator,
} from 'lading/plugin'

const chooseIt = (config: string, path: string): string =>
  `Write linuxStartScriptTemplate.in(${config}).set('${path}'), or delete it.`

/** The files that sbt-native-packager reads for an init system, and Lading does not. */
const REMEDIES: Readonly<Record<string, (path: string) => string>> = {
  'loader-functions': () =>
    'Lading registers and starts the service itself. Put your own steps in maintainerScripts, and delete the file.',
  'start-debian-template': (path) => chooseIt('Debian', path),
  'start-rpm-template': (path) => chooseIt('Rpm', path),
}

export const warnOfUnusedTemplates = validator(
  { system: initSystem, folder: templateFolder, chosen: linuxStartScriptTemplate },
  async ({ system, folder, chosen }, _, ctx) => {
    const problems: ValidationProblem[] = []
    for (const [name, remedy] of system ? Object.entries(REMEDIES) : []) {
      const file = resolve(folder, `systemloader/${system?.name}/${name}`)
      if ((chosen !== null && name.startsWith('start-')) || !(await isProjectFile(file, ctx))) continue
      const path = relative(ctx.baseDirectory, file).replaceAll('\\', '/')
      problems.push({ severity: 'warning', message: `${path} is not used.`, remedy: remedy(path) })
    }
    return problems
  },
)
