import { config, defineBuild, file, JavaApp, javaOptions, mappings, name, Universal, version } from 'lading'

const Prod = config('Prod', { extends: [Universal] })

// lading Prod/packageBin
export default defineBuild({
  edition: 2,
  plugins: [JavaApp],
  configs: [Prod],
  settings: [
    name.set('orders'),
    version.set('1.0.0'),
    mappings.in(Prod).append(file('conf/prod.properties', 'conf/orders.properties')),
    javaOptions.in(Prod).append('-Dlog.level=warn'),
  ],
})
