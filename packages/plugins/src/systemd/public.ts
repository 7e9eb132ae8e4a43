import { posix } from 'node:path'
import { fill, type InitSystem, type Placeholders, type Template } from 'lading/plugin'
import functions from './functions.sh?raw'
import template from './unit.service?raw'
import { dependenciesOf, exitStatusesOf } from './values.ts'

export const SYSTEMD: InitSystem = {
  name: 'systemd',
  // Debian reads this directory too, whether or not /usr is merged.
  path: (name) => `/usr/lib/systemd/system/${name}.service`,
  directories: [
    '/usr/lib/systemd/system',
    '/lib/systemd/system',
    '/usr/local/lib/systemd/system',
    '/etc/systemd/system',
  ],
  template,
  render,
  functions,
  // A first boot applies the presets to every unit. The first file that names it wins, and distributions' start at 85.
  files: ({ name, autostart }) => ({
    [`/usr/lib/systemd/system-preset/80-${name}.preset`]: `${autostart ? 'enable' : 'disable'} ${name}.service\n`,
  }),
  refuses: (program) => (/["'\\$]/.test(program) ? 'a quote, a backslash or a dollar sign' : undefined),
}

function render(template: Template, values: Placeholders): string {
  const quoted = (path: string): string => (/[\s"'\\]/.test(path) ? `"${path.replace(/["\\]/g, '\\$&')}"` : path)
  const unit = {
    ...values,
    ...dependenciesOf(values.start_facilities ?? '', values.stop_facilities ?? ''),
    success_exit_status: exitStatusesOf(values.success_exit_status ?? ''),
    // At the end of a line, a backslash would join the next line to it.
    descr: (values.descr ?? '').replace(/[\\\s]+$/, ''),
    // A minimal system has no /bin/kill.
    reload_command: values.reload_signal ? `/bin/sh -c 'kill -s ${values.reload_signal} \${MAINPID}'` : '',
    start_command: quoted(values.start_command ?? ''),
    writable_paths: [values.chdir, values.config_dir, values.daemon_home, `${values.logdir}/${values.app_name}`]
      .map((path) => posix.normalize(path ?? ''))
      .filter((path) => /^\/(usr|etc)\//.test(path))
      .map((path) => quoted(`-${path}`))
      .join(' '),
  }
  const escaped = Object.fromEntries(Object.entries(unit).map(([name, value]) => [name, value.replaceAll('%', '%%')]))
  // systemd complains of a number that is empty, so a line whose value is only an empty placeholder is left out.
  const text = template.text.replace(/^\w+=\$\{\{(\w+)\}\}$/gm, (line, name) => (escaped[name] === '' ? '\0' : line))
  return fill({ ...template, text }, escaped)
    .replaceAll('\0\n', '')
    .replace(/ +$/gm, '')
}
