import { defineBuild, JavaServer, name, version } from 'lading'
import { InstallerPlugin } from './installer.ts'

export default defineBuild({
  edition: 2,
  plugins: [JavaServer, InstallerPlugin],
  settings: [name.set('clock'), version.set('1.0.0')],
})
