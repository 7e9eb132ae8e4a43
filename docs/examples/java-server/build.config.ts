import {
  defineBuild,
  JavaServer,
  libraryDependencies,
  license,
  mainClass,
  maintainer,
  name,
  packageDescription,
  packageSummary,
  version,
} from 'lading'

// lading all Debian/packageBin Rpm/packageBin
export default defineBuild({
  edition: 2,
  plugins: [JavaServer],
  settings: [
    name.set('ledger'),
    version.set('1.1.0'),
    maintainer.set('Ops <ops@example.org>'),
    license.set('MPL-2.0'),
    packageSummary.set('Database for the books'),
    packageDescription.set('An H2 server that listens on the loopback address.'),
    libraryDependencies.append('com.h2database:h2:2.3.232'),
    mainClass.set('org.h2.tools.Server'),
  ],
})
