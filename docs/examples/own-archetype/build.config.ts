import { defineBuild, maintainer, name, version } from 'lading'
import { PerlServer } from './perl-server.ts'

export default defineBuild({
  edition: 2,
  plugins: [PerlServer],
  settings: [name.set('greeter'), version.set('1.0.0'), maintainer.set('Ops <ops@example.org>')],
})
