import { defineBuild, maintainer, NodeApp, packageDescription, packageSummary } from 'lading'

// Lading packages itself: pnpm build && node dist/lading.cjs dist
export default defineBuild({
  edition: 2,
  plugins: [NodeApp],
  settings: [
    maintainer.set('Lading maintainers <lading@example.org>'),
    packageSummary.set('Packages JVM and Node applications'),
    packageDescription.set(
      'Lading turns an application into the packages people install: zip, tarball, dmg, deb, rpm, MSI and container image.',
    ),
  ],
})
