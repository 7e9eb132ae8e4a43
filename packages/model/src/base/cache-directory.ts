import { homedir } from 'node:os'
import { join, resolve } from 'node:path'

/** Where content shared by all projects is cached. Anything in it may be missing or damaged, and it may be read-only. */
export function sharedCacheDirectory(): string {
  const { LADING_CACHE_DIR, LOCALAPPDATA, XDG_CACHE_HOME } = process.env
  if (LADING_CACHE_DIR) return resolve(LADING_CACHE_DIR)
  if (process.platform === 'win32' && LOCALAPPDATA) return join(LOCALAPPDATA, 'lading', 'cache')
  if (process.platform === 'darwin') return join(homedir(), 'Library', 'Caches', 'lading')
  return join(XDG_CACHE_HOME || join(homedir(), '.cache'), 'lading')
}
