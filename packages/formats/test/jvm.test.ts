import { join } from 'node:path'
import { BuildError } from '@lading/common'
import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { type Files, tempDirectory } from '#support/files.ts'
import {
  ABSTRACT,
  classFile,
  compileJava,
  jarOf,
  MAIN,
  type Method,
  mainClasses,
  manifest,
  PRIVATE,
  PUBLIC,
  STATIC,
  SYNTHETIC,
} from '#support/jars.ts'
import { describeWith } from '#support/tools.ts'
import { checkJar, formatManifest, inspectJar, manifestValue, parseManifest, sampleJavaVersion } from '../src/index.ts'
import { parseClassFile } from '../src/jvm/class-file.ts'

const seeded = { seed: 2010, numRuns: 2000 }
const fileOf = (bytes: string | Uint8Array, name = 'app.jar') => join(tempDirectory({ [name]: bytes }), name)
const inspect = async (files: Files) => inspectJar(fileOf(await jarOf(files)))
const mainsOf = async (files: Files) => (await inspect(files)).mainClasses.map(({ name }) => name)

function expectResultOrClearError(parse: () => unknown) {
  try {
    parse()
  } catch (error) {
    expect(error).toBeInstanceOf(BuildError)
    expect(error).toMatchObject({ message: expect.stringContaining('sample'), remedy: expect.any(String) })
  }
}

test("as in Java, the manifest's name may have any case, and the last of two counts", async () => {
  const other = { 'meta-inf/manifest.mf': 'Main-Class: Second\r\n' }
  expect((await inspect({ ...manifest('Main-Class: First'), ...other })).manifestMainClass).toBe('Second')
})

const ARGS = MAIN[2]
const CONSTRUCTOR: Method = [PUBLIC, '<init>', '()V']

describe('class files', () => {
  test.each<[string, Method[], string | null]>([
    ['the classic main', [MAIN], 'classic'],
    [
      "Kotlin's bridge to a main with no arguments",
      [
        [PUBLIC | STATIC, 'main', '()V'],
        [PUBLIC | STATIC | SYNTHETIC, 'main', ARGS],
      ],
      'classic',
    ],
    [
      "Scala's Main$ and Kotlin's Companion",
      [
        [PRIVATE, '<init>', '()V'],
        [PUBLIC, 'main', ARGS],
      ],
      null,
    ],
    ['an instance main', [CONSTRUCTOR, [0, 'main', '()V']], 'modern'],
    ['an instance main with arguments', [CONSTRUCTOR, [PUBLIC, 'main', ARGS]], 'modern'],
    ['a static main that is not public', [[STATIC, 'main', ARGS]], 'modern'],
    [
      'an instance main with no constructor to call',
      [
        [PUBLIC, '<init>', '(I)V'],
        [0, 'main', '()V'],
      ],
      null,
    ],
    ['a private main', [[PRIVATE | STATIC, 'main', ARGS]], null],
    ['a main that returns a value', [[PUBLIC | STATIC, 'main', '([Ljava/lang/String;)I']], null],
  ])('%s', (_, methods, main) => {
    expect(parseClassFile(classFile('a.B', { methods, java: 25 }), 'B')).toEqual({
      name: 'a.B',
      isJavaFx: false,
      javaVersion: 25,
      preview: false,
      main,
    })
  })

  test('an abstract class has no instance main', () => {
    const bytes = classFile('B', { methods: [CONSTRUCTOR, [0, 'main', '()V']], flags: ABSTRACT })
    expect(parseClassFile(bytes, 'B').main).toBeNull()
  })

  test('any damage gives a result or a clear error', () => {
    const sample = classFile('org.example.Main', { methods: [CONSTRUCTOR, MAIN] })
    const edits = fc.array(fc.tuple(fc.nat(sample.length - 1), fc.nat(255)), { minLength: 1, maxLength: 6 })
    const damaged = fc.property(edits, fc.uint8Array(), (changes, tail) => {
      const bytes = Buffer.concat([sample, tail])
      for (const [at, byte] of changes) bytes[at] = byte
      expectResultOrClearError(() => parseClassFile(bytes, 'sample'))
    })
    fc.assert(damaged, seeded)
    for (let length = 0; length < sample.length - 2; length++) {
      expect(() => parseClassFile(sample.subarray(0, length), 'sample')).toThrow(
        'sample is not a valid class file: it is cut short.',
      )
    }
  })
})

describe('manifests', () => {
  const parse = (text: string) => parseManifest(Buffer.from(text, 'latin1'), 'sample')

  test.each([
    ['CRLF', 'Main-Class: a.É\r\n\r\n'],
    ['CR, and no last newline', 'A: b\rMain-Class: a.É'],
    ['a byte-order mark, another case and a trailing space', '\uFEFFmain-class: a.É \n'],
    ['a later section', 'Main-Class: a.É\n\nName: x\nMain-Class: other\n'],
  ])('%s', (_, text) => {
    expect(manifestValue(parseManifest(Buffer.from(text), 'sample'), 'Main-Class')).toBe('a.É')
  })

  test('a line may be continued in the middle of a character', () => {
    expect(parse('Main-Class: a.\xc3\r\n \x89\r\n').get('Main-Class')).toBe('a.É')
  })

  test('a line that is no header is named', () => {
    expect(() => parse('A: b\nMain-Class:a.B\n')).toThrow('sample, line 2, is not a manifest header.')
  })

  test('what is written is read back, in lines of at most 72 bytes', () => {
    const value = fc.string({ unit: 'binary', maxLength: 200, size: 'max' }).filter((text) => !/[\0\r\n]/.test(text))
    const roundTrip = fc.property(value, (text) => {
      const written = formatManifest([['Class-Path', text]])
      expect(Math.max(...written.split('\r\n').map((line) => Buffer.byteLength(line)))).toBeLessThanOrEqual(72)
      expect(parseManifest(Buffer.from(written), 'sample').get('Class-Path')).toBe(text)
    })
    fc.assert(roundTrip, { ...seeded, numRuns: 300 })
    expect(() => formatManifest([['A', 'b\nMain-Class: c']])).toThrow('A manifest cannot hold')
  })

  test('any bytes give a result or a clear error', () => {
    const piece = fc.oneof(fc.constantFrom('Main-Class', ':', ': ', ' ', '\r', '\n', '\xff', '\0'), fc.string())
    fc.assert(
      fc.property(fc.array(piece), (pieces) => expectResultOrClearError(() => parse(pieces.join('')))),
      seeded,
    )
  })
})

describe('jars', () => {
  test('classes for later Javas and module descriptors do not raise the version', async () => {
    const files = {
      'META-INF/versions/21/a/B.class': classFile('a.B', { java: 21, methods: [MAIN] }),
      'module-info.class': classFile('module-info', { java: 17 }),
      'a/._B.class': 'a resource fork',
      'a/B.class': classFile('a.B', { java: 11 }),
    }
    expect(await inspect(files)).toMatchObject({ javaVersion: 11, mainClasses: [], skipped: [] })
    expect(await sampleJavaVersion(fileOf(await jarOf(files)))).toBe(11)
  })

  test('a main() compiled for an older Java counts only when nothing else does, and then takes Java 25', async () => {
    const instanceMain = (java: number, preview = false) => ({
      'B.class': classFile('B', { methods: [CONSTRUCTOR, [0, 'main', '()V']], java, preview }),
    })
    expect(await mainsOf({ ...mainClasses(['A']), ...instanceMain(17) })).toEqual(['A'])
    expect(await mainsOf({ ...mainClasses(['A']), ...instanceMain(25) })).toEqual(['A', 'B'])
    expect((await inspect(instanceMain(17))).mainClasses).toEqual([{ name: 'B', javaVersion: 25 }])
    expect(await inspect(instanceMain(21, true))).toMatchObject({
      preview: true,
      mainClasses: [{ name: 'B', javaVersion: 21 }],
    })
  })

  test('a class that is not at the path of its name is no main class', async () => {
    expect(await mainsOf({ 'WEB-INF/classes/a/B.class': classFile('a.B', { methods: [MAIN] }) })).toEqual([])
  })

  test('Add-Opens becomes an option only where every Java that runs the jar knows it', async () => {
    const headers = manifest('Add-Opens: java.base/java.nio java.base/java.lang', 'Enable-Native-Access: ALL-UNNAMED')
    expect((await inspect({ ...headers, ...mainClasses(['A'], 8) })).manifestOptions).toEqual([])
    expect((await inspect({ ...headers, ...mainClasses(['A'], 17) })).manifestOptions).toEqual([
      '--add-opens=java.base/java.nio=ALL-UNNAMED',
      '--add-opens=java.base/java.lang=ALL-UNNAMED',
      '--enable-native-access=ALL-UNNAMED',
    ])
  })

  test('a broken class is noted, and the others are read', async () => {
    expect(await inspect({ 'Bad.class': 'not a class', ...mainClasses(['A']) })).toMatchObject({
      mainClasses: [{ name: 'A' }],
      skipped: [expect.stringMatching(/^Bad.class in .*app.jar is not a valid class file/)],
    })
  })

  test('a class that inflates beyond all reason is refused', async () => {
    await expect(inspect({ 'Huge.class': Buffer.alloc(65 * 2 ** 20) })).rejects.toThrow(
      /Huge.class .* the limit is 67108864/,
    )
  })

  test('a sample gives its lower version, and copes with a script in front and with an empty jar', async () => {
    const jar = await jarOf({ ...mainClasses(['A'], 21), ...mainClasses(['B'], 11) })
    expect(await sampleJavaVersion(fileOf(Buffer.concat([Buffer.from('#!/bin/sh\n'), jar])))).toBe(11)
    expect(await sampleJavaVersion(fileOf(await jarOf({})))).toBe(0)
    expect(await sampleJavaVersion(fileOf('native code', 'libx.so'))).toBe(0)
  })

  test('a damaged jar gives a result or a clear error, and one that is cut short always an error', async () => {
    const jar = await jarOf({ ...manifest('Main-Class: A'), ...mainClasses(['A', 'B']) })
    const damaged = fc.asyncProperty(fc.nat(jar.length - 1), fc.nat(255), async (at, byte) => {
      const file = fileOf(Buffer.from(jar).fill(byte, at, at + 1))
      for (const read of [inspectJar, checkJar, sampleJavaVersion]) {
        await read(file).catch((error) => expect(error).toBeInstanceOf(BuildError))
        await expect(read(fileOf(jar.subarray(0, at)))).rejects.toThrow('app.jar is not a valid jar')
      }
    })
    await fc.assert(damaged, { ...seeded, numRuns: 200 })
  })
})

describeWith(['javac'], "javac's classes", () => {
  test('are read whatever their constants', async () => {
    const classes = compileJava({
      'Outer.java': `package é;
        public class Outer {
          static final long L = 1L << 40; static final double D = 0.1; static final String S = "\\0 𝒜";
          public static void main(String... args) { Runnable r = () -> System.out.println(S + args.length); r.run(); }
          public interface 𝒜 { static void main(String[] args) {} }
          record NoMain(int main) {}
        }`,
    })
    expect(await inspect(classes)).toMatchObject({
      javaVersion: 17,
      mainClasses: [{ name: 'é.Outer' }, { name: 'é.Outer$𝒜' }],
      skipped: [],
    })
  })
})
