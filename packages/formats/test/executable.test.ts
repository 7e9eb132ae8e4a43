import { join } from 'node:path'
import { expect, test } from 'vitest'
import { tempDirectory } from '#support/files.ts'
import { platformsOfBinary } from '../src/executable/index.ts'

const platformsOf = (bytes: Buffer) => platformsOfBinary(join(tempDirectory({ binary: bytes }), 'binary'))

function header(parts: Record<number, string>) {
  const bytes = Buffer.alloc(256)
  for (const [offset, hex] of Object.entries(parts)) bytes.write(hex, Number(offset), 'hex')
  return bytes
}

test.each([
  ['Linux', 'amd64', { 0: '7f454c460201', 18: '3e00' }],
  ['Linux', 'arm64', { 0: '7f454c460201', 18: 'b700' }],
  ['Linux', 'ppc64le', { 0: '7f454c460201', 18: '1500' }],
  ['Linux', 'ppc64', { 0: '7f454c460202', 18: '0015' }],
  ['Linux', 's390x', { 0: '7f454c460202', 18: '0016' }],
  ['Windows', 'arm64', { 0: '4d5a', 60: '80000000', 128: '5045000064aa' }],
  ['Windows', 'i386', { 0: '4d5a', 60: '80000000', 128: '504500004c01' }],
  ['macOS', 'arm64', { 0: 'cffaedfe0c000001' }],
  ['macOS', 'amd64', { 0: 'cffaedfe07000001' }],
])('a library for %s on %s is recognised', (system, processor, parts) => {
  expect(platformsOf(header(parts))).toEqual([{ system, processor }])
})

test('anything else is not', () => {
  const others = [
    Buffer.alloc(0),
    header({}),
    header({ 0: '4d5a', 60: 'ffffff00' }),
    header({ 0: '7f454c460201', 18: 'ffff' }),
  ]
  expect(others.flatMap(platformsOf)).toEqual([])
})
