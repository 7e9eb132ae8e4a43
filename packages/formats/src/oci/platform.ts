export interface ImagePlatform {
  readonly os: string
  readonly architecture: string
  readonly variant?: string | undefined
}

const USUAL_VARIANT: Readonly<Record<string, string>> = { amd64: 'v1', arm64: 'v8', arm: 'v7' }

export function formatPlatform({ os, architecture, variant }: ImagePlatform): string {
  return [os, architecture, variant].filter(Boolean).join('/')
}

export function samePlatform(a: ImagePlatform, b: ImagePlatform): boolean {
  const variantOf = ({ architecture, variant }: ImagePlatform): string | undefined =>
    variant || USUAL_VARIANT[architecture]
  return a.os === b.os && a.architecture === b.architecture && variantOf(a) === variantOf(b)
}
