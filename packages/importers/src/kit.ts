export * from './build-tool/public.ts'
