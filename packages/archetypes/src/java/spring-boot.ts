import { manifestOf, manifestValue } from '@lading/formats/jvm'
import { openZip, validator } from 'lading/plugin'
import { appJarFacts } from './inspect.ts'
import { mainClass } from './keys.ts'

const BOOT_LOADER = 'org.springframework.boot.loader.'

export const checkBootLauncher = validator({ mainClass, facts: appJarFacts }, (values) =>
  values.facts?.manifestMainClass?.startsWith(BOOT_LOADER) && values.mainClass?.startsWith(BOOT_LOADER) === false
    ? [
        {
          message: `Java cannot find ${values.mainClass} in a Spring Boot executable jar, which starts through its own launcher.`,
          remedy: "Remove the mainClass setting. Name the class to Spring Boot's Maven or Gradle plugin instead.",
          key: mainClass,
        },
      ]
    : [],
)

/** Spring Boot's executable jar holds its dependencies, and only its own launcher can find them. */
export async function isSpringBootJar(file: string): Promise<boolean> {
  const jar = await openZip(file)
  try {
    const manifest = await manifestOf(jar)
    return manifestValue(manifest, 'Start-Class') !== null && manifestValue(manifest, 'Spring-Boot-Lib') !== null
  } finally {
    jar.close()
  }
}
