import { definePlugin } from '@lading/engine'
import { mappings } from '../packaging/keys.ts'
import { PackagingPlugin } from '../packaging/plugin.ts'
import {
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

/** What start scripts share, whatever they start. An archetype sets `makeBashScripts` and `makeBatScripts`. */
export const StartScriptsPlugin = definePlugin({
  name: 'StartScripts',
  description: 'Puts sh and bat start scripts in bin.',
  requires: [PackagingPlugin],
  settings: [
    makeBashScripts.set([]),
    makeBatScripts.set([]),
    bashScriptExtraDefines.set([]),
    batScriptExtraDefines.set([]),
    bashScriptConfigLocation.set('conf/application.ini'),
    batScriptConfigLocation.set('conf/application.ini'),
    bashScriptEnvConfigLocation.set(null),
    scriptShell.set('/bin/sh'),
    bashScriptTemplateLocation.set(null),
    batScriptTemplateLocation.set(null),
    bashScriptReplacements.set({}),
    batScriptReplacements.set({}),
    // In front, so that a script of the user's own in src/universal/bin replaces the generated one.
    mappings.update({ makeBashScripts, makeBatScripts }, (others, values) => [
      ...values.makeBashScripts,
      ...values.makeBatScripts,
      ...others,
    ]),
  ],
})
