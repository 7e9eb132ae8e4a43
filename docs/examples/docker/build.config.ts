import {
  Docker,
  defineBuild,
  dockerExposedPorts,
  dockerExposedVolumes,
  dockerRepository,
  dockerUpdateLatest,
  JavaApp,
  javaOptions,
  name,
  version,
} from 'lading'

export default defineBuild({
  edition: 2,
  plugins: [JavaApp],
  settings: [
    name.set('visits'),
    version.set('1.0.0'),
    dockerRepository.set('registry.example.org/team'),
    dockerUpdateLatest.set(true),
    dockerExposedPorts.append(8080),
    dockerExposedVolumes.append('/data'),
    javaOptions.in(Docker).append('-Dvisits.file=/data/visits', '-XX:MaxRAMPercentage=75'),
  ],
})
