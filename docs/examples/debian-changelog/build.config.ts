import {
  Debian,
  DebianPlugin,
  defineBuild,
  file,
  linuxPackageMappings,
  maintainer,
  name,
  RpmPlugin,
  version,
} from 'lading'

// lading all Debian/packageBin Rpm/packageBin
export default defineBuild({
  edition: 2,
  plugins: [DebianPlugin, RpmPlugin],
  settings: [
    name.set('greeter'),
    version.set('1.0.0-1'),
    maintainer.set('Ops <ops@example.org>'),
    linuxPackageMappings.in(Debian).append(file('CHANGES', '/usr/share/doc/greeter/changelog.gz', { gzip: true })),
  ],
})
