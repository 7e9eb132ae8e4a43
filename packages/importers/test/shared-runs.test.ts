import { expect, test } from 'vitest'
import { shareAnswer, shareRun } from '../src/build-tool/shared-runs.ts'

test('projects that ask a tool the same share its answer, and all else in that root takes turns', async () => {
  const events = []
  const tool = (name) => async () => {
    events.push(`${name} starts`)
    await new Promise((resolve) => setImmediate(resolve))
    events.push(`${name} ends`)
    return [name]
  }
  const answers = await Promise.all([
    shareAnswer('root', 'model', tool('first')),
    shareAnswer('root', 'model', tool('second')),
    shareAnswer('root', 'other model', tool('third')),
    shareRun({ root: 'root', job: 'build', wish: null, isAlone: true }, tool('build')),
  ])
  expect(answers).toEqual([['first'], ['first'], ['third'], 'build'])
  expect(events).toEqual(['first', 'third', 'build'].flatMap((name) => [`${name} starts`, `${name} ends`]))
  expect(await shareAnswer('root', 'model', tool('later'))).toEqual(['later'])
})
