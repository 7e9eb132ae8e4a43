import { openZip, type ZipReader } from '../zip/index.ts'
import { type ModuleDescriptor, parseModuleDescriptor } from './class-file.ts'
import { isMultiRelease, type Manifest, manifestOf, manifestValue } from './manifest.ts'
import { isOrdinaryClass, JAR_LIMITS, type JarModule } from './types.ts'

export async function readJarModule(file: string): Promise<JarModule> {
  const zip = await openZip(file, JAR_LIMITS)
  try {
    const manifest = await manifestOf(zip)
    const descriptor = await descriptorOf(zip, manifest)
    const paths = zip.members.filter(({ isDirectory }) => !isDirectory).map(({ name }) => name)
    const classes = paths.filter((path) => isOrdinaryClass(path) && !path.startsWith('META-INF/'))
    return {
      descriptor,
      name: descriptor?.name ?? manifestValue(manifest, 'Automatic-Module-Name'),
      packages: [...new Set(classes.map((path) => path.split('/').slice(0, -1).join('.')))],
      services: paths.flatMap((path) => /^META-INF\/services\/([^/]+)$/.exec(path)?.[1] ?? []),
      topFiles: paths.filter((path) => !path.includes('/')),
    }
  } finally {
    zip.close()
  }
}

/** Libraries that still run on Java 8 keep theirs among the classes for later versions. */
export async function descriptorOf(zip: ZipReader, manifest: Manifest): Promise<ModuleDescriptor | null> {
  const versioned = isMultiRelease(manifest)
    ? zip.members.find(({ name }) => /^META-INF\/versions\/\d+\/module-info\.class$/.test(name))
    : undefined
  const member = zip.find('module-info.class') ?? versioned
  return member ? parseModuleDescriptor(await zip.read(member), `${member.name} in ${zip.file}`) : null
}
