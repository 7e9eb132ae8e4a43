import { BuildError, describeIssues, isSecret, oneLine, type Secret, secret, secretOrText } from 'lading/plugin'
import * as z from 'zod/mini'

/** How to get in. Lading sends these to the host of the address, and to no host that it redirects to. */
export interface Access {
  readonly user?: string | Secret
  readonly password?: Secret
  /** Sent as a bearer token. */
  readonly token?: Secret
  /** Such as `{ 'JOB-TOKEN': secret('CI_JOB_TOKEN') }`. */
  readonly headers?: Readonly<Record<string, string | Secret>>
  /** Allows plain HTTP to another machine. */
  readonly insecure?: boolean
  /** Replaces a file that is there with other bytes. By default only a `-SNAPSHOT` version does. */
  readonly overwrite?: boolean
}

export type HttpUploadOptions = Access

export interface MavenOptions extends Access {
  readonly group: string
  /** `packageName` by default. */
  readonly artifact?: string
  /** Comes before the configuration's own, if that has one. */
  readonly classifier?: string
}

export interface GithubOptions extends Pick<Access, 'insecure' | 'overwrite'> {
  /** `secret('GITHUB_TOKEN')` by default. */
  readonly token?: Secret
  /** `v{version}` by default. */
  readonly tag?: string
  /** Where a tag that does not exist yet is put. git's HEAD by default. */
  readonly commit?: string
  readonly notes?: string
  /** Leaves a new release as a draft. */
  readonly draft?: boolean
  /** By default, whether the version is one, as `1.0-rc1` is. */
  readonly prerelease?: boolean
  /** For GitHub Enterprise: `https://<host>/api/v3`. */
  readonly api?: string
}

export type MavenTarget = MavenOptions & { readonly kind: 'mavenRepository'; readonly url: string }
export type HttpTarget = HttpUploadOptions & { readonly kind: 'httpUpload'; readonly url: string }
export type GithubTarget = GithubOptions & {
  readonly kind: 'githubRelease'
  readonly url: string
  readonly repository: string
}
export type PublishTarget = MavenTarget | HttpTarget | GithubTarget

export const PLACEHOLDERS = ['name', 'version', 'file', 'format', 'platform'] as const

const secretOnly = z.custom<Secret>(isSecret, "expected secret('NAME'), so that it cannot reach a log")
const mavenId = z.string().check(z.regex(/^\w[\w-]*(\.[\w-]+)*$/, 'expected letters, digits, dots and dashes'))
const common = { token: secretOnly, insecure: z.boolean(), overwrite: z.boolean() }
const access = {
  ...common,
  user: secretOrText,
  password: secretOnly,
  headers: z.record(z.string().check(z.regex(/^[\w-]+$/)), secretOrText),
}

/** A Maven repository, at the address that a pom's `distributionManagement` would have. */
export function mavenRepository(url: string, options: MavenOptions): PublishTarget {
  const optional = z.partial(z.strictObject({ ...access, artifact: mavenId, classifier: mavenId }))
  check('mavenRepository', url, options ?? {}, z.extend(optional, { group: mavenId }))
  return { kind: 'mavenRepository', url: url.replace(/\/+$/, ''), ...options }
}

/** An HTTP PUT for each file. The address has `{file}`, and may have `{name}`, `{version}`, `{format}` and `{platform}`. */
export function httpUpload(template: string, options: HttpUploadOptions = {}): PublishTarget {
  check('httpUpload', template, options, z.partial(z.strictObject(access)))
  const url = template.endsWith('/') && !template.includes('{file}') ? `${template}{file}` : template
  const known = new RegExp(`(?<!\\$)\\{(${PLACEHOLDERS.join('|')})\\}`, 'g')
  if (!url.includes('{file}') || /[{}]/.test(url.replace(known, '')) || /^[^/]*\/\/[^/]*\{/.test(url)) {
    throw new BuildError(
      'The address of httpUpload() needs {file} after its host, and has no other braces than its placeholders.',
      {
        remedy: `Write one such as https://files.example.org/{name}/{version}/{file}. They are: ${PLACEHOLDERS.join(', ')}.`,
      },
    )
  }
  return { kind: 'httpUpload', url, ...options }
}

/** A release of the repository `owner/name`. */
export function githubRelease(repository: string, options: GithubOptions = {}): PublishTarget {
  const { api = 'https://api.github.com' } = options
  const own = {
    tag: oneLine,
    commit: oneLine,
    notes: z.string(),
    draft: z.boolean(),
    prerelease: z.boolean(),
    api: oneLine,
  }
  check('githubRelease', api, options, z.partial(z.strictObject({ ...common, ...own })))
  if (typeof repository !== 'string' || !/^[\w-]+\/(?!\.\.?$)[\w.-]+$/.test(repository)) {
    throw new BuildError('githubRelease() takes a repository as owner/name.', {
      remedy: "Write githubRelease('acme/shop').",
    })
  }
  return {
    kind: 'githubRelease',
    url: api.replace(/\/+$/, ''),
    repository,
    ...options,
    token: options.token ?? secret('GITHUB_TOKEN'),
  }
}

export function isTarget(value: unknown): boolean {
  const { kind, url } = Object(value)
  return ['mavenRepository', 'httpUpload', 'githubRelease'].includes(kind) && typeof url === 'string'
}

/** No value is quoted, since a wrong one may be a password. */
function check(caller: string, url: string, options: Access, schema: z.ZodMiniType): void {
  const refuse = (complaint: string, remedy: string): BuildError =>
    new BuildError(`${caller}() ${complaint}.`, { remedy })
  if (typeof url !== 'string' || !/^https?:\/\//.test(url) || !URL.canParse(url.replace(/[{}]/g, ''))) {
    throw refuse(
      'needs an address that starts with https:// or http://',
      'Give one such as https://repo.example.org/releases.',
    )
  }
  if (/^[^/]*\/\/[^/]*@/.test(url)) {
    throw refuse('has a login in its address', "Give it as { user: 'ci', password: secret('PASSWORD') }.")
  }
  const issues = schema.safeParse(options).error?.issues
  if (issues)
    throw refuse(`has a wrong option: ${describeIssues(issues)}`, 'Correct it. docs/publishing.md lists the options.')
  if ((options.user === undefined) !== (options.password === undefined) || (options.password && options.token)) {
    throw refuse('takes a user with a password, or else a token', "Write { user: 'ci', password: secret('PASSWORD') }.")
  }
}
