import {
  addShortcuts,
  componentFile,
  defineBuild,
  maintainer,
  name,
  version,
  WindowsPlugin,
  windowsFeature,
  wixFeatures,
  wixProductConfig,
} from 'lading'

// lading Windows/packageBin
export default defineBuild({
  edition: 2,
  plugins: [WindowsPlugin],
  settings: [
    name.set('Greeter'),
    version.set('1.0.0'),
    maintainer.set('Ops <ops@example.org>'),
    wixFeatures.append(
      windowsFeature({
        id: 'Manual',
        title: 'Manual',
        description: 'The manual, and a shortcut to it in the Start menu.',
        components: [componentFile('doc'), addShortcuts(['doc/manual.txt'])],
      }),
    ),
    wixProductConfig.append('<Property Id="ARPHELPLINK" Value="https://example.org/help"/>'),
  ],
})
