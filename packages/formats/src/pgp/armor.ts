/** With the checksum line, which GnuPG 2.2 and rpm need to find the end. */
export function armorSignature(signature: Uint8Array): string {
  const lines =
    Buffer.from(signature)
      .toString('base64')
      .match(/.{1,64}/g) ?? []
  const checksum = Buffer.alloc(3)
  checksum.writeUIntBE(crc24(signature), 0, 3)
  const body = [...lines, `=${checksum.toString('base64')}`].join('\n')
  return `-----BEGIN PGP SIGNATURE-----\n\n${body}\n-----END PGP SIGNATURE-----\n`
}

/** RFC 9580, section 7: the last line break and the spaces at the ends of lines are not signed. */
export async function clearSigned(text: string, sign: (data: Uint8Array) => Promise<Uint8Array>): Promise<string> {
  const lines = text
    .replace(/\r?\n$/, '')
    .split(/\r?\n/)
    .map((line) => line.replace(/[ \t]+$/, ''))
  const signature = armorSignature(await sign(Buffer.from(lines.join('\r\n'))))
  const escaped = lines.map((line) => line.replace(/^-/, '- -')).join('\n')
  return `-----BEGIN PGP SIGNED MESSAGE-----\nHash: SHA512\n\n${escaped}\n${signature}`
}

function crc24(bytes: Uint8Array): number {
  let crc = 0xb704ce
  for (const byte of bytes) {
    crc ^= byte << 16
    for (let bit = 0; bit < 8; bit++) crc = (crc << 1) ^ (crc & 0x800000 ? 0x1864cfb : 0)
  }
  return crc
}
