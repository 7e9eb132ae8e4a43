import { dirname, relative, sep } from 'node:path'
import { fileURLToPath } from 'node:url'
import { isDeclaringBuiltIns } from './identity.ts'

interface Frame {
  readonly file: string
  readonly line: number
}

/** A call site. V8 formats `stack` on first use, so the many that nobody asks about cost little. */
export interface Position {
  readonly stack?: string
}

const ownDirectory = dirname(fileURLToPath(import.meta.url)) + sep

const userFrames = new WeakMap<Position, Frame | undefined>()

export function callerOf(callee: (...args: never[]) => unknown): Position {
  const position: Position = {}
  if (isDeclaringBuiltIns) return position
  const limit = Error.stackTraceLimit
  Error.stackTraceLimit = 1
  Error.captureStackTrace(position, callee)
  Error.stackTraceLimit = limit
  return position
}

export function framesOf(position: Position): Frame[] {
  return [...(position.stack ?? '').matchAll(/^\s+at (?:async )?(?:[^(\n]* \()?(.+):(\d+):\d+\)?$/gm)].map(
    ([, file = '', line]) => ({ file: file.startsWith('file:') ? fileURLToPath(file) : file, line: Number(line) }),
  )
}

/** The call site, unless it is inside Lading. */
export function userFrameOf(position: Position): Frame | undefined {
  if (!userFrames.has(position)) {
    const [frame] = framesOf(position)
    userFrames.set(position, frame?.file.startsWith(ownDirectory) ? undefined : frame)
  }
  return userFrames.get(position)
}

export function formatFrame({ file, line }: Frame, root: string): string {
  return `${relative(root, file)}:${line}`
}
