packages:
  - packages/*
# It ships its binaries in packages, so its install script is not needed.
ignoredBuiltDependencies:
  - esbuild
savePrefix: ""
