import { existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { all, cached, dynamic, from, sequential, settingKey, taskKey } from '@lading/engine'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { listFiles, readText, tempDirectory, writeFiles } from '#support/files.ts'
import { load } from './harness.ts'

const flavour = settingKey('flavour', '')
const [plain, list, top, clean] = ['plain', 'list', 'top', 'clean'].map((name) => taskKey(name, ''))
// The text never changes, as when a build takes its values from the environment or from files.
const options = { sources: new Map([[fileURLToPath(import.meta.url), '']]), readsClosures: true }

const aWord = fc.constantFrom('a', 'b', 'c')
const { aShape } = fc.letrec((tie) => ({
  aShape: fc.oneof(
    { maxDepth: 4, depthSize: 'large' },
    fc.record({ kind: fc.constantFrom('closure', 'flavour', 'plain', 'list', 'file', 'writer'), word: aWord }),
    fc.record({ kind: fc.constantFrom('cached', 'derived'), first: tie('aShape') }),
    fc.record({ kind: fc.constantFrom('all', 'sequential', 'dynamic'), first: tie('aShape'), second: tie('aShape') }),
  ),
}))
const anEdit = fc.oneof(
  fc.record({ what: fc.constantFrom('flavour', 'plain', 'item', 'salt', 'input', 'output', 'clean'), word: aWord }),
  fc.record({ what: fc.constant('shape'), word: aShape }),
)

/** Every computation comes from one of these few lines, so their texts are all alike. */
function computationOf(shape, salt, place = 'top') {
  const word = shape.word + salt
  const part = (name) => computationOf(shape[name], salt, `${place}-${name}`)
  switch (shape.kind) {
    case 'closure':
      return cached(from({}, () => word))
    case 'file':
      return reader(shape.word)
    case 'writer':
      return writer(`target/${place}`, word)
    case 'cached':
      return cached(part('first'))
    case 'derived':
      return cached(from({ value: part('first') }, ({ value }) => [value]))
    case 'all':
      return all(part('first'), part('second'))
    case 'sequential':
      return sequential(part('first'), part('second'))
    case 'dynamic':
      return dynamic({ flavour }, (values) => part(values.flavour === 'a' ? 'first' : 'second'))
    default:
      return { flavour, plain, list }[shape.kind]
  }
}

const reader = (name) =>
  cached(
    from({}, (_, ctx) => readFileSync(ctx.resolve(name), 'utf8')),
    { inputs: [name] },
  )

const writer = (folder, word) =>
  cached(
    from({ flavour }, (values, ctx) => {
      rmSync(ctx.resolve(folder), { recursive: true, force: true })
      mkdirSync(ctx.resolve(folder))
      writeFileSync(ctx.resolve(folder, word), values.flavour)
    }),
    { outputs: [folder], outputKind: 'intermediate' },
  )

function buildIn(root, state) {
  const settings = [
    flavour.set(state.flavour),
    plain.set(state.plain),
    list.append(state.item),
    top.set(computationOf(state.shape, state.salt)),
    clean.set(from({}, (_, ctx) => ctx.removeOutputs())),
  ]
  return load({ settings }, { root, ...options })
}

function written(root) {
  const paths = listFiles(root).filter((path) => path.startsWith('target/top'))
  return Object.fromEntries(paths.map((path) => [path, readText(root, path)]))
}

test('a random build under random edits always equals a clean build, and clean takes only its own', async () => {
  const property = fc.asyncProperty(aShape, fc.array(anEdit, { minLength: 3, maxLength: 6 }), async (shape, edits) => {
    const inputs = { a: '', b: '', c: '' }
    const others = { 'target/other/file': '' }
    const root = tempDirectory({ ...inputs, ...others })
    const state = { shape: { kind: 'cached', first: shape }, flavour: 'a', plain: 'a', item: 'a', salt: 'a' }
    await (await buildIn(root, state)).run('top')
    for (const { what, word } of edits) {
      if (what === 'input') writeFiles(root, Object.assign(inputs, { [word]: `${inputs[word]}+` }))
      else if (what === 'output') for (const path in written(root)) writeFileSync(join(root, path), 'damaged')
      else if (what === 'clean') await (await buildIn(root, state)).run('clean')
      else state[what] = word

      const fresh = tempDirectory(inputs)
      expect(await (await buildIn(root, state)).run('top')).toEqual(await (await buildIn(fresh, state)).run('top'))
      expect(written(root)).toMatchObject(written(fresh))
    }
    const again = await buildIn(root, state)
    await again.run('top')
    // Nothing that is cached runs when nothing changed.
    expect(again.events.filter((event) => / runs: (?!.*it is not cached)/.test(event))).toEqual([])
    await again.run('clean')
    expect(listFiles(root)).toEqual([...Object.keys(inputs), ...Object.keys(others)])
    expect(existsSync(join(root, 'target/.lading'))).toBe(false)
  })
  await fc.assert(property, { seed: 12, numRuns: 60 })
})
