import fc from 'fast-check'
import { expect, test } from 'vitest'
import { type Entry, memoryFile, withParents } from '../src/entry.ts'
import { componentGuidOf } from '../src/wix/guid.ts'
import {
  msiVersionOf,
  parseWixDocument,
  parseWixFragment,
  productCodeOf,
  serializeWix,
  sizeFault,
  upgradeCodeOf,
  windowsNameFault,
  withLinksCopied,
  wixElement,
  wixFileName,
  wixId,
  wixTree,
} from '../src/wix/index.ts'

// Computed with Python's uuid.uuid5. Installed products are known by them, so they may never change.
test('the derived GUIDs are pinned', () => {
  expect(upgradeCodeOf('orders')).toBe('17576B93-E146-53BD-8D74-1223283E3BDB')
  expect(upgradeCodeOf('Orders')).toBe('17576B93-E146-53BD-8D74-1223283E3BDB')
  expect(productCodeOf('17576B93-E146-53BD-8D74-1223283E3BDB', '1.4.0', 'x64')).toBe(
    '3F7F821F-80A1-5CDC-B66B-65CF6E34953D',
  )
  expect(componentGuidOf('ProgramFiles64Folder/orders/bin/orders.bat')).toBe('B8E35991-16B0-5D65-BC44-74300516F255')
  expect(componentGuidOf('programfiles64folder\\ORDERS\\bin\\orders.bat')).toBe('B8E35991-16B0-5D65-BC44-74300516F255')
})

test('any string gives a valid id, and no two give the same', () => {
  expect(wixId('bin/app.bat')).toBe('id_bin_app.bat_f72feecac36d1087')
  const text = fc.oneof(fc.string({ unit: 'grapheme', size: 'large' }), fc.constantFrom('a/b', 'a_b', 'A/b', '', '1'))
  fc.assert(
    fc.property(text, text, (a, b) => {
      expect(wixId(a)).toMatch(/^[A-Za-z_][\w.]{0,71}$/)
      expect(wixId(a) === wixId(b)).toBe(a === b)
    }),
    { seed: 1 },
  )
})

test("names are escaped for WiX's preprocessor and linker", () => {
  expect(wixFileName('A$$anon$(var.x)!(loc.y)!(1).class')).toBe('A$$$$anon$$(var.x)!!(loc.y)!(1).class')
})

test.each([
  ['1', '1.0.0', ''],
  ['v1.2', '1.2.0', ''],
  ['01.02.03', '1.2.3', ''],
  ['255.255.65535', '255.255.65535', ''],
  ['1.2.3.4', '1.2.3', '.4'],
  ['1.2.3-rc.1+build', '1.2.3', '-rc.1+build'],
  ['1.2.Final', '1.2.0', '.Final'],
])('the version %s is %s', (given, version, dropped) => {
  expect(msiVersionOf(given)).toEqual({ version, dropped })
})

test.each(['256.0.0', '1.256.0', '1.0.65536', '2024.10.1', 'nightly', '3fa9c1'])(
  'the version %s is refused',
  (given) => {
    expect(msiVersionOf(given)).toBeNull()
  },
)

test('names that Windows cannot have are told from those that it can', () => {
  expect(['a:b', 'a?', 'nul', 'COM1.txt', 'a.', 'a ', 'a\\b'].filter((name) => !windowsNameFault(name))).toEqual([])
  expect(['.hidden', 'console', 'a b', '日本', 'a$b;[c]'].filter(windowsNameFault)).toEqual([])
})

test('a payload over 2 GiB is refused', () => {
  const half = { ...memoryFile('a', ''), size: 2 ** 30 }
  expect(sizeFault([half])).toBeNull()
  expect(sizeFault([half, half])).toContain('2 GiB')
})

test('links become copies, except those that leave the package or loop', () => {
  const link = (path, target): Entry => ({ type: 'symlink', path, target, mode: 0o777, user: 'root', group: 'root' })
  const entries = withParents([
    memoryFile('lib/a', 'A'),
    link('lib/b', 'a'),
    link('copy', 'lib/'),
    link('through', 'copy/b'),
    link('outside', '../a'),
    link('absolute', '/lib/a'),
    link('self', 'self'),
    link('x/up', '../x'),
  ])
  const paths = (type) => withLinksCopied(entries).flatMap((entry) => (entry.type === type ? entry.path : []))
  expect(paths('file')).toEqual(['copy/a', 'copy/b', 'lib/a', 'lib/b', 'through'])
  expect(paths('symlink')).toEqual(['absolute', 'outside', 'self', 'x/up'])
})

test('a tree has a component for each item, and each directory once', async () => {
  const items = ['a/b/one', { to: 'a/two$', from: '/src/2' }, { to: 'a/b/empty', kind: 'directory' }]
  const { element, componentIds } = wixTree(items, { installPath: 'CommonAppDataFolder/x', directoryId: 'DATA' })
  const xml = await serializeWix(element)
  expect([...xml.matchAll(/<Directory .*Name="(.*)"/g)].map(([, name]) => name)).toEqual(['a', 'b', 'empty'])
  expect([...xml.matchAll(/<Component Id="(.*?)"/g)].map(([, id]) => id).sort()).toEqual([...componentIds].sort())
  expect(xml).toContain('Name="two$$" Source="/src/2"')
  expect(componentIds).not.toContain(wixId('a/b/one'))
})

test('text survives being written as XML and read again', async () => {
  const text = fc.array(fc.constantFrom('&', 'amp;', ';', '<', '>', '"', "'", 'é', '😀', '#38;', ']]>'), {
    minLength: 1,
  })
  await fc.assert(
    fc.asyncProperty(text, async (parts) => {
      const root = wixElement('Wix', { a: parts.join('') }, [
        wixElement('?define', {}, ['A="b"']),
        wixElement('B', {}, [parts.join('')]),
      ])
      expect(await parseWixDocument(await serializeWix(root), 'x')).toEqual(root)
    }),
    { seed: 1, numRuns: 50 },
  )
})

test('broken XML is refused with its line', async () => {
  await expect(parseWixFragment('<A>\n<B></A>', 'x.wxs')).rejects.toThrow(/x.wxs is not well-formed XML, at line 2/)
  await expect(parseWixFragment('product.wxs', 'The text')).rejects.toThrow('text outside any element: product.wxs')
  await expect(parseWixDocument('<Product/>', 'x.wxs')).rejects.toThrow('not a WiX document')
})
