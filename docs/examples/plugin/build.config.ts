import { Docs, defineBuild, name } from 'lading'
import { ChecksumPlugin, checksumAlgorithm } from './checksums.ts'

// lading checksum Docs/checksum
export default defineBuild({
  edition: 2,
  plugins: [ChecksumPlugin],
  settings: [name.set('app'), checksumAlgorithm.in(Docs).set('sha512')],
})
