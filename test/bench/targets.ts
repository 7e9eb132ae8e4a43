import { type Contender, median, type Result } from './measure.ts'

export interface Figures {
  seconds: number
  size: number
  peakBytes: number
}

export interface Target {
  subject: Contender
  /** The subject itself, for a target that is not a comparison. */
  peer: Contender
  goal: string
  judge(ours: Figures, theirs: Figures): { measured: string; met: boolean }
}

export function figuresOf({ samples, size = Number.NaN }: Result): Figures {
  const peakBytes = Math.max(...samples.map((sample) => sample.peakBytes))
  return { seconds: median(samples.map((sample) => sample.seconds)), size, peakBytes }
}

export const megabytes = (bytes: number, digits = 0) => `${(bytes / 1e6).toFixed(digits)} MB`

export function faster(subject: Contender, peer: Contender, times: number): Target {
  const goal = times === 1 ? `no slower than ${peer.name}` : `${times}× faster than ${peer.name}`
  const judge: Target['judge'] = (ours, theirs) => {
    const ratio = theirs.seconds / ours.seconds
    return { measured: `${ratio.toFixed(2)}×`, met: ratio >= times }
  }
  return { subject, peer, goal, judge }
}

export function timeWithin(subject: Contender, peer: Contender, times: number): Target {
  const judge: Target['judge'] = (ours, theirs) => {
    const ratio = ours.seconds / theirs.seconds
    return { measured: `${ratio.toFixed(2)}×`, met: ratio <= times }
  }
  return { subject, peer, goal: `at most ${times}× the time of ${peer.name}`, judge }
}

export function sizeWithin(subject: Contender, peer: Contender, percent: number): Target {
  const judge: Target['judge'] = (ours, theirs) => {
    const excess = (ours.size / theirs.size - 1) * 100
    return { measured: `${excess < 0 ? '' : '+'}${excess.toFixed(1)}%`, met: excess <= percent }
  }
  return { subject, peer, goal: `${percent ? `size within ${percent}% of` : 'no larger than'} ${peer.name}`, judge }
}

export function memoryAtMost(subject: Contender, bytes: number): Target {
  const judge: Target['judge'] = ({ peakBytes }) => ({ measured: megabytes(peakBytes), met: peakBytes <= bytes })
  return { subject, peer: subject, goal: `peak memory at most ${megabytes(bytes)}`, judge }
}
