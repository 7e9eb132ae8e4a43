import { defineBuild, definePlugin, inspectKey, project, settingKey } from '@lading/engine'
import { expect, test } from 'vitest'
import { asBuiltIn, load } from './harness.ts'

const flags = settingKey<string[]>('flags', 'Flags.')
const Tool = definePlugin({ name: 'Tool', settings: asBuiltIn(flags.set(['old'])) })
const editions = { 2: asBuiltIn(flags.set(['new'])) }
const flagsIn = async (definition) => (await load(definition, { editions })).run('flags')

test('only a build that asks for the edition gets its values', async () => {
  expect(await flagsIn({ plugins: [Tool] })).toEqual(['old'])
  expect(await flagsIn({ edition: 1, plugins: [Tool] })).toEqual(['old'])
  expect(await flagsIn({ edition: 2, plugins: [Tool] })).toEqual(['new'])
})

test('a line applies in the projects whose plugins define its key, and no others', async () => {
  const projects = [project('with', { plugins: [Tool] }), project('without')]
  const { run } = await load({ edition: 2, projects }, { editions })
  expect(await run('with/flags')).toEqual(['new'])
  await expect(run('without/flags')).rejects.toThrow('without/flags is not defined')
})

test('whatever overrides or builds on the default does the same to the edition', async () => {
  const mine = (line) => definePlugin({ name: 'Mine', requires: [Tool], settings: [line] })
  const Adding = definePlugin({ name: 'Adding', requires: [Tool], settings: asBuiltIn(flags.append('added')) })
  expect(await flagsIn({ edition: 2, plugins: [Tool], settings: [flags.set(['own'])] })).toEqual(['own'])
  expect(await flagsIn({ edition: 2, plugins: [mine(flags.set(['mine'])), Adding] })).toEqual(['mine', 'added'])
  expect(await flagsIn({ edition: 2, plugins: [mine(flags.append('mine'))] })).toEqual(['new', 'mine'])
})

test('it replaces the last of several built-in defaults', async () => {
  const Later = definePlugin({ name: 'Later', requires: [Tool], settings: asBuiltIn(flags.set(['later'])) })
  expect(await flagsIn({ edition: 2, plugins: [Later] })).toEqual(['new'])
})

test('inspect names the edition, and the default that it shadows', async () => {
  const { build } = await load({ edition: 2, plugins: [Tool] }, { editions })
  expect(inspectKey(build.select('flags')[0], build)).toMatchObject({
    definedBy: [{ source: 'edition 2', place: 'edition 2' }],
    shadows: [{ source: 'plugin Tool' }],
  })
})

test.each([
  [3, 'no edition 3', 'Upgrade Lading'],
  ['2', "no edition '2'", 'as a number'],
  [0, 'no edition 0', 'Write edition: 2'],
])('the edition %j is refused', (edition, message, remedy) => {
  const problems = [{ message: expect.stringContaining(message), remedy: expect.stringContaining(remedy) }]
  expect(() => defineBuild({ edition })).toThrow(expect.objectContaining({ problems }))
})
