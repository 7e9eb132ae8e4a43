// Installed products are known by these values. Changing how one is derived breaks the upgrade of every package built before.

const NAMESPACE = '7c1d0a5e-3b8f-4e62-9a47-d5f0c2b6e913'

/** Loads node:crypto on first use, since the helpers for hand-written XML are synchronous and loaded at start. */
export function sha1(...parts: (string | Uint8Array)[]): string {
  const hash = process.getBuiltinModule('node:crypto').createHash('sha1')
  for (const part of parts) hash.update(part)
  return hash.digest('hex')
}

const NAMESPACE_BYTES = Buffer.from(NAMESPACE.replaceAll('-', ''), 'hex')

/** A version 5 UUID, in the upper case that Windows Installer demands. */
export function guidOf(kind: 'upgrade' | 'product' | 'component' | 'package', ...parts: string[]): string {
  return uuidOf(NAMESPACE_BYTES, [kind, ...parts].join('\n').normalize())
}

/** What `Guid="*"` gives. Packages made with wixl have these, down to the codes that stood for text outside ASCII. */
export function automaticGuidOf(path: string): string {
  const ascii = path.replace(/[^ -~]|~(?=u[\da-f]+~)/gu, (character) => `~u${character.codePointAt(0)?.toString(16)}~`)
  return uuidOf(Buffer.from('de73ba5aed964a66ba1bfbb44e659ad7', 'hex'), ascii)
}

function uuidOf(namespace: Uint8Array, name: string): string {
  const hex = sha1(namespace, name)
  const variant = ((Number.parseInt(hex.charAt(16), 16) & 0b11) | 0b1000).toString(16)
  const groups = [
    hex.slice(0, 8),
    hex.slice(8, 12),
    `5${hex.slice(13, 16)}`,
    variant + hex.slice(17, 20),
    hex.slice(20, 32),
  ]
  return groups.join('-').toUpperCase()
}

export function upgradeCodeOf(packageName: string): string {
  return guidOf('upgrade', packageName.toLowerCase())
}

export function productCodeOf(upgradeCode: string, version: string, architecture: string): string {
  return guidOf('product', upgradeCode, version, architecture)
}

/** `installPath` starts at a standard folder: `ProgramFiles64Folder/orders/bin/orders.bat`. Windows ignores its case. */
export function componentGuidOf(installPath: string): string {
  return guidOf('component', installPath.replaceAll('\\', '/').toLowerCase())
}
