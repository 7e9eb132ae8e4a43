// The formats that every archetype brings. All that they export is exported by `lading`.
export * from './arch/public.ts'
export * from './debian/public.ts'
export * from './docker/public.ts'
export * from './rpm/public.ts'
export * from './windows/public.ts'
