import {
  chmodSync,
  existsSync,
  mkdirSync,
  readdirSync,
  rmSync,
  statSync,
  symlinkSync,
  truncateSync,
  utimesSync,
  writeFileSync,
} from 'node:fs'
import { join } from 'node:path'
import { cached, config, dynamic, from, sequential, settingKey, taskKey } from '@lading/engine'
import { describe, expect, test } from 'vitest'
import { listFiles, tempDirectory, writeFiles } from '#support/files.ts'
import { load } from './harness.ts'

const flavour = settingKey('flavour', '')
const [generate, step, clean] = ['generate', 'step', 'clean'].map((name) => taskKey(name, ''))

function fixture() {
  const root = tempDirectory({ 'in/a.txt': 'aaa', 'in/b.txt': 'b', 'globbed/x.md': 'x', found: 'f' })
  const state = { runs: 0, flavour: new Map([['k', 1]]), options: {}, during: () => {} }
  const work = from({ flavour }, async (_, ctx) => {
    state.runs++
    await ctx.reads('found')
    ctx.log.warn('mind this')
    writeFileSync(ctx.resolve('target/out.txt'), 'out')
    await state.during()
    return { made: new Date(5) }
  })
  const fresh = () =>
    load(
      {
        settings: [
          flavour.set(state.flavour),
          generate.set(
            cached(work, { inputs: ['in', '!**/*.log', 'globbed/*.md', 'absent'], outputs: ['target/out.txt'] }),
          ),
          clean.set(from({}, (_, ctx) => ctx.removeOutputs())),
        ],
        environments: { prod: [] },
      },
      { root, sources: new Map([['build.config.ts', 'one']]), ...state.options },
    )
  const generateOnce = async () => (await fresh()).run('generate')
  return { root, state, fresh, generateOnce, path: (name) => join(root, name) }
}

test('an unchanged task is skipped, and still gives its value and its warnings', async () => {
  const { state, fresh, generateOnce, root } = fixture()
  await generateOnce()
  writeFiles(root, { 'globbed/other.txt': '', 'in/x.log': '', 'target/maven.jar': '' })
  const { run, events } = await fresh()
  expect(await run('generate')).toEqual({ made: new Date(5) })
  expect([state.runs, events]).toEqual([1, ['warn: mind this', 'generate up-to-date']])
})

describe('it runs again, and says why, after', () => {
  const editKeepingSizeAndTime = (file, content) => {
    const { atime, mtime } = statSync(file)
    writeFileSync(file, content)
    utimesSync(file, atime, mtime)
  }
  const records = ({ path }) =>
    readdirSync(path('target/.lading/tasks')).map((name) => path(`target/.lading/tasks/${name}`))
  test.each([
    [
      'an edit that keeps size and mtime',
      ({ path }) => editKeepingSizeAndTime(path('in/a.txt'), 'bbb'),
      'a.txt changed',
    ],
    ['an added file', ({ root }) => writeFiles(root, { 'in/sub/c': '' }), 'was added'],
    ['a removed file', ({ path }) => rmSync(path('in/b.txt')), 'b.txt was removed'],
    ['a changed mode', ({ path }) => chmodSync(path('in/b.txt'), 0o755), 'b.txt changed'],
    ['a new match of a glob', ({ root }) => writeFiles(root, { 'globbed/y.md': '' }), 'y.md was added'],
    ['a missing input appearing', ({ root }) => writeFiles(root, { absent: '' }), 'absent was added'],
    ['a change to a file found while running', ({ root }) => writeFiles(root, { found: 'g' }), 'found changed'],
    ['a changed setting', ({ state }) => (state.flavour = new Map([['k', 2]])), 'the value of flavour changed'],
    ['another environment', ({ state }) => (state.options = { environment: 'prod' }), 'the environment changed'],
    ['another Lading', ({ state }) => (state.options = { version: 'next' }), "Lading's version changed"],
    [
      'an edited build',
      ({ state }) => (state.options = { sources: new Map([['build.config.ts', 'two']]) }),
      'source changed',
    ],
    ['a deleted output', ({ path }) => rmSync(path('target/out.txt')), 'out.txt was removed'],
    ['an altered output', ({ path }) => editKeepingSizeAndTime(path('target/out.txt'), 'OUT'), 'out.txt changed'],
    ['a cut record', (project) => truncateSync(records(project)[0], 100), 'no earlier run'],
    ['a garbled record', (project) => writeFileSync(records(project)[0], 'x', { flag: 'a' }), 'no earlier run'],
  ])('%s', async (_what, change, reason) => {
    const project = fixture()
    await project.generateOnce()
    change(project)
    const { run, events } = await project.fresh()
    await run('generate')
    expect(events[0]).toContain(reason)
    await project.generateOnce()
    expect(project.state.runs).toBe(2)
  })
})

test('an input edited while the task runs is not taken as seen', async () => {
  const { state, generateOnce, root } = fixture()
  state.during = () => state.runs === 1 && writeFiles(root, { 'in/a.txt': 'new' })
  for (let run = 0; run < 3; run++) await generateOnce()
  expect(state.runs).toBe(2)
})

test('a failed run leaves no claim of success', async () => {
  const { state, generateOnce } = fixture()
  await generateOnce()
  state.options = { version: 'next' }
  state.during = () => Promise.reject(new Error('broken'))
  await expect(generateOnce()).rejects.toThrow('broken')
  Object.assign(state, { options: {}, during: () => {} })
  await generateOnce()
  expect(state.runs).toBe(3)
})

test('of two runs at once, one works and the other waits and is skipped', async () => {
  const { state, generateOnce } = fixture()
  state.during = () => new Promise((done) => setTimeout(done, 50))
  await Promise.all([generateOnce(), generateOnce()])
  expect(state.runs).toBe(1)
})

test('a loop of links among the inputs is no obstacle', async () => {
  const { state, generateOnce, path } = fixture()
  symlinkSync('.', path('in/here'))
  symlinkSync('self', path('in/self'))
  await generateOnce()
  await generateOnce()
  expect(state.runs).toBe(1)
})

test('after clean a task runs again, even in the same invocation', async () => {
  const { state, fresh, root } = fixture()
  await (await fresh()).runAll('generate', 'clean', 'generate')
  expect([state.runs, existsSync(join(root, 'target/out.txt'))]).toEqual([2, true])
})

test("clean leaves a task's outputs that are outside target or were there before, and what a damaged ledger names", async () => {
  const root = tempDirectory({ 'src/kept': '', 'target/precious': '', 'target/.lading/outputs/bad': '../precious' })
  const settings = [
    generate.set(
      cached(
        from({}, () => {}),
        { outputs: ['src/kept', 'target', 'target/precious'] },
      ),
    ),
    clean.set(from({}, (_, ctx) => ctx.removeOutputs())),
  ]
  await (await load({ settings }, { root })).runAll('generate', 'clean')
  expect(listFiles(root)).toEqual(['src/kept', 'target/precious'])
})

describe('a task that fills a folder', () => {
  const filler = (outputKind) =>
    cached(
      from({}, (_, ctx) => {
        mkdirSync(ctx.resolve('target/folder'), { recursive: true })
        for (let index = 0; index < 1000; index++) writeFileSync(ctx.resolve(`target/folder/${index}`), '')
      }),
      { outputs: ['target/folder'], outputKind },
    )
  const build = (root, outputKind, signal?) => {
    const settings = [generate.set(filler(outputKind)), clean.set(from({}, (_, ctx) => ctx.removeOutputs()))]
    return load({ settings }, { root, signal })
  }

  test.each([undefined, 'product', 'intermediate'])('of the kind %s does not own what others add', async (kind) => {
    const root = tempDirectory()
    const { run } = await build(root, kind)
    await run('generate')
    writeFiles(root, { 'target/folder/A.class': '' })
    if (kind === 'intermediate') await expect(run('generate')).rejects.toThrow('holds A.class, which Lading did not')
    else await run('generate')
    await run('clean')
    expect(listFiles(root)).toEqual(['target/folder/A.class'])
  })

  test('is cleaned no further after Ctrl-C, and to the end by the next clean', async () => {
    const [root, controller] = [tempDirectory(), new AbortController()]
    const left = () => listFiles(join(root, 'target/folder')).length
    const { run } = await build(root, 'product', controller.signal)
    await run('generate')
    const interruptOnceBegun = () => (left() < 1000 ? controller.abort() : setImmediate(interruptOnceBegun))
    interruptOnceBegun()
    await expect(run('clean')).rejects.toMatchObject({ name: 'Interrupted' })
    expect(left()).toBeGreaterThan(500)
    await (await build(root, 'product')).run('clean')
    expect(listFiles(root)).toEqual([])
  })

  test('is told of an outputKind that does not exist', () => {
    expect(() => filler('products')).toThrow("The outputKind of cached() cannot be 'products'.")
  })
})

test('an output that was declared and not written is an error', async () => {
  const { run } = await load(
    {
      settings: [
        generate.set(
          cached(
            from({}, () => {}),
            { outputs: ['x'] },
          ),
        ),
      ],
    },
    { root: tempDirectory() },
  )
  await expect(run('generate')).rejects.toThrow('did not write its declared output')
})

test('cached around other tasks skips them, until a setting or file that they read changes', async () => {
  const root = tempDirectory({ input: '1' })
  let runs = 0
  const once = async (value) => {
    const inner = from({ flavour }, (_, ctx) => ctx.reads('input').then(() => ++runs))
    return (
      await load({ settings: [flavour.set(value), step.set(inner), generate.set(cached(sequential(step)))] }, { root })
    ).run('generate')
  }
  const results = [await once('a'), await once('a'), await once('b')]
  writeFiles(root, { input: '2' })
  expect([...results, await once('b')]).toEqual([1, 1, 2, 3])
})

test('a task with no outputs is skipped whichever configuration asks, and kept apart where they differ', async () => {
  const [Same, Other] = [config('Same'), config('Other')]
  let runs = 0
  const settings = [flavour.set('a'), flavour.in(Other).set('b'), generate.set(cached(from({ flavour }, () => ++runs)))]
  const root = tempDirectory()
  const results = []
  for (const path of ['generate', 'Same/generate', 'Other/generate', 'generate', 'Other/generate']) {
    results.push(await (await load({ configs: [Same, Other], settings }, { root })).run(path))
  }
  expect(results).toEqual([1, 1, 2, 1, 2])
})

test("cached around dynamic follows its dependencies and its branches' settings", async () => {
  const root = tempDirectory()
  let runs = 0
  const branch = from({ flavour }, () => ++runs)
  const once = async (revision, value) => {
    const settings = [
      flavour.set(value),
      step.set(revision),
      generate.set(cached(dynamic({ step }, () => branch, { branches: [branch] }))),
    ]
    return (await load({ settings }, { root })).run('generate')
  }
  expect([await once(1, 'a'), await once(1, 'a'), await once(2, 'a'), await once(2, 'b')]).toEqual([1, 1, 2, 3])
})

test('a result with methods is not kept, since it would come back without them', async () => {
  class Greeter {
    greet = 'hello'
  }
  const root = tempDirectory()
  const { run, events } = await load({ settings: [generate.set(cached(from({}, () => new Greeter())))] }, { root })
  await run('generate')
  expect(await run('generate')).toBeInstanceOf(Greeter)
  expect(events.join()).toContain('its result is not plain data')
})

test('a cached task that claims the output of one inside it is an error, not a deadlock', async () => {
  const outputs = ['out']
  const settings = [
    step.set(
      cached(
        from({}, () => {}),
        { outputs },
      ),
    ),
    generate.set(cached(sequential(step), { outputs })),
  ]
  await expect((await load({ settings }, { root: tempDirectory() })).run('generate')).rejects.toThrow(
    'would both write',
  )
})
