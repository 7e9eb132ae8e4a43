import { defineBuild, JavaApp, javaOptions, name, project, ThisBuild, version } from 'lading'

const app = project('app', { plugins: [JavaApp] })

// Each takes the app's jars and main class, and has a src/universal of its own.
const testPackage = project('testPackage', { base: 'packaging/test', plugins: [JavaApp], dependsOn: [app] })
const prodPackage = project('prodPackage', {
  base: 'packaging/prod',
  plugins: [JavaApp],
  dependsOn: [app],
  settings: [javaOptions.append('-Dlog.level=warn')],
})

// lading prodPackage/Universal/packageBin
export default defineBuild({
  edition: 2,
  projects: [app, testPackage, prodPackage],
  settings: [name.in(ThisBuild).set('orders'), version.in(ThisBuild).set('1.0.0')],
})
