export * from './java/public.ts'
export * from './node/public.ts'
