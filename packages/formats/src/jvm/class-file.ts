import { BuildError } from '@lading/common'

/** `classic` is `public static void main(String[])`. `modern` is any other form, which takes Java 25 or a preview. */
export type MainKind = 'classic' | 'modern'

interface ClassVersion {
  /** The oldest Java that loads the class, such as 17. */
  readonly javaVersion: number
  /** It was compiled with `--enable-preview`, and loads only with that option. */
  readonly preview: boolean
}

export interface ClassFile extends ClassVersion {
  /** With dots, such as `org.example.Main`. */
  readonly name: string
  readonly main: MainKind | null
  /** It extends JavaFX's `Application`, which Java starts with or without a main method. */
  readonly isJavaFx: boolean
}

/** What a module-info.class declares. Names have dots. */
export interface ModuleDescriptor {
  readonly name: string
  readonly requires: readonly { readonly name: string; readonly isStatic: boolean }[]
  readonly exports: readonly string[]
  readonly uses: readonly string[]
  readonly provides: readonly { readonly service: string; readonly providers: readonly string[] }[]
}

interface Method {
  readonly flags: number
  readonly name: string
  readonly descriptor: string
}

const [PUBLIC, PRIVATE, STATIC, INTERFACE, ABSTRACT] = [0x1, 0x2, 0x8, 0x200, 0x400]
const STATIC_PHASE = 0x40
const [UTF8, LONG, DOUBLE, CLASS, MODULE, PACKAGE] = [1, 5, 6, 7, 19, 20]
export const JAVAFX_APPLICATION = 'javafx/application/Application'
const LONGEST_TEXT = 0xffff
/** The bytes after the tag of each fixed-size constant: JVMS 4.4. */
const CONSTANT_SIZES: Readonly<Record<number, number>> = {
  3: 4,
  4: 4,
  5: 8,
  6: 8,
  7: 2,
  8: 2,
  9: 4,
  10: 4,
  11: 4,
  12: 4,
  15: 3,
  16: 2,
  17: 4,
  18: 4,
  19: 2,
  20: 2,
}
const TAKES_ARGUMENTS = '([Ljava/lang/String;)V'
const TAKES_NOTHING = '()V'

/** Reads the first eight bytes alone. */
export function parseClassVersion(bytes: Uint8Array, source: string): ClassVersion {
  return new ClassReader(bytes, source).version()
}

export function parseClassFile(bytes: Uint8Array, source: string): ClassFile {
  const reader = new ClassReader(bytes, source)
  const version = reader.version()
  reader.indexConstants()
  const flags = reader.u2()
  const name = reader.name(CLASS)
  const parent = reader.u2()
  const isJavaFx = !(flags & ABSTRACT) && parent !== 0 && reader.nameAt(parent, CLASS) === JAVAFX_APPLICATION
  reader.skip(2 * reader.u2())
  reader.members()
  return { ...version, name, main: mainKindOf(flags, reader.members()), isJavaFx }
}

/** JVMS 4.7.25. */
export function parseModuleDescriptor(bytes: Uint8Array, source: string): ModuleDescriptor {
  const reader = new ClassReader(bytes, source)
  reader.version()
  reader.indexConstants()
  // Flags, the class and its parent; then the counts of interfaces, fields and methods, of which a module has none.
  reader.skip(12)
  reader.findAttribute('Module')
  const name = reader.name(MODULE)
  reader.skip(4)
  const requires = reader.list(() => {
    const required = { name: reader.name(MODULE), isStatic: (reader.u2() & STATIC_PHASE) !== 0 }
    reader.skip(2)
    return required
  })
  const packages = (): string[] =>
    reader.list(() => {
      const exported = reader.name(PACKAGE)
      reader.skip(2)
      reader.skip(2 * reader.u2())
      return exported
    })
  const classes = (): string[] => reader.list(() => reader.name(CLASS))
  const [exports] = [packages(), packages()]
  const uses = classes()
  const provides = reader.list(() => ({ service: reader.name(CLASS), providers: classes() }))
  return { name, requires, exports, uses, provides }
}

/**
 * Every name, descriptor, signature and string of a class is a text in its constant pool, and all else refers to those
 * by number. `change` sees each as Latin-1. Gives the same bytes where it changes none.
 */
export function rewriteTexts(bytes: Uint8Array, source: string, change: (text: string) => string): Uint8Array {
  const reader = new ClassReader(bytes, source)
  reader.version()
  reader.indexConstants()
  const pieces: Uint8Array[] = []
  let copied = 0
  for (const { start, text } of reader.texts()) {
    const changed = change(text)
    if (changed === text) continue
    if (changed.length > LONGEST_TEXT) {
      throw new BuildError(`A text in ${source} would grow beyond what a class can hold.`, {
        remedy: 'Choose a shorter name for the package.',
      })
    }
    const length = Buffer.of(changed.length >> 8, changed.length & 0xff)
    pieces.push(bytes.subarray(copied, start - 2), length, Buffer.from(changed, 'latin1'))
    copied = start + text.length
  }
  return pieces.length === 0 ? bytes : Buffer.concat([...pieces, bytes.subarray(copied)])
}

/** The launcher's rules, from JLS 12.1.4, for the methods that the class itself declares. */
function mainKindOf(classFlags: number, methods: readonly Method[]): MainKind | null {
  const visible = (name: string, descriptor: string): Method | undefined =>
    methods.find((method) => method.name === name && method.descriptor === descriptor && !(method.flags & PRIVATE))
  const main = visible('main', TAKES_ARGUMENTS) ?? visible('main', TAKES_NOTHING)
  if (!main) return null
  if (main.flags & STATIC) return main.flags & PUBLIC && main.descriptor === TAKES_ARGUMENTS ? 'classic' : 'modern'
  // This also rules out Scala's `Main$` and Kotlin's `Main$Companion`, whose constructors are private.
  return !(classFlags & (INTERFACE | ABSTRACT)) && visible('<init>', TAKES_NOTHING) ? 'modern' : null
}

/** Every step moves forward and is checked against the end, so no input can make it loop or read outside. */
class ClassReader {
  private readonly bytes: Buffer
  private readonly source: string
  private position = 0
  /** Where each constant's tag is, by its index. */
  private readonly constants: number[] = []

  constructor(bytes: Uint8Array, source: string) {
    this.bytes = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength)
    this.source = source
  }

  version(): ClassVersion {
    if (this.u4() !== 0xcafebabe) throw this.invalid('it does not start as one')
    const [minor, major] = [this.u2(), this.u2()]
    if (major < 45) throw this.invalid(`no Java has the version ${major}`)
    return { javaVersion: major - 44, preview: minor === 0xffff }
  }

  indexConstants(): void {
    const count = this.u2()
    for (let index = 1; index < count; index++) {
      this.constants[index] = this.position
      const tag = this.bytes.readUInt8(this.skip(1))
      const size = tag === UTF8 ? this.u2() : CONSTANT_SIZES[tag]
      if (size === undefined) throw this.invalid(`constant ${index} is of the unknown kind ${tag}`)
      this.skip(size)
      if (tag === LONG || tag === DOUBLE) index++
    }
  }

  /** Fields and methods have the same layout. */
  members(): Method[] {
    const members: Method[] = []
    for (let left = this.u2(); left > 0; left--) {
      members.push({ flags: this.u2(), name: this.text(this.u2()), descriptor: this.text(this.u2()) })
      for (let attributes = this.u2(); attributes > 0; attributes--) {
        this.skip(2)
        this.skip(this.u4())
      }
    }
    return members
  }

  /** Moves to the content of one of the attributes that come next. */
  findAttribute(name: string): void {
    for (let left = this.u2(); left > 0; left--) {
      const [found, length] = [this.text(this.u2()), this.u4()]
      if (found === name) return
      this.skip(length)
    }
    throw this.invalid(`it has no attribute ${name}`)
  }

  list<Item>(read: () => Item): Item[] {
    return Array.from({ length: this.u2() }, read)
  }

  /** Reads the number of a class, a module or a package, and gives its name with dots. */
  name(tag: number): string {
    return this.nameAt(this.u2(), tag).replaceAll('/', '.')
  }

  nameAt(index: number, tag: number): string {
    return this.text(this.bytes.readUInt16BE(this.constant(index, tag)))
  }

  texts(): { start: number; text: string }[] {
    return this.constants
      .filter((at) => this.bytes[at] === UTF8)
      .map((at) => ({
        start: at + 3,
        text: this.bytes.toString('latin1', at + 3, at + 3 + this.bytes.readUInt16BE(at + 1)),
      }))
  }

  u2(): number {
    return this.bytes.readUInt16BE(this.skip(2))
  }

  /** Gives the position that it left. */
  skip(length: number): number {
    if (this.position + length > this.bytes.length) throw this.invalid('it is cut short')
    this.position += length
    return this.position - length
  }

  private u4(): number {
    return this.bytes.readUInt32BE(this.skip(4))
  }

  private text(index: number): string {
    const start = this.constant(index, UTF8) + 2
    const end = start + this.bytes.readUInt16BE(start - 2)
    // Modified UTF-8 writes each half of a surrogate pair on its own, which a UTF-8 decoder refuses.
    return this.bytes
      .toString('latin1', start, end)
      .replace(/[\xc0-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}/g, codeUnitOf)
  }

  private constant(index: number, tag: number): number {
    const at = this.constants[index]
    if (at === undefined || this.bytes[at] !== tag)
      throw this.invalid(`constant ${index} is missing or of the wrong kind`)
    return at + 1
  }

  private invalid(why: string): BuildError {
    return new BuildError(`${this.source} is not a valid class file: ${why}.`, {
      remedy: 'Build or fetch the jar again.',
    })
  }
}

function codeUnitOf(sequence: string): string {
  const [first = 0, ...rest] = Array.from(sequence, (byte) => byte.charCodeAt(0))
  return String.fromCharCode(rest.reduce((unit, byte) => (unit << 6) | (byte & 0x3f), first & (0x3f >> rest.length)))
}
