export type { MergeCandidate, MergeRule } from '@lading/formats/assembly'
export { assembly, assemblyJarName, assemblyManifest, assemblyMergeStrategy, shipAssembly } from './keys.ts'
export { AssemblyPlugin } from './plugin.ts'
