import { withRevisionInside } from 'lading/plugin'

/**
 * Keeps the order that rpm gives a version. pacman's release can hold only numbers, so all of it goes in the version.
 * pacman has no tilde: there, a version comes before its own beginning only when letters follow a digit directly.
 */
export function archVersionOf(spelled: string): string {
  return (
    withRevisionInside(spelled)
      .replace(/~(?=g[0-9a-f]{4,})/, '.')
      .replace(/[.+]*~[.+~]*/g, '~')
      // Before every word.
      .replace(/~(?![a-z])/gi, '~A')
      // Nothing that follows `beta` sorts before it, but all that starts with `bet.` does.
      .replace(/[a-z]+~/gi, (word) => `${word.slice(0, -2) || 'A'}.`)
      .replaceAll('~', '')
  )
}
