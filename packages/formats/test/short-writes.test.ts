import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test, vi } from 'vitest'
import { tempDirectory } from '#support/files.ts'
import { writeAtomically } from '../src/io/atomic.ts'
import { writeAll } from '../src/io/sink.ts'
import { noise } from './support/trees.ts'

const disk = vi.hoisted(() => ({ takes: 0 }))

vi.mock('node:fs', async (original) => {
  const fs = await original<typeof import('node:fs')>()
  const writevSync = (descriptor: number, pieces: Uint8Array[], position: number) =>
    fs.writevSync(descriptor, [Buffer.concat(pieces).subarray(0, disk.takes)], position)
  return { ...fs, writevSync }
})

test.each([0, 3, 10, 15, 200_015, 300_000, 400_015])(
  'a write of pieces that stops at byte %i goes on from there',
  async (takes) => {
    disk.takes = takes
    const file = join(tempDirectory(), 'out')
    const [first, last, ...pieces] = [10, 7, 5, 200_000, 0, 200_000].map(noise)
    const size = await writeAtomically(file, async (output) => {
      await output.write(first)
      await writeAll(output, pieces)
      await output.write(last)
      return output.position
    })
    expect(size).toBe(400_022)
    expect(readFileSync(file).equals(Buffer.concat([first, ...pieces, last]))).toBe(true)
  },
)
