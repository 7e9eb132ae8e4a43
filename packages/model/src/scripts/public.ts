export {
  bashScriptConfigLocation,
  bashScriptEnvConfigLocation,
  bashScriptExtraDefines,
  bashScriptReplacements,
  bashScriptTemplateLocation,
  batScriptConfigLocation,
  batScriptExtraDefines,
  batScriptReplacements,
  batScriptTemplateLocation,
  makeBashScripts,
  makeBatScripts,
  scriptShell,
} from './keys.ts'
