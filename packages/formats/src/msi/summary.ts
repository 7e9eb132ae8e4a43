import { WESTERN_CODEPAGE } from '../wix/text.ts'
import { codepageOf } from './codepage.ts'

// The summary is a property set of [MS-OLEPS], whose fields Windows Installer gives meanings of its own.

export const SUMMARY_STREAM = '\x05SummaryInformation'
const FORMAT_ID = 'e0859ff2f94f6810ab9108002b27b3d9'
const TYPE = { short: 2, long: 3, text: 30, time: 64 }
const SECONDS_FROM_1601 = 11644473600n
const WORD_COUNT = { compressed: 2, needsNoElevation: 8 }
const READ_ONLY_RECOMMENDED = 2

export interface Summary {
  readonly subject: string
  readonly author: string
  readonly keywords: string
  readonly comments: string
  /** The processor and the language, such as `x64;1033`. */
  readonly template: string
  readonly installerVersion: number
  readonly isPerUser: boolean
}

export function summaryStream(summary: Summary, packageCode: string, mtime: number): Buffer {
  const time = typed(TYPE.time, Buffer.alloc(8))
  time.writeBigUInt64LE((BigInt(Math.floor(mtime)) + SECONDS_FROM_1601) * 10_000_000n, 4)
  const fields = Object.entries({
    1: typed(TYPE.short, words(Number(WESTERN_CODEPAGE))),
    2: text('Installation Database'),
    3: text(summary.subject),
    4: text(summary.author),
    5: text(summary.keywords),
    6: text(summary.comments),
    7: text(summary.template),
    9: text(packageCode),
    12: time,
    13: time,
    14: typed(TYPE.long, words(summary.installerVersion)),
    15: typed(TYPE.long, words(WORD_COUNT.compressed | (summary.isPerUser ? WORD_COUNT.needsNoElevation : 0))),
    18: text('Lading'),
    19: typed(TYPE.long, words(READ_ONLY_RECOMMENDED)),
  })
  let size = 8 + fields.length * 8
  const offsets = fields.flatMap(([id, value]) => {
    size += value.length
    return [Number(id), size - value.length]
  })
  // The byte order, a system, no class, and one section, which starts at 48.
  const header = [words(0xfffe, 0x20005, 0, 0, 0, 0, 1), Buffer.from(FORMAT_ID, 'hex'), words(48)]
  return Buffer.concat([...header, words(size, fields.length, ...offsets), ...fields.map(([, value]) => value)])
}

function text(value: string): Buffer {
  const bytes = codepageOf(WESTERN_CODEPAGE, []).encode(`${value.replace(/[^ -~\u00a0-\u00ff]/gu, '?')}\0`)
  return typed(TYPE.text, Buffer.concat([words(bytes.length), bytes], 4 + Math.ceil(bytes.length / 4) * 4))
}

function typed(type: number, value: Buffer): Buffer {
  return Buffer.concat([words(type), value])
}

function words(...values: number[]): Buffer {
  const bytes = Buffer.alloc(values.length * 4)
  for (const [index, value] of values.entries()) bytes.writeUInt32LE(value, index * 4)
  return bytes
}
