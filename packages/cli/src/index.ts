// All that `lading` exports. Whatever is here must keep working in every later release.
export * from '@lading/archetypes'
export * from '@lading/engine/public'
export * from '@lading/importers'
export * from '@lading/model/public'
export * from '@lading/plugins'
