// All that `lading/plugin` exports. Whatever is here must keep working in every later release.
export * from '@lading/archetypes/kit'
export * from '@lading/importers/kit'
export * from '@lading/model'
