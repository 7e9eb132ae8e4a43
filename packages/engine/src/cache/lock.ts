import { mkdirSync, readdirSync, rmSync, statSync, utimesSync, writeFileSync } from 'node:fs'
import { hostname } from 'node:os'
import { join } from 'node:path'
import { codeOf, isRunning } from '@lading/common'

const HEARTBEAT_MS = 5000
const ABANDONED_AFTER_MS = 60_000
const host = hostname().replace(/[^\w-]/g, '-')
const ownTickets = new Set<string>()

/**
 * Runs `work` while no other process or task holds `name`.
 * Each contender first puts down a ticket of its own and then looks for others, so two can never both see none.
 * Nobody takes over another's file, which is why a killed holder's ticket can be removed at once and without a race.
 */
export async function withLock<T>(
  directory: string,
  name: string,
  waiting: { signal: AbortSignal; onWait(): void },
  work: () => Promise<T>,
): Promise<T> {
  const ticket = `${name}.${host}.${process.pid}.${Math.random().toString(36).slice(2)}`
  const file = join(directory, ticket)
  const heartbeat = setInterval(() => touch(file), HEARTBEAT_MS).unref()
  ownTickets.add(ticket)
  try {
    for (let attempt = 0; !tryAcquire(directory, name, ticket); attempt++) {
      if (attempt === 10 && !isWantedInProcess(name, ticket)) waiting.onWait()
      await new Promise((done) => setTimeout(done, 10 + Math.random() * 60))
      waiting.signal.throwIfAborted()
    }
    return await work()
  } finally {
    clearInterval(heartbeat)
    rmSync(file, { force: true })
    ownTickets.delete(ticket)
  }
}

/** Removes the tickets of killed processes, and returns the others. */
export function liveTickets(directory: string): string[] {
  return readdirSync(directory).filter((ticket) => {
    if (isLive(directory, ticket)) return true
    rmSync(join(directory, ticket), { force: true, recursive: true })
    return false
  })
}

function isWantedInProcess(name: string, ticket: string): boolean {
  return [...ownTickets].some((other) => other !== ticket && other.startsWith(`${name}.`))
}

function tryAcquire(directory: string, name: string, ticket: string): boolean {
  try {
    mkdirSync(directory, { recursive: true })
    writeFileSync(join(directory, ticket), '')
    if (!liveTickets(directory).some((other) => other !== ticket && other.startsWith(`${name}.`))) return true
    rmSync(join(directory, ticket))
  } catch (error) {
    // Another run's `clean` took the directory away in between.
    if (codeOf(error) !== 'ENOENT' || isMkdir(error)) throw error
  }
  return false
}

function isMkdir(error: unknown): boolean {
  return (error as NodeJS.ErrnoException).syscall === 'mkdir'
}

function isLive(directory: string, ticket: string): boolean {
  if (ownTickets.has(ticket)) return true
  const [, ticketHost, pid] = ticket.split('.')
  const stats = statSync(join(directory, ticket), { throwIfNoEntry: false })
  // The heartbeat covers what a process id cannot: another machine, or an id that has been reused.
  if (!stats || Date.now() - stats.mtimeMs > ABANDONED_AFTER_MS) return false
  return ticketHost !== host || (Number(pid) !== process.pid && isRunning(Number(pid)))
}

function touch(file: string): void {
  try {
    utimesSync(file, new Date(), new Date())
  } catch {
    // The ticket is down only while the lock is held.
  }
}
