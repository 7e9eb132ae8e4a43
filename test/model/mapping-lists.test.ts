import { join, parse } from 'node:path'
import { expect, test } from 'vitest'
import * as z from 'zod/mini'
import { memoryFile } from '../../packages/formats/src/entry.ts'
import { mappingList } from '../../packages/model/src/mappings/key.ts'
import { screenSecrets } from '../../packages/model/src/packaging/secrets.ts'

test("a plugin's own check of a mappingList sees only lists of objects", () => {
  const schema = mappingList.check(z.refine((list) => list.every((item) => 'to' in item)))
  for (const value of [null, 'x', [1]]) expect(schema.safeParse(value).error?.issues).toHaveLength(1)
})

test("a project at the file system's root has its dependencies passed over in the search for secrets", async () => {
  const { root } = parse(process.cwd())
  const policy = { secretFiles: [{ drop: '**/*.pem' }], secretReaders: 'owner', baseDirectory: root, written: [] }
  const files = ['node_modules/a/ca.pem', 'conf/own.pem'].map((to) => ({
    mapping: { kind: 'file', from: join(root, to), to },
    entry: memoryFile(to, ''),
  }))
  const shipped = await screenSecrets(files, policy, {})
  expect(shipped.map(({ path }) => path)).toEqual(['node_modules/a/ca.pem'])
})
