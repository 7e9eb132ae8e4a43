import { shellQuote } from '@lading/formats'
import type { ScriptStep } from './keys.ts'
import type { UserScript } from './user-scripts.ts'

export interface ScriptParts {
  readonly before: readonly string[]
  /** The user's additions. */
  readonly own: readonly string[]
  readonly after: readonly string[]
}

export function partsOf(name: string, steps: readonly ScriptStep[], scripts: readonly UserScript[]): ScriptParts {
  const generated = (order: ScriptStep['order']): string[] =>
    steps.filter((step) => step.script === name && step.order === order).map(({ text }) => text)
  const own = scripts.filter((script) => script.name === name).map(({ text }) => text)
  return { before: generated('before'), own, after: generated('after') }
}

/** The user's script, if it has a `#!` line and nothing else has to run with it. */
export function soleScript({ before, own, after }: ScriptParts): string | undefined {
  return before.length + after.length === 0 && own.length === 1 && own[0]?.startsWith('#!') ? own[0] : undefined
}

/** The words of the `#!` line. As in the kernel, all that follows the program is one argument. */
export function interpreterOf(script: string): string[] {
  const [, program, argument] = /^#![ \t]*(\S+)[ \t]*(.*?)[ \t]*$/m.exec(script.split('\n', 1)[0] ?? '') ?? []
  return [program, argument].filter((word): word is string => Boolean(word))
}

/**
 * One sh script, without its `#!` line, that stops at the first part that fails. Each addition of the user's runs in a
 * process of its own, so that its `exit`, `exec`, `cd` and variables end with it.
 * `options` are the shell options for additions that have no `#!` line to choose their own.
 */
export function composeScript({ before, own, after }: ScriptParts, options: '-e' | '+e'): string {
  return ['set -e\n', ...before, ...own.map((text) => isolated(text, options)), ...after].join('\n')
}

function isolated(script: string, options: string): string {
  const interpreter = interpreterOf(script)
  const [program, argument] = interpreter
  if (program === undefined) return `(\nset ${options}\n${script}\n)\n`
  if (/^(\/usr)?\/bin\/sh$/.test(program) && /^(-[aeufx]+)?$/.test(argument ?? '')) {
    return `(\nset +e${argument ? ` ${argument}` : ''}\n${script.slice(script.indexOf('\n') + 1)}\n)\n`
  }
  let end = 'END_OF_SCRIPT'
  while (script.includes(end)) end += '_'
  // A file, so that the script keeps its standard input. It is not executed, since /tmp may forbid that.
  return [
    '(',
    'script=$(mktemp)',
    `trap 'rm -f "$script"' EXIT`,
    `cat >"$script" <<'${end}'\n${script}${end}`,
    `${interpreter.map(shellQuote).join(' ')} "$script" "$@"`,
    ')\n',
  ].join('\n')
}
