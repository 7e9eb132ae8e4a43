import { fill, type InitSystem, type Placeholders, type Template } from 'lading/plugin'
import functions from './functions.sh?raw'
import template from './unit.service?raw'

export const SYSTEMD: InitSystem = {
  name: 'systemd',
  // Debian reads this directory too, whether or not /usr is merged.
  path: (name) => `/usr/lib/systemd/system/${name}.service`,
  template,
  render,
  functions,
  refuses: (program) => (/["'\\$]/.test(program) ? 'a quote, a backslash or a dollar sign' : undefined),
}

function render(template: Template, values: Placeholders): string {
  const quoted = (path: string): string => (/\s/.test(path) ? `"${path}"` : path)
  const unit = {
    ...values,
    // At the end of a line, a backslash would join the next line to it.
    descr: (values.descr ?? '').replace(/[\\\s]+$/, ''),
    start_command: quoted(values.start_command ?? ''),
    writable_paths: [values.chdir, values.config_dir, values.daemon_home, `${values.logdir}/${values.app_name}`]
      .filter((path) => /^\/(usr|etc)\//.test(path ?? ''))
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
