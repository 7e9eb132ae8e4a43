import { appJar, defineBuild, executableScriptNames, JavaApp, mainClass, name, version } from 'lading'

// Fetch the jar first: mvn dependency:copy -Dartifact=com.h2database:h2:2.3.232 -DoutputDirectory=.
export default defineBuild({
  edition: 2,
  plugins: [JavaApp],
  settings: [
    name.set('h2'),
    version.set('2.3.232'),
    appJar.set('h2-2.3.232.jar'),
    mainClass.set('org.h2.tools.Shell'),
    executableScriptNames.set({ 'org.h2.tools.Server': 'h2-server', 'org.h2.util.Profiler': null }),
  ],
})
