import type { Entry } from '../entry.ts'

export const ROOT_OWNER = '0:0'

/** Of the user or the group of a layer's entry. */
export function numberOf(name: string): number {
  return name === 'root' ? 0 : Number(name)
}

/** As `uid:gid`. */
export function ownerOf({ user, group }: Entry): string {
  return `${numberOf(user)}:${numberOf(group)}`
}
