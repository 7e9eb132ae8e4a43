/** packageurl-js leaves a `+` in a version as it is, against the specification, and refuses some old npm names. */
export function packageUrl(
  type: string,
  path: readonly (string | undefined)[],
  version?: string,
  classifier?: string,
): string {
  const name = path.flatMap((part) => (part ? encodeURIComponent(part) : [])).join('/')
  const after = (sign: string, text?: string): string => (text ? sign + encodeURIComponent(text) : '')
  return `pkg:${type}/${name}${after('@', version)}${after('?classifier=', classifier)}`
}
