// Reads the part of sh that package.json scripts use for starting an app. The rest is refused, never guessed at.

/** Its message completes "the script cannot be followed, since". */
export class Unfollowable extends Error {}

/** Stands for a variable in an argument, until the start script runs: `${{env.PORT}}` or `${{env.PORT:-3000}}`. */
export const VARIABLE = /\$\{\{env\.(\w+)(?::-([^}]*))?\}\}/g

export function holdsVariable(word: string): boolean {
  return word.search(VARIABLE) >= 0
}

export function isVariable(word: string): boolean {
  return word !== '' && word.match(VARIABLE)?.[0] === word
}

const TOKEN = /(\s+)|(&&|;)|'([^']*)'|"((?:[^"\\]|\\.)*)"|\\(.)|((?:\$\{[^}]*\}|[^\s'"\\&;|<>()`])+)|(\|\||.)/gs
const EXPANSION = /\\([$`"\\])|\$([A-Za-z_]\w*)|\$\{([A-Za-z_]\w*)(?::?-([^}$'"`]*))?\}|(\$[^\s/]|`)/g

const OPERATORS: Readonly<Record<string, string>> = {
  '|': 'has a pipe',
  '||': 'has a fallback, after ||',
  '&': 'runs a command in the background',
  '<': 'redirects input',
  '>': 'redirects output',
  '(': 'runs a command inside another',
  '`': 'runs a command inside another',
}

/** The commands that `&&` and `;` join, each as its words. `known` gives the variables that have a value already. */
export function commandsIn(script: string, known: (name: string) => string | undefined): string[][] {
  const expand = (text: string): string =>
    text.replace(EXPANSION, (_, escaped, bare, braced, fallback, other) => {
      if (other) throw new Unfollowable(/[(`]/.test(other) ? `it ${OPERATORS['(']}` : `it uses the shell's ${other}`)
      const name: string = bare ?? braced
      return escaped ?? known(name) ?? `\${{env.${name}${fallback === undefined ? '' : `:-${fallback}`}}}`
    })
  const commands: string[][] = []
  let words: string[] = []
  let isInWord = false
  for (const [, space, joint, single, double, escaped, bare, operator] of script.matchAll(TOKEN)) {
    if (operator) throw new Unfollowable(`it ${OPERATORS[operator] ?? `has an unmatched ${operator}`}`)
    if (bare?.startsWith('#') && !isInWord) break
    if (joint) {
      commands.push(words)
      words = []
    } else if (!space) {
      words.push((isInWord ? words.pop() : '') + (single ?? escaped ?? expand(double ?? bare ?? '')))
    }
    isInWord = !space && !joint
  }
  return [...commands, words].filter((command) => command.length > 0)
}
