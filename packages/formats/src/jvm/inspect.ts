import { setImmediate } from 'node:timers/promises'
import { BuildError } from '@lading/common'
import { openZip, type ZipReader } from '../zip/index.ts'
import { type ClassFile, JAVAFX_APPLICATION, parseClassFile, parseClassVersion } from './class-file.ts'
import { type Manifest, manifestOf, manifestValue } from './manifest.ts'
import { isOrdinaryClass, JAR_LIMITS, type JarFacts, type MainClass } from './types.ts'

/** The first Java that starts a main method other than the classic one without a preview option. */
const MODERN_MAINS = 25
/** How the name `main` stands in a constant pool. Few classes have it, and only those are parsed. */
const MAIN_CONSTANT = Buffer.from('\x01\x00\x04main', 'latin1')
const ACCESS_HEADERS = ['Add-Opens', 'Add-Exports']
const CLASSES_BETWEEN_PAUSES = 2000

export async function inspectJar(file: string, signal: AbortSignal | undefined, oldestJava: number): Promise<JarFacts> {
  const zip = await openZip(file, JAR_LIMITS)
  try {
    const manifest = await manifestOf(zip)
    const manifestMainClass = manifestValue(manifest, 'Main-Class')?.replaceAll('/', '.') ?? null
    const { candidates, ...classes } = await readClasses(zip, signal)
    // Spring Boot's own launcher is the only way into its jar, although it comes with several.
    const isLaunched = manifestMainClass !== null && manifestValue(manifest, 'Start-Class') !== null
    const mains = isLaunched ? candidates.filter(({ name }) => name === manifestMainClass) : candidates
    const javaVersion = Math.max(classes.javaVersion, oldestJava)
    const headers = ['Launcher-Agent-Class', 'SplashScreen-Image', ...(javaVersion < 9 ? ACCESS_HEADERS : [])]
    return {
      ...classes,
      javaVersion,
      manifestMainClass,
      manifestOptions: optionsOf(manifest, javaVersion),
      jarOnlyHeaders: headers.filter((header) => manifestValue(manifest, header) !== null),
      mainClasses: intendedMains(mains),
    }
  } finally {
    zip.close()
  }
}

/** An older Java refuses these options, so they are given only where the jar could not run on one anyway. */
function optionsOf(manifest: Manifest, javaVersion: number): string[] {
  const packagesIn = (header: string): string[] => manifestValue(manifest, header)?.split(/ +/) ?? []
  const access = ACCESS_HEADERS.flatMap((header) =>
    packagesIn(header).map((name) => `--${header.toLowerCase()}=${name}=ALL-UNNAMED`),
  )
  const isNative = javaVersion >= 17 && manifestValue(manifest, 'Enable-Native-Access') === 'ALL-UNNAMED'
  return [...(javaVersion >= 9 ? access : []), ...(isNative ? ['--enable-native-access=ALL-UNNAMED'] : [])]
}

async function readClasses(
  zip: ZipReader,
  signal: AbortSignal | undefined,
): Promise<Pick<JarFacts, 'javaVersion' | 'preview' | 'skipped'> & { candidates: ClassFile[] }> {
  const candidates = new Map<string, ClassFile>()
  const skipped: string[] = []
  let javaVersion = 0
  let preview = false
  for (const [index, member] of zip.members.filter(({ name }) => isOrdinaryClass(name)).entries()) {
    if (index % CLASSES_BETWEEN_PAUSES === 0) await setImmediate(undefined, { signal })
    const bytes = await zip.read(member)
    const source = `${member.name} in ${zip.file}`
    try {
      const version = parseClassVersion(bytes, source)
      javaVersion = Math.max(javaVersion, version.javaVersion)
      preview ||= version.preview
      const content = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length)
      if (!content.includes(MAIN_CONSTANT) && !content.includes(JAVAFX_APPLICATION)) continue
      const parsed = parseClassFile(bytes, source)
      // Java cannot load a class from a path other than its name, such as one below BOOT-INF.
      if ((parsed.main || parsed.isJavaFx) && member.name === `${parsed.name.replaceAll('.', '/')}.class`)
        candidates.set(parsed.name, parsed)
    } catch (error) {
      // Java runs a jar with a broken class that it never loads, so one is no reason to refuse the jar.
      if (!(error instanceof BuildError)) throw error
      skipped.push(error.message)
    }
  }
  return { javaVersion, preview, candidates: [...candidates.values()], skipped }
}

/** In a class compiled for an older Java, a `main()` is most likely just a method. It counts when nothing else does. */
function intendedMains(candidates: readonly ClassFile[]): MainClass[] {
  const certain = candidates.filter(
    ({ main, javaVersion, preview }) => main === 'classic' || (main && (preview || javaVersion >= MODERN_MAINS)),
  )
  return (certain.length > 0 ? certain : candidates)
    .map(({ name, main, javaVersion, preview, isJavaFx }) => ({
      name,
      javaVersion: main === 'modern' && !preview ? Math.max(javaVersion, MODERN_MAINS) : javaVersion,
      ...(isJavaFx && { isJavaFx }),
    }))
    .sort((a, b) => (a.name < b.name ? -1 : 1))
}
