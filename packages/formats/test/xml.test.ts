import { expect, test } from 'vitest'
import { parseLeniently, textAt } from '../src/xml/index.ts'

test('a pom is read past stray text and bad comments, and its CDATA is left alone', () => {
  const pom = parseLeniently(
    'x <?xml version="1.0"?><project><!-- a -- b --><name><![CDATA[<!-- c]]></name><url>u</url><!-- d --></project>',
  )
  expect([textAt(pom, 'name'), textAt(pom, 'url'), parseLeniently('<a>')]).toEqual(['<!-- c', 'u', undefined])
})
