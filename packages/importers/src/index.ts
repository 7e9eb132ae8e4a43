export * from './gradle/public.ts'
export * from './maven/public.ts'
