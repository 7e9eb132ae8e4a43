import { distance } from 'fastest-levenshtein'

/** Up to three of `known` that `wanted` could be a slip for, the closest first. */
function nearestNames(wanted: string, known: Iterable<string>): string[] {
  const typed = wanted.toLowerCase()
  const tolerance = Math.max(2, Math.floor(typed.length / 3))
  return [...new Set(known)]
    .filter((name) => name !== wanted)
    .map((name) => ({ name, edits: distance(typed, name.toLowerCase()) }))
    .filter(({ name, edits }) => edits <= tolerance || (typed.length > 3 && name.toLowerCase().includes(typed)))
    .sort((a, b) => a.edits - b.edits)
    .slice(0, 3)
    .map(({ name }) => name)
}

/** A sentence that ends in a space, or nothing. */
export function didYouMean(wanted: string, known: Iterable<string>): string {
  const names = nearestNames(wanted, known)
  return names.length > 0 ? `Did you mean ${names.join(' or ')}? ` : ''
}
