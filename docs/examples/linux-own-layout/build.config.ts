import { DebianPlugin, defineBuild, directory, linuxPackageMappings, maintainer, name, version } from 'lading'

// lading Debian/packageBin
export default defineBuild({
  edition: 2,
  plugins: [DebianPlugin],
  settings: [
    name.set('foo'),
    version.set('1.0.0'),
    maintainer.set('Ops <ops@example.org>'),
    linuxPackageMappings.set([directory('conf', '/srv/foo', { config: true }), directory('staged', '/srv/foo')]),
  ],
})
