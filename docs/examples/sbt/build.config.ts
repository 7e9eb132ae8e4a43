import { defineBuild, JavaApp, SbtPlugin } from 'lading'

export default defineBuild({
  edition: 2,
  plugins: [JavaApp, SbtPlugin],
})
