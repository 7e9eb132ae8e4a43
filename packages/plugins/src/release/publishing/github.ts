import { type Request, readBody } from '@lading/formats/http'
import { BuildError, type Context, linuxVersionOf } from 'lading/plugin'
import * as z from 'zod/mini'
import { type Delivery, isSnapshot, type Parcel, type Publisher } from './delivery.ts'
import type { Call } from './remote.ts'
import { Remote } from './remote.ts'
import type { GithubTarget } from './targets.ts'

const API_HEADERS = { accept: 'application/vnd.github+json', 'x-github-api-version': '2022-11-28' }
const PAGE_SIZE = 100
/** Tells a draft that a failed run left, and that the next one is to publish, from one that a person is writing. */
const UNDER_WAY = '<!-- Lading is uploading this release. -->'

const releaseSchema = z.object({
  id: z.number(),
  tag_name: z.string(),
  draft: z.boolean(),
  body: z.nullish(z.string()),
  upload_url: z.string(),
  html_url: z.string(),
})
const assetSchema = z.object({
  id: z.number(),
  name: z.string(),
  state: z.string(),
  size: z.number(),
  digest: z.nullish(z.string()),
})

type Release = z.infer<typeof releaseSchema>
type Asset = z.infer<typeof assetSchema>

export function githubPublisher(target: GithubTarget, { project, parcels }: Delivery, ctx: Context): Publisher {
  const tag = (target.tag ?? 'v{version}').replaceAll('{version}', project.version).replaceAll('{name}', project.name)
  const odd = parcels.find(({ file }) => !/^[\w.+-]+$/.test(file))
  if (odd) {
    throw new BuildError(`GitHub would rename ${odd.file}, and the checksums would then name no file.`, {
      remedy: 'Keep packageName and archiveName to ASCII letters, digits and . _ + -',
    })
  }
  const site = target.url.replace('//api.', '//').replace(/\/api\/v3$/, '')
  const urlOf = ({ file }: Parcel): string =>
    `${site}/${target.repository}/releases/download/${encodeURIComponent(tag)}/${encodeURIComponent(file)}`
  return {
    plan: parcels.map((parcel) => ({ file: parcel.file, url: urlOf(parcel) })),
    async send() {
      const remote = new Remote(target, parcels, ctx)
      const api = new Api(remote, `${target.url}/repos/${target.repository}/releases`)
      // It starts as a draft, so that nobody is told of half a release, and an immutable one is not sealed too soon.
      const draft = {
        tag_name: tag,
        target_commitish: target.commit ?? (await headCommit(ctx)),
        name: `${project.title} ${project.version}`,
        body: (target.notes ?? '') + (target.draft ? '' : UNDER_WAY),
        draft: true,
        prerelease: target.prerelease ?? linuxVersionOf(project.version).version.includes('~'),
      }
      const release = await remote.retrying(async () => (await api.find(tag)) ?? api.create(draft))
      for (const parcel of parcels) {
        const overwrite = target.overwrite ?? isSnapshot(project.version)
        const wasThere = await remote.retrying(() => api.provide(release, parcel, overwrite, urlOf(parcel)))
        remote.report(urlOf(parcel), parcel, wasThere)
      }
      if (release.draft && !target.draft) {
        if (release.body?.includes(UNDER_WAY)) await remote.retrying(() => api.publish(release))
        else ctx.log.warn(`The release ${tag} was a draft, and still is. Publish it at ${release.html_url}`)
      }
      return parcels.map(urlOf)
    },
  }
}

/** GitHub would otherwise put a new tag on the default branch, which may not be what was built. */
async function headCommit(ctx: Context): Promise<string | undefined> {
  if (ctx.which('git') === null) return undefined
  const { exitCode, stdout } = await ctx.exec('git', ['rev-parse', '--verify', '--quiet', 'HEAD'], {
    allowFailure: true,
  })
  return exitCode === 0 ? stdout.trim() : undefined
}

class Api {
  readonly #remote: Remote
  readonly #releases: string

  constructor(remote: Remote, releases: string) {
    this.#remote = remote
    this.#releases = releases
  }

  /** A draft has no tag yet, and is found only in the list. */
  async find(tag: string): Promise<Release | undefined> {
    const published = await this.#call(
      `${this.#releases}/tags/${encodeURIComponent(tag)}`,
      { method: 'GET' },
      `look for the release ${tag}`,
      [200, 404],
    )
    if (published !== undefined) return parse(releaseSchema, published)
    return (await this.#list(this.#releases, releaseSchema, 'list the releases')).find(
      ({ tag_name }) => tag_name === tag,
    )
  }

  async create(release: { tag_name: string }): Promise<Release> {
    return parse(
      releaseSchema,
      await this.#call(this.#releases, json('POST', release), `create the release ${release.tag_name}`, [201]),
    )
  }

  async publish({ id, tag_name, body }: Release): Promise<void> {
    const change = { tag_name, draft: false, body: body?.replace(UNDER_WAY, '') }
    await this.#call(`${this.#releases}/${id}`, json('PATCH', change), `publish the release ${tag_name}`, [200])
  }

  /** Gives whether the file was there already. A failed upload may leave an empty asset, which has to go first. */
  async provide(release: Release, parcel: Parcel, overwrite: boolean, address: string): Promise<boolean> {
    const assets = await this.#list(
      `${this.#releases}/${release.id}/assets`,
      assetSchema,
      `list the files of ${release.tag_name}`,
    )
    const earlier = assets.find(({ name }) => name === parcel.file)
    if (earlier?.state === 'uploaded') {
      if (await this.#isSame(earlier, parcel)) return true
      if (!overwrite) throw this.#remote.otherBytes(address)
    }
    if (earlier)
      await this.#call(
        `${this.#releases}/assets/${earlier.id}`,
        { method: 'DELETE' },
        `replace ${parcel.file}`,
        [204, 404],
      )

    const url = `${release.upload_url.replace(/\{.*/, '')}?name=${encodeURIComponent(parcel.file)}`
    const upload = {
      method: 'POST',
      headers: { 'content-type': 'application/octet-stream' },
      body: this.#remote.bodyOf(parcel),
    } as const
    const { name, size, digest } = parse(assetSchema, await this.#call(url, upload, `upload ${parcel.file}`, [201]))
    if (
      name === parcel.file &&
      size === parcel.size &&
      (digest ?? `sha256:${parcel.sha256}`) === `sha256:${parcel.sha256}`
    )
      return false
    throw new BuildError(`GitHub stored ${parcel.file} as ${name}, of ${size} bytes, which is not what was sent.`, {
      remedy: `Delete that file at ${release.html_url}, and run the command again.`,
    })
  }

  /** Assets from before GitHub kept digests have none. */
  async #isSame({ id, digest }: Asset, parcel: Parcel): Promise<boolean> {
    if (digest) return digest === `sha256:${parcel.sha256}`
    return (
      (await this.#remote.compare(`${this.#releases}/assets/${id}`, parcel, { accept: 'application/octet-stream' })) ===
      'same'
    )
  }

  async #list<T>(url: string, item: z.ZodMiniType<T>, action: string): Promise<T[]> {
    const all: T[] = []
    for (let page = 1; all.length === (page - 1) * PAGE_SIZE; page++) {
      all.push(
        ...parse(
          z.array(item),
          await this.#call(`${url}?per_page=${PAGE_SIZE}&page=${page}`, { method: 'GET' }, action, [200]),
        ),
      )
    }
    return all
  }

  /** The reply's text, or undefined for a 404. */
  async #call(url: string, call: Call, action: string, statuses: readonly number[]): Promise<string | undefined> {
    const reply = await this.#remote.expect(
      statuses,
      url,
      { ...call, headers: { ...API_HEADERS, ...call.headers } },
      action,
    )
    const text = String(await readBody(reply))
    return reply.status === 404 ? undefined : text
  }
}

function json(method: Request['method'], value: object): Call {
  return { method, headers: { 'content-type': 'application/json' }, body: JSON.stringify(value) }
}

function parse<T>(schema: z.ZodMiniType<T>, text = ''): T {
  try {
    return schema.parse(JSON.parse(text))
  } catch {
    throw new BuildError("The server's answer is not one that GitHub gives.", {
      remedy: 'Check the api of githubRelease(). For GitHub Enterprise it ends in /api/v3.',
    })
  }
}
