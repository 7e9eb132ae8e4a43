import { BuildError } from '@lading/common'

/** An image's name, with Docker's short forms spelled out. */
export interface ImageReference {
  /** A host with an optional port. */
  readonly registry: string
  readonly repository: string
  readonly tag: string | undefined
  readonly digest: string | undefined
}

export const DOCKER_HUB = 'docker.io'
export const DIGEST = /^(sha256:[0-9a-f]{64}|sha512:[0-9a-f]{128})$/
export const REGISTRY_HOST = /^([a-z0-9]([a-z0-9.-]*[a-z0-9])?|\[[0-9a-f:]+\])(:\d{1,5})?$/i

const NAME_PART = /^[a-z0-9]+(([._]|__|-+)[a-z0-9]+)*$/
const TAG = /^\w[\w.-]{0,127}$/
const LONGEST_NAME = 255
const LONGEST_TAG = 128

/** Why `text` is not an image's name, or undefined when it is one. */
export function referenceComplaint(text: string): string | undefined {
  if (text.includes('://')) return 'it must not start with a scheme such as https://'
  const { registry, repository, tag, digest } = split(text)
  if (!REGISTRY_HOST.test(registry) || !URL.canParse(`https://${registry}`)) return `"${registry}" is not a host`
  const part = repository.split('/').find((name) => !NAME_PART.test(name))
  if (part !== undefined) return `"${part}" must be lower-case letters and digits, joined by '.', '_' or '-'`
  if (registry.length + repository.length >= LONGEST_NAME) return `it is longer than ${LONGEST_NAME} characters`
  if (tag !== undefined && !TAG.test(tag)) {
    return `the tag "${tag}" must be 1 to ${LONGEST_TAG} letters, digits, '_', '.' or '-', and not start with the last two`
  }
  if (digest !== undefined && !DIGEST.test(digest)) return 'a digest is sha256: and 64 lower-case hex digits'
  return undefined
}

export function parseReference(text: string): ImageReference {
  const complaint = referenceComplaint(text)
  if (complaint === undefined) return split(text)
  throw new BuildError(`"${text}" is not the name of an image: ${complaint}.`, {
    remedy: 'Write it as registry.example.org/team/app:1.0.',
  })
}

export function formatReference({ registry, repository, tag, digest }: ImageReference): string {
  return `${registry}/${repository}${tag ? `:${tag}` : ''}${digest ? `@${digest}` : ''}`
}

/** `1.0.0+build.5` gives `1.0.0_build.5`, which keeps it apart from the pre-release `1.0.0-build.5`. */
export function legalTag(version: string): string {
  return version
    .replaceAll('+', '_')
    .replace(/[^\w.-]/gu, '-')
    .replace(/^[.-]/, '_')
    .slice(0, LONGEST_TAG)
}

/** The nearest legal part of a repository's name. Empty when there is no Latin letter or digit to keep. */
export function legalName(name: string): string {
  return name
    .normalize('NFKD')
    .replace(/\p{M}/gu, '')
    .toLowerCase()
    .replace(/[^a-z0-9]+/g, (gap) => (/^([._]|__|-+)$/.test(gap) ? gap : '-'))
    .replace(/^[._-]+|[._-]+$/g, '')
}

/** `index.docker.io` and the like are all Docker Hub. */
export function canonicalRegistry(host: string): string {
  return host.toLowerCase().replace(/^(index|registry-1)\.docker\.io$/, DOCKER_HUB)
}

function split(text: string): ImageReference {
  const [, name = '', tag, digest] = /^([^@]*?)(?::([^:/@]*))?(?:@(.*))?$/s.exec(text) ?? []
  const [first = '', ...rest] = name.split('/')
  const hasHost = rest.length > 0 && (/[.:]/.test(first) || first === 'localhost')
  const registry = hasHost ? canonicalRegistry(first) : DOCKER_HUB
  const path = hasHost ? rest.join('/') : name
  return {
    registry,
    repository: registry === DOCKER_HUB && !path.includes('/') ? `library/${path}` : path,
    tag,
    digest,
  }
}
