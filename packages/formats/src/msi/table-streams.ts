import { BuildError } from '@lading/common'
import { codepageOf } from './codepage.ts'
import { LONGEST_STREAM_NAME } from './compound-file.ts'
import { type AnyRow, type Database, isNull } from './database.ts'
import { type Column, columnsOf, type TableName } from './schema.ts'

const ALPHABET = '0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz._'
const TABLE_MARK = '\u4840'
const TYPE_BITS = { stored: 0x100, localizable: 0x200, short: 0x400, object: 0x800, nullable: 0x1000, key: 0x2000 }
const WIDE_REFERENCES = 0x80000000
const LARGEST_SHORT = 0xffff
/** The top bit of a string's count of uses, without which Windows takes each of its bytes for a character. */
const MULTIBYTE = 0x8000

type Shape = Pick<Column, 'name' | 'kind' | 'width' | 'isKey'>
type Table = readonly [name: string, columns: readonly Shape[], rows: readonly AnyRow[]]

/** Windows Installer packs two characters of a name into one. */
export function streamName(name: string): string {
  const packed = name.replace(/[\w.]{1,2}/g, ([first = '', second]) => {
    const low = ALPHABET.indexOf(first)
    return String.fromCharCode(second ? 0x3800 + low + (ALPHABET.indexOf(second) << 6) : 0x4800 + low)
  })
  if (packed.length <= LONGEST_STREAM_NAME) return packed
  throw new BuildError(`The name ${name} is too long for a stream of an MSI.`, { remedy: 'Give it a shorter id.' })
}

/** The streams that hold the tables, their descriptions and their strings, by name. */
export function tableStreams(database: Database, codepage: string | undefined): Map<string, Buffer> {
  const names: TableName[] = ['_Validation', ...[...database.tables.keys()].sort()]
  const described = names.map((name) => {
    const rows = database.tables.get(name) ?? names.flatMap(validationRows)
    return [name, columnsOf(name).map((column) => widened(column, rows)), rows] as const
  })
  const tables = [...catalogue(described), ...described]

  const pool = new Map<string, { readonly id: number; uses: number }>()
  const intern = (text: string): number => {
    const known = pool.get(text) ?? { id: pool.size + 1, uses: 0 }
    if (known.uses++ === 0) pool.set(text, known)
    return known.id
  }
  const stored = tables.map(([, columns, rows]) => columns.map((column) => storedValues(column, rows, intern)))
  const referenceSize = pool.size > LARGEST_SHORT ? 3 : 2

  const streams = new Map<string, Buffer>()
  const add = (name: string, bytes: Buffer): void => void streams.set(TABLE_MARK + streamName(name), bytes)
  for (const [index, [name, columns, rows]] of tables.entries()) {
    if (rows.length > 0) add(name, byColumn(columns, stored[index] ?? [], referenceSize))
  }
  const texts = [...pool.keys()]
  const { number, encode } = codepageOf(codepage, texts)
  const data = texts.map(encode)
  const index = [...pool].flatMap(([text, { uses }], at) => poolWords(text, data[at]?.length ?? 0, uses))
  const poolBytes = Buffer.alloc(4 + index.length * 2)
  poolBytes.writeUInt32LE(number + (referenceSize === 3 ? WIDE_REFERENCES : 0))
  for (const [at, word] of index.entries()) poolBytes.writeUInt16LE(word, 4 + at * 2)
  add('_StringPool', poolBytes)
  add('_StringData', Buffer.concat(data))
  return streams
}

/** Readers differ on which of a long string's two counts is the high word of its length, so both are. */
function poolWords(text: string, length: number, uses: number): number[] {
  const mark = length === text.length ? 0 : MULTIBYTE
  if (length <= LARGEST_SHORT) return [length, Math.min(uses, MULTIBYTE - 1) | mark]
  return [0, (length >>> 16) | mark, length & LARGEST_SHORT, length >>> 16]
}

/** A database says for itself how long its texts may be. */
function widened(column: Column, rows: readonly AnyRow[]): Column {
  const overflows = (row: AnyRow): boolean => String(row[column.name] ?? '').length > column.width
  return column.kind === 'text' && rows.some(overflows) ? { ...column, width: 0 } : column
}

function validationRows(Table: TableName): AnyRow[] {
  return columnsOf(Table).map((column) => ({
    Table,
    Column: column.name,
    Nullable: column.isNullable ? 'Y' : 'N',
    MinValue: column.range[0],
    MaxValue: column.range[1],
    KeyTable: column.keyTable,
    KeyColumn: column.keyColumn,
    Category: column.category,
    Set: column.set,
  }))
}

function catalogue(tables: readonly (readonly [string, readonly Column[], unknown])[]): Table[] {
  const shape = (name: string, kind: Shape['kind'], isKey: boolean): Shape => ({ name, kind, isKey, width: 2 })
  const table = shape('Table', 'text', true)
  const columns = [table, shape('Number', 'number', true), shape('Name', 'text', false), shape('Type', 'number', false)]
  const rows = tables.flatMap(([Table, all]) =>
    all.map((column, index) => ({ Table, Number: index + 1, Name: column.name, Type: typeOf(column) })),
  )
  return [
    ['_Tables', [table], tables.map(([Table]) => ({ Table }))],
    ['_Columns', columns, rows],
  ]
}

function typeOf({ kind, width, isKey, isNullable, isLocalizable }: Column): number {
  const { stored, localizable, short, object, nullable, key } = TYPE_BITS
  const base = { text: object | short, stream: object, number: width === 2 ? short : 0 }[kind]
  return width | stored | base | (isLocalizable ? localizable : 0) | (isNullable ? nullable : 0) | (isKey ? key : 0)
}

/** Null is 0, so numbers are offset by half their range. */
function storedValues(
  { name, kind, width }: Shape,
  rows: readonly AnyRow[],
  intern: (text: string) => number,
): number[] {
  return rows.map(({ [name]: cell }) => {
    if (isNull(cell)) return 0
    if (kind === 'number') return Number(cell) + 2 ** (width * 8 - 1)
    return kind === 'text' ? intern(String(cell)) : 1
  })
}

/** Rows are in the order of their keys as stored, which for text is that of the pool. */
function byColumn(columns: readonly Shape[], values: readonly number[][], referenceSize: number): Buffer {
  const keys = values.filter((_, index) => columns[index]?.isKey)
  const order = [...(values[0] ?? []).keys()].sort((a, b) => {
    const differing = keys.find((key) => key[a] !== key[b]) ?? []
    return (differing[a] ?? 0) - (differing[b] ?? 0)
  })
  const parts = columns.map(({ kind, width }, index) => {
    const size = { text: referenceSize, number: width, stream: 2 }[kind]
    const bytes = Buffer.alloc(order.length * size)
    for (const [at, row] of order.entries()) bytes.writeUIntLE(values[index]?.[row] ?? 0, at * size, size)
    return bytes
  })
  return Buffer.concat(parts)
}
