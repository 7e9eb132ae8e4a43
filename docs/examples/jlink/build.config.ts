import { defineBuild, JlinkPlugin, jlinkModules, maintainer, name, version } from 'lading'

// lading dist
export default defineBuild({
  edition: 2,
  plugins: [JlinkPlugin],
  settings: [
    name.set('modules'),
    version.set('1.0.0'),
    maintainer.set('Ops <ops@example.org>'),
    // Java loads this one as a service, so jdeps cannot see it.
    jlinkModules.append('jdk.zipfs'),
  ],
})
