import { AssemblyPlugin, defineBuild, JavaApp, libraryDependencies, mainClass, name, version } from 'lading'

export default defineBuild({
  edition: 2,
  plugins: [JavaApp, AssemblyPlugin],
  settings: [
    name.set('checkstyle'),
    version.set('10.21.4'),
    libraryDependencies.append('com.puppycrawl.tools:checkstyle:10.21.4'),
    mainClass.set('com.puppycrawl.tools.checkstyle.Main'),
  ],
})
