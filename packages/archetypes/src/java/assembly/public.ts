export type { MergeCandidate, MergeRule, ShadeRule } from '@lading/formats/assembly'
export {
  assembly,
  assemblyJarName,
  assemblyManifest,
  assemblyMergeStrategy,
  assemblyShadeRules,
  shipAssembly,
} from './keys.ts'
export { AssemblyPlugin } from './plugin.ts'
