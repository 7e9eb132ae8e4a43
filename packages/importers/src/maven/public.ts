export { mavenArguments, mavenCommand, mavenInputs, mavenModule } from './keys.ts'
export { type LibraryDependency, libraryDependencies } from './libraries.ts'
export { MavenPlugin } from './plugin.ts'
