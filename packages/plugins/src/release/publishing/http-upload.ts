import type { Context } from 'lading/plugin'
import { platformLabel } from '../folder/manifest.ts'
import { type Delivery, isSnapshot, type Parcel, type Publisher } from './delivery.ts'
import { Remote, shown } from './remote.ts'
import type { HttpTarget, PLACEHOLDERS } from './targets.ts'

export function httpPublisher(target: HttpTarget, { project, parcels }: Delivery, ctx: Context): Publisher {
  const urlOf = (parcel: Parcel): string => {
    // A signature lies beside what it signs.
    const { format, platform } = parcels.find(({ signature }) => signature === parcel.file) ?? parcel
    const values = {
      name: project.name,
      version: project.version,
      file: parcel.file,
      format,
      platform: platformLabel(platform) || 'any',
    }
    return target.url.replace(/\{(\w+)\}/g, (_, name: (typeof PLACEHOLDERS)[number]) =>
      encodeURIComponent(values[name]),
    )
  }
  return {
    plan: parcels.map((parcel) => ({ file: parcel.file, url: shown(urlOf(parcel)) })),
    async send() {
      const remote = new Remote(target, parcels, ctx)
      // One at a time, as GitLab asks: it would otherwise make the package twice.
      for (const parcel of parcels)
        await remote.ensure(urlOf(parcel), parcel, target.overwrite ?? isSnapshot(project.version))
      return parcels.map((parcel) => shown(urlOf(parcel)))
    },
  }
}
