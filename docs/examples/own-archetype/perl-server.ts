import { ServicePlugin, STANDARD_FORMATS } from 'lading'
import * as L from 'lading/plugin'

export const perlScript = L.settingKey<string>('perlScript', 'The file in `src/perl` that starts the server.')

const PERL: L.Runtime = {
  name: 'perl',
  version: 5,
  dependencies: { debian: ['perl-base'], rpm: ['perl-interpreter'], arch: ['perl'] },
  baseImage: 'perl:5-slim',
  environment: { PERL_SKIP_LOCALE_INIT: '1' },
}

const command = L.from({ perlScript }, (values) => ['perl', `${L.APP_HOME}/lib/${values.perlScript}`])

const startScript = L.from({ command, name: L.executableScriptName }, ({ command, name }) => {
  const lines = ['#!/bin/sh', L.SH_FIND_HOME, L.SH_APP_ROOT, `exec ${command.map(L.shArgument).join(' ')} "$@"`]
  return L.shScript(name, `${lines.join('\n')}\n`)
})

const requireScript = L.validator({ perlScript }, (values, entries) =>
  entries.some(({ path }) => path.endsWith(`lib/${values.perlScript}`))
    ? []
    : [{ message: `src/perl has no ${values.perlScript}.`, remedy: 'Correct perlScript.', key: perlScript }],
)

/** It names no format: each takes the files, the runtime, the command and the service in its own way. */
export const PerlServer = L.definePlugin({
  name: 'PerlServer',
  description: 'A Perl program that runs as a service.',
  requires: [...STANDARD_FORMATS, ServicePlugin],
  settings: [
    perlScript.set('server.pl'),
    L.hostRuntime.set(PERL),
    L.launchCommand.set(command),
    L.mappings.append(startScript, L.contentOf('src/perl', 'lib')),
    L.validatePackageValidators.in(L.Universal).append(requireScript),
  ],
})
