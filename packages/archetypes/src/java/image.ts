import {
  APP_HOME,
  bashScriptConfigLocation,
  bashScriptExtraDefines,
  type Computation,
  configuration,
  directStart,
  executableScriptName,
  launchCommand,
  mappings,
  type Validator,
  validator,
} from 'lading/plugin'
import { mainClass } from './keys.ts'

/** With several main classes and none chosen, a container would run whatever its base runs. */
export const warnOfNoEntrypoint: Computation<Validator> = validator(
  { mainClass, start: directStart, configuration },
  ({ mainClass, start, configuration }) =>
    mainClass === null && start?.program === null && start.args.length === 0
      ? [
          {
            severity: 'warning',
            message: 'The image does not start the application, since no main class was chosen.',
            remedy: `Set mainClass.in(${configuration}) to one of discoveredMainClasses, or set ${start.setBy}.`,
          },
        ]
      : [],
)

/** An image starts Java directly, so the file that only the start script reads would be ignored without a word. */
export const warnOfUnreadArguments: Computation<Validator> = validator(
  {
    file: bashScriptConfigLocation,
    mappings,
    start: directStart,
    direct: launchCommand,
    script: executableScriptName,
  },
  ({ file, mappings, start, direct, script }) =>
    direct && start && start.program?.[0] === direct[0] && mappings.some(({ to }) => to === file)
      ? [
          {
            severity: 'warning',
            message: `The image starts Java without the start script, so ${file} is not read.`,
            remedy: `Move its options to javaOptions, or, on a base with a shell, add ${start.setBy}.set(['${APP_HOME}/bin/${script}']).`,
          },
        ]
      : [],
)

export const warnOfUnrunDefines: Computation<Validator> = validator(
  {
    lines: bashScriptExtraDefines,
    start: directStart,
    direct: launchCommand,
    script: executableScriptName,
    configuration,
  },
  ({ lines, start, direct, script, configuration }) =>
    direct && start && start.program?.[0] === direct[0] && lines.length > 0
      ? [
          {
            severity: 'warning',
            message: 'The image starts Java without the start script, so bashScriptExtraDefines are not run.',
            remedy:
              `On a base with a shell, add ${start.setBy}.set(['${APP_HOME}/bin/${script}']). ` +
              `Or move their options to javaOptions, and add bashScriptExtraDefines.in(${configuration}).set([]).`,
          },
        ]
      : [],
)
