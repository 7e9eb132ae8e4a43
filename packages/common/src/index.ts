export * from './errors.ts'
export * from './files.ts'
export * from './nearest.ts'
export * from './process.ts'
