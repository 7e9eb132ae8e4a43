import { defineBuild, JavaApp, javacOptions, javaOptions, name, version } from 'lading'

export default defineBuild({
  edition: 2,
  plugins: [JavaApp],
  settings: [
    name.set('hello'),
    version.set('1.0.0'),
    javacOptions.append('--release', '17'),
    javaOptions.append('-Xmx64m'),
  ],
})
