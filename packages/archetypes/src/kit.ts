// What `lading/plugin` exports for plugins that build on JavaApp.

export { appJarFacts } from './java/inspect.ts'
export { readManifest } from './java/jars.ts'
export { ownPackages } from './java/keys.ts'
export { isQuarkusRunner } from './java/quarkus.ts'
export { isSpringBootJar } from './java/spring-boot.ts'
export { javaStarter } from './java/starter.ts'
