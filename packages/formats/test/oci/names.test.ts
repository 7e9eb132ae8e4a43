import fc from 'fast-check'
import { expect, test } from 'vitest'
import { isLoopback } from '../../src/http/loopback.ts'
import { legalName, legalTag, parseReference, referenceComplaint } from '../../src/index.ts'
import { formatReference } from '../../src/oci/reference.ts'

const DIGEST = `sha256:${'a'.repeat(64)}`

test.each([
  ['debian', 'docker.io/library/debian'],
  ['team/app:1', 'docker.io/team/app:1'],
  ['index.docker.io/debian:13', 'docker.io/library/debian:13'],
  ['localhost/app', 'localhost/app'],
  ['localhost:5000', 'docker.io/library/localhost:5000'],
  [`[::1]:5000/a/b__c--d:V_1.0@${DIGEST}`, `[::1]:5000/a/b__c--d:V_1.0@${DIGEST}`],
])('%s means %s', (text, full) => {
  expect(formatReference(parseReference(text))).toBe(full)
})

test.each(['', 'App', 'a//b', 'a:', 'a:-1', 'a@sha256:12', 'a b', 'example.org/../a', 'example.org:99999/a', 'a\n'])(
  '%j is no name',
  (text) => expect(() => parseReference(text)).toThrow('is not the name of an image'),
)

test('any version and name become legal', () => {
  expect(['1.0.0-SNAPSHOT', '1.0+b.5', '2:1.0~rc1', '.5'].map(legalTag)).toEqual([
    '1.0.0-SNAPSHOT',
    '1.0_b.5',
    '2-1.0-rc1',
    '_5',
  ])
  expect(['Café_Shop', 'c++.tools', 'a--b'].map(legalName)).toEqual(['cafe_shop', 'c-tools', 'a--b'])
  const text = fc.string({
    unit: fc.oneof(fc.constantFrom(...'._-+a1'), fc.string({ unit: 'binary', maxLength: 1 })),
    minLength: 1,
  })
  const isLegal = (name: string, version: string) =>
    !referenceComplaint(`${legalName(name) || 'a'}:${legalTag(version || '1')}`)
  fc.assert(fc.property(text, text, isLegal), { seed: 1, numRuns: 500 })
  expect(legalTag('1'.repeat(200))).toHaveLength(128)
})

test('loopback is told by the whole name', () => {
  const hosts = ['localhost:1', '127.9.0.1', '[::1]', '127.0.0.1.example.org', 'localhost.example.org', '192.0.2.1']
  expect(hosts.map((host) => isLoopback(new URL(`http://${host}`)))).toEqual([true, true, true, false, false, false])
})
