import { fill, type InitSystem, withQuotedPaths } from 'lading/plugin'
import functions from './functions.sh?raw'
import template from './init-script.sh?raw'

export const SYSTEMV: InitSystem = {
  name: 'systemv',
  path: (name) => `/etc/init.d/${name}`,
  directories: ['/etc/init.d', '/etc/rc.d/init.d'],
  template,
  render: (chosen, values) =>
    fill(chosen, {
      ...withQuotedPaths(values),
      // systemd offers a reload only if the script's line of usage does.
      reload_usage: values.reload_signal ? 'reload|' : '',
      chkconfig_runlevels: values.start_runlevels?.replaceAll(' ', '') ?? '',
    }),
  functions,
  logFile: 'stdout.log',
  // On Red Hat's systems /etc/init.d is a link that chkconfig brings, and a directory there would be in its way.
  prerequisites: { rpm: ['(chkconfig or insserv-compat)'] },
}
