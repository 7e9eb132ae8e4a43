import { settingKey, taskKey } from '@lading/engine'
import * as z from 'zod/mini'
import { oneLine, optionalFileKey } from '../base/keys.ts'
import { mappingList, mappingListOptions } from '../mappings/key.ts'
import type { Mapping, MappingInput } from '../mappings/mapping.ts'

export const makeBashScripts = taskKey<Mapping[], readonly MappingInput[]>(
  'makeBashScripts',
  'The sh start scripts, as mappings. Set it to `[]` for none.',
  mappingList,
  mappingListOptions,
)

export const makeBatScripts = taskKey<Mapping[], readonly MappingInput[]>(
  'makeBatScripts',
  'The Windows start scripts, as mappings. Set it to `[]` for none.',
  mappingList,
  mappingListOptions,
)

export const bashScriptExtraDefines = taskKey<readonly string[]>(
  'bashScriptExtraDefines',
  'Lines of sh that the start script runs before it starts the application.',
  z.array(z.string()),
)

export const batScriptExtraDefines = taskKey<readonly string[]>(
  'batScriptExtraDefines',
  'Lines of batch that the Windows start script runs before it starts the application.',
  z.array(z.string()),
)

export const bashScriptConfigLocation = settingKey<string | null>(
  'bashScriptConfigLocation',
  'The file of arguments that the sh script reads, absolute or relative to the package. Default: `conf/application.ini`.',
  z.nullable(oneLine),
)

export const batScriptConfigLocation = settingKey<string | null>(
  'batScriptConfigLocation',
  'The file of arguments that the bat script reads, absolute or relative to the package. Default: `conf/application.ini`.',
  z.nullable(oneLine),
)

export const bashScriptEnvConfigLocation = settingKey<string | null>(
  'bashScriptEnvConfigLocation',
  'A file of `NAME=value` lines that the sh script sources first and exports, such as `/etc/default/app`. Default: null.',
  z.nullable(oneLine),
)

export const scriptShell = settingKey<string>(
  'scriptShell',
  'What follows `#!` in the sh scripts. Default: `/bin/sh`.',
  oneLine.check(z.regex(/^\//, 'expected an absolute path, such as /bin/bash or /usr/bin/env bash')),
)

export const bashScriptTemplateLocation = optionalFileKey(
  'bashScriptTemplateLocation',
  'The template of the sh script. Default: null, which means `src/templates/bash-template` if it exists.',
)

export const batScriptTemplateLocation = optionalFileKey(
  'batScriptTemplateLocation',
  'The template of the bat script. Default: null, which means `src/templates/bat-template` if it exists.',
)

export const bashScriptReplacements = taskKey<Readonly<Record<string, string>>>(
  'bashScriptReplacements',
  'More placeholders for the sh templates, by name. Their text goes in as it is.',
  z.record(z.string(), z.string()),
)

export const batScriptReplacements = taskKey<Readonly<Record<string, string>>>(
  'batScriptReplacements',
  'More placeholders for the bat templates, by name. Their text goes in as it is.',
  z.record(z.string(), z.string()),
)
