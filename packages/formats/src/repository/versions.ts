/** As dpkg orders them: numbers by value, `~` before the end, and letters before other signs. */
export function compareVersions(a: string, b: string): number {
  const partsOf = (version: string): RegExpExecArray[] => [...version.matchAll(/(\D*)(\d*)/g)]
  const [left, right] = [partsOf(a), partsOf(b)]
  for (let index = 0; index < Math.max(left.length, right.length); index++) {
    const [, leftText = '', leftNumber = ''] = left[index] ?? []
    const [, rightText = '', rightNumber = ''] = right[index] ?? []
    const order = compareTexts(leftText, rightText) || Math.sign(Number(BigInt(leftNumber) - BigInt(rightNumber)))
    if (order !== 0) return order
  }
  return 0
}

function compareTexts(a: string, b: string): number {
  for (let index = 0; index < Math.max(a.length, b.length); index++) {
    const order = weightOf(a.charAt(index)) - weightOf(b.charAt(index))
    if (order !== 0) return Math.sign(order)
  }
  return 0
}

function weightOf(character: string): number {
  if (character === '~' || character === '') return character === '' ? 0 : -1
  return character.charCodeAt(0) + (/[a-z]/i.test(character) ? 0 : 256)
}
