import { fill, type InitSystem, type Placeholders, type Template, withQuotedPaths } from 'lading/plugin'
import functions from './functions.sh?raw'
import template from './job.conf?raw'

export const UPSTART: InitSystem = {
  name: 'upstart',
  path: (name) => `/etc/init/${name}.conf`,
  directories: ['/etc/init'],
  template,
  render,
  functions,
}

const digits = (runlevels = ''): string => runlevels.replaceAll(' ', '')

function render(template: Template, values: Placeholders): string {
  const { start_facilities: after, stop_facilities: until, file_descriptor_limit: limit, restart } = values
  const respawn = [
    'respawn',
    `respawn limit ${values.retries ? `${values.retries} ${values.retry_interval}` : 'unlimited'}`,
    ...(restart === 'on-failure' ? [`normal exit 0 ${values.success_exit_status}`] : []),
  ]
  return fill(template, {
    ...withQuotedPaths(values),
    descr: (values.descr ?? '').replace(/["\\]/g, '\\$&'),
    start_event: `runlevel [${digits(values.start_runlevels)}]${after ? ` and (${after})` : ''}`,
    stop_event: `runlevel [${digits(values.stop_runlevels)}]${until ? ` or (${until})` : ''}`,
    respawn: restart === 'no' ? '' : respawn.join('\n'),
    reload: values.reload_signal ? `reload signal SIG${values.reload_signal}\n` : '',
    file_limit: limit ? `limit nofile ${limit} ${limit}` : '',
  })
}
