import { readdirSync, readFileSync } from 'node:fs'
import { fileURLToPath } from 'node:url'
import { all, cached, config, dynamic, from, sequential, settingKey, taskKey } from '@lading/engine'
import { describe, expect, test, vi } from 'vitest'
import { tempDirectory } from '#support/files.ts'
import { digestValue } from '../src/cache/digest.ts'
import { load } from './harness.ts'

const flavour = settingKey('flavour', '')
const [check, step, list] = ['check', 'step', 'list'].map((name) => taskKey(name, ''))
const sources = new Map([[fileURLToPath(import.meta.url), '']])

/** Runs `check` of each build that it is given, in one project. Gives the value, and the steps that really ran. */
function project() {
  const root = tempDirectory()
  return async (settings, { path = 'check', ...definition } = {}) => {
    const { run, events } = await load({ settings, ...definition }, { root, sources, readsClosures: true })
    const value = await run(path)
    return { value, ran: events.filter((event) => event.startsWith('info: ')).map((event) => event.slice(6)) }
  }
}

const say = (word) =>
  cached(
    from({}, (_, ctx) => {
      ctx.log.info(word)
      return word
    }),
  )

describe('every cached() call has a record of its own', () => {
  test.each([
    ['steps of one helper', () => [check.set(sequential(say('a'), say('b')))], ['a', 'b']],
    ['steps that are alike', () => [check.set(sequential(say('a'), say('a')))], ['a', 'a']],
    ['lines of one key', () => [check.append(say('a')), check.append(say('a'))], ['a', 'a']],
    ['steps of a branch', () => [check.set(dynamic({}, () => all(say('a'), say('a'))))], ['a', 'a']],
    ['one inside another', () => [check.set(cached(sequential(cached(sequential(say('a'))), say('b'))))], ['a', 'b']],
  ])('%s', async (_what, settings, words) => {
    const build = project()
    expect((await build(settings())).ran).toEqual(words)
    expect((await build(settings())).ran).toEqual([])
  })

  test('branches that two configurations chose', async () => {
    const [build, Other] = [project(), config('Other')]
    const settings = () => [
      flavour.set('a'),
      flavour.in(Other).set('b'),
      check.set(dynamic({ flavour }, (values) => say(values.flavour))),
    ]
    const ran = []
    for (const path of ['check', 'Other/check', 'check', 'Other/check']) {
      ran.push((await build(settings(), { path, configs: [Other] })).ran)
    }
    expect(ran).toEqual([['a'], ['b'], [], []])
  })

  test('two steps of one helper that write one file are an error', async () => {
    const writer = (text) =>
      cached(
        from({}, async (_, ctx) => (await import('node:fs')).writeFileSync(ctx.resolve('out'), text)),
        { outputs: ['out'] },
      )
    await expect(project()([check.set(sequential(writer('a'), writer('b')))])).rejects.toThrow('would both write')
  })
})

describe('with the same source, the result follows', () => {
  const passOn = (get) => cached(from({}, () => get()))
  const echo = from({}, (_, ctx) => ctx.args[0])
  class Holder {
    word: string
    constructor(word) {
      this.word = word
    }
    get() {
      return this.word
    }
  }
  test.each([
    ['a closed-over value', (word) => [check.set(say(word))]],
    ['a closure in a closure', (word) => [check.set(passOn(() => word))]],
    ['a bound argument', (word) => [check.set(passOn(String.bind(null, word)))]],
    ['a field behind a method', (word) => [check.set(((holder) => passOn(() => holder.get()))(new Holder(word)))]],
    [
      'a function among the values',
      (word) => [flavour.set(() => word), check.set(cached(from({ flavour }, (v) => v.flavour())))],
    ],
    ["a task's plain value", (word) => [step.set(word), check.set(cached(step))]],
    [
      'an appended item',
      (word) => [list.append(word), step.set(from({ list }, (v) => v.list[0])), check.set(cached(step))],
    ],
    ['an update', (word) => [step.set(''), step.update(() => word), check.set(cached(step))]],
    ['arguments', (word) => [step.set(echo), check.set(cached(step.withArgs(word)))]],
    [
      'a setting that only a branch reads',
      (word) => [flavour.set(word), step.set(dynamic({}, () => flavour)), check.set(cached(step))],
    ],
    [
      'a plain value that only a branch reads',
      (word) => [list.set(word), check.set(cached(dynamic({}, () => from({ list }, (v) => v.list))))],
    ],
    [
      'a variable that the code names',
      (word) => {
        vi.stubEnv('LADING_TEST_WORD', word)
        return [check.set(cached(from({}, () => process.env.LADING_TEST_WORD)))]
      },
    ],
  ])('%s', async (_what, settings) => {
    const root = tempDirectory()
    const results = []
    for (const word of ['a', 'a', 'b']) {
      const { run, events } = await load({ settings: settings(word) }, { root, sources, readsClosures: true })
      results.push([await run('check'), events.includes('check up-to-date')])
    }
    expect(results).toEqual([
      ['a', false],
      ['a', true],
      ['b', false],
    ])
  })
})

test('a field that the code does not read is no reason to run', async () => {
  const build = project()
  const settings = (options) => [check.set(cached(from({}, (_, ctx) => ctx.log.info(options.word))))]
  await build(settings({ word: 'a', startedAt: 1 }))
  expect((await build(settings({ word: 'a', startedAt: 2 }))).ran).toEqual([])
})

test('a table that a helper fills on first use is no change, whichever steps were skipped', async () => {
  const build = project()
  const settings = () => {
    let table: string[] | undefined
    const lookUp = (index) => {
      table ??= ['a', 'b']
      return table[index]
    }
    const steps = [0, 1].map((index) => cached(from({}, (_, ctx) => ctx.log.info(lookUp(index)))))
    return [check.set(sequential(...steps))]
  }
  expect([(await build(settings())).ran, (await build(settings())).ran]).toEqual([['a', 'b'], []])
})

test('values that differ have digests that differ', () => {
  const bytes = (byte) => new Uint8Array([byte])
  const values = [
    ...[[], new Set(), new Map(), {}, [[]], null, undefined, '', 0, Number.NaN, 0n, new Date(0), /a/, /b/],
    ...[bytes(1), new Int8Array([1]), bytes(1).buffer, bytes(2).buffer, new URL('a:b'), new URL('a:c')],
  ]
  expect(new Set(values.map((value) => digestValue(value).digest)).size).toBe(values.length)
})

test("a node's run reads in one direction: no file of run/ or cache/ imports its way back, even for a type", () => {
  const source = new URL('../src/', import.meta.url)
  const files = ['run', 'cache'].flatMap((folder) =>
    readdirSync(new URL(folder, source)).map((name) => new URL(`${folder}/${name}`, source).href),
  )
  const importsOf = (file) =>
    [...readFileSync(new URL(file), 'utf8').matchAll(/(?:from |import\()'(\.[^']+)'/g)].map(
      ([, path]) => new URL(path, file).href,
    )
  const inCycles = files.filter((file) => {
    const reached = new Set(importsOf(file))
    for (const next of reached) for (const further of importsOf(next)) reached.add(further)
    return reached.has(file)
  })
  expect([files.length > 10, inCycles]).toEqual([true, []])
})
