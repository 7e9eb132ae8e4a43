import { BuildError, type Problem } from '@lading/common'
import type { FileEntry } from '../entry.ts'
import { type Column, type ColumnName, columnsOf, type TableName } from './schema.ts'

/** An empty string is null, as it is to Windows Installer. */
export type Cell = string | number | FileEntry | null | undefined
export type Row<T extends TableName> = { [C in ColumnName<T>]?: Cell }
export type AnyRow = Readonly<Record<string, Cell>>

const MOST_PROBLEMS = 20

export class Database {
  readonly tables = new Map<TableName, AnyRow[]>()

  /** Asking for a table's rows makes the table. */
  rows<T extends TableName>(table: T): Row<T>[] {
    if (!this.tables.has(table)) this.tables.set(table, [])
    return this.tables.get(table) as Row<T>[]
  }

  add<T extends TableName>(table: T, ...rows: Row<T>[]): void {
    this.rows(table).push(...rows)
  }

  has(table: TableName): boolean {
    return (this.tables.get(table)?.length ?? 0) > 0
  }

  property(name: string): string | undefined {
    return this.rows('Property').find(({ Property }) => Property === name)?.Value as string | undefined
  }

  /** Replaces any value that it has. */
  setProperty(name: string, value: string): void {
    const row = this.rows('Property').find(({ Property }) => Property === name)
    if (row) row.Value = value
    else this.add('Property', { Property: name, Value: value })
  }

  /** Refuses what Windows would only stumble over while it installs: repeated keys, gaps, and references to nothing. */
  check(): void {
    const problems = [...this.tables].flatMap(([table, rows]) => this.#problemsOf(table, rows))
    if (problems.length > 0) throw new BuildError(problems.slice(0, MOST_PROBLEMS))
  }

  #problemsOf(table: TableName, rows: readonly AnyRow[]): Problem[] {
    const columns = columnsOf(table)
    const keys = columns.filter(({ isKey }) => isKey)
    const keyOf = (row: AnyRow): string => keys.map(({ name }) => row[name] ?? '').join('/')
    const messages: string[] = []
    const seen = new Set<string>()
    for (const row of rows) {
      // A file is found in its cabinet whatever the case of its id.
      const key = table === 'File' ? keyOf(row).toLowerCase() : keyOf(row)
      if (seen.has(key)) messages.push(`The ${table} ${keyOf(row)} is defined twice.`)
      seen.add(key)
    }
    for (const column of columns) {
      const faultOf = this.#judgeOf(column)
      for (const row of rows) {
        const fault = faultOf(row[column.name])
        if (fault) messages.push(`In the ${table} ${keyOf(row)}, ${column.name.replace(/_$/, '')} ${fault}.`)
      }
    }
    return messages.map((message) => ({ message, remedy: 'Correct the WiX source.' }))
  }

  #judgeOf({ kind, width, isNullable, range, keyTable, keyColumn = 1 }: Column): (cell: Cell) => string | undefined {
    const largest = 2 ** (width * 8 - 1) - 1
    const [low = -largest, high = largest] = range
    const targets = (keyTable?.split(';') ?? []) as TableName[]
    const known = new Set(
      targets.flatMap((target) => {
        const name = columnsOf(target)[keyColumn - 1]?.name ?? ''
        return (this.tables.get(target) ?? []).map((row) => row[name])
      }),
    )
    return (cell) => {
      if (isNull(cell)) return isNullable ? undefined : 'is missing'
      if (keyTable && !known.has(cell)) return `is ${cell}, and there is no such ${targets.join(' or ')}`
      const fits = kind !== 'number' || (Number.isInteger(Number(cell)) && Number(cell) >= low && Number(cell) <= high)
      return fits ? undefined : `is ${cell}, which is not a number from ${low} to ${high}`
    }
  }
}

export function isNull(cell: Cell): cell is '' | null | undefined {
  return cell === undefined || cell === null || cell === ''
}
