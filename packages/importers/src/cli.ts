// What the command line wires in, and users do not import.
export { LibrariesPlugin } from './maven/libraries.ts'
export { adviceOnPackagerName } from './sbt/renamed-keys.ts'
