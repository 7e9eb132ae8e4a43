import {
  defineBuild,
  desktopEntry,
  JDKPackagerPlugin,
  JlinkPlugin,
  jdkPackagerAssociations,
  jdkPackagerProperties,
  maintainer,
  name,
  packageSummary,
  version,
} from 'lading'

// lading JDKPackager/packageBin
export default defineBuild({
  edition: 2,
  plugins: [JDKPackagerPlugin, JlinkPlugin],
  settings: [
    name.set('Notes'),
    version.set('1.0.0'),
    maintainer.set('Ops <ops@example.org>'),
    packageSummary.set('Shows short notes'),
    jdkPackagerProperties.set({ 'notes.title': 'My notes' }),
    jdkPackagerAssociations.append({ extension: 'note', mimeType: 'application/x-note', description: 'A note' }),
    desktopEntry.set({ Categories: ['Office'], StartupWMClass: 'org-example-Notes', 'Name[de]': 'Notizen' }),
  ],
})
