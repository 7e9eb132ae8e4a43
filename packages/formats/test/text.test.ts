import { join } from 'node:path'
import { decodeText, readXmlText, renderTemplate, shellQuote } from '@lading/formats'
import { expect, test } from 'vitest'
import { tempDirectory } from '#support/files.ts'
import { describeWith, run } from '#support/tools.ts'

const utf16 = (text) => Buffer.from(text, 'utf16le')

test.each([
  ['a byte-order mark', Buffer.from('\uFEFFa\né\n')],
  ['CRLF', Buffer.from('a\r\né\r\n')],
  ['CR', Buffer.from('a\ré\r')],
  ['UTF-16LE', utf16('\uFEFFa\r\né\r\n')],
  ['UTF-16BE', utf16('\uFEFFa\né\n').swap16()],
  ['unmarked UTF-16', utf16('a\né\n')],
])('text saved with %s reads the same', (_form, bytes) => {
  expect(decodeText(bytes, 'f')).toBe('a\né\n')
})

test('a legacy code page is refused by line, not guessed', () => {
  expect(() => decodeText(Buffer.from('a\né\n', 'latin1'), 'f.ini')).toThrow('f.ini is not UTF-8 text: see line 2')
})

function xmlText(encoding: string, body: Uint8Array, literal = false) {
  const bytes = Buffer.concat([Buffer.from(`<?xml version="1.0" encoding="${encoding}"?>`), body])
  return readXmlText(join(tempDirectory({ 'a.xml': bytes }), 'a.xml'), { literal }).replace(/^.*?>/, '')
}

test.each([false, true])('XML is read in the encoding that it declares, or in UTF-16 (literal: %s)', (literal) => {
  expect(xmlText('windows-1252', Uint8Array.of(0x80, 0xe9, 13, 10), literal)).toBe('€é\n')
  expect(xmlText('Shift_JIS', Uint8Array.of(0x93, 0xfa), literal)).toBe('日')
  expect(() => xmlText('IBM437', Uint8Array.of(0x82), literal)).toThrow('declares the encoding IBM437')
  expect(readXmlText(join(tempDirectory({ a: utf16('\uFEFF<é/>\r\n') }), 'a'), { literal })).toBe('<é/>\n')
})

test('XML that belies its declaration is put right or refused, unless it is to be read as Maven does', () => {
  expect(xmlText('ISO-8859-1', Buffer.from('é'))).toBe('é')
  expect(xmlText('ISO-8859-1', Buffer.from('é'), true)).toBe('Ã©')
  expect(() => xmlText('UTF-8', Buffer.from('\né!', 'latin1'))).toThrow('not UTF-8 text: see line 2')
  expect(xmlText('UTF-8', Buffer.from('é!', 'latin1'), true)).toBe('\uFFFD!')
})

test('a value that looks like a placeholder is left alone', () => {
  expect(renderTemplate('${{a}} ${{ b }}', { a: '${{b}}', b: '$&' }, 't')).toBe('${{b}} $&')
})

test('an unknown placeholder is an error with its line', () => {
  expect(() => renderTemplate('\n${{constructor}}', { a: '' }, 't')).toThrow('t, line 2: there is no placeholder')
})

describeWith(['sh'], 'shellQuote', () => {
  test.each(['', 'a b', "it's", '$(id)`id`', '*', '~', '#', 'a\nb', '\\'])('sh reads back %j', (text) => {
    expect(run('sh', ['-c', `printf '[%s]' ${shellQuote(text)}`])).toBe(`[${text}]`)
  })
})
