export { type OutputFile, replaceAtomically, withFolderBeside, writeAtomically } from './atomic.ts'
export { ContentReader, readContent } from './content.ts'
export * from './sink.ts'
