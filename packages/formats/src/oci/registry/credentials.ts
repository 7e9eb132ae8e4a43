import { existsSync, statSync } from 'node:fs'
import { homedir, tmpdir } from 'node:os'
import { join } from 'node:path'
import { BuildError } from '@lading/common'
import * as z from 'zod/mini'
import { readUserText } from '../../text/decode.ts'
import { canonicalRegistry, DOCKER_HUB, type ImageReference } from '../reference.ts'
import type { RegistryOptions } from '../types.ts'
import { askHelper, type Credentials } from './credential-helper.ts'

/** The name under which `docker login` files Docker Hub. */
const DOCKER_HUB_SERVER = 'https://index.docker.io/v1/'

const text = z.nullish(z.string())
const loginSchema = z.object({ auth: text, username: text, password: text, identitytoken: text, registrytoken: text })
const configSchema = z.object({
  auths: z.nullish(z.record(z.string(), loginSchema)),
  credHelpers: z.nullish(z.record(z.string(), z.string())),
  credsStore: text,
})

type Config = z.infer<typeof configSchema>

/** Looks where Docker, podman and skopeo keep logins. The first place that knows the registry wins. */
export async function findCredentials(
  reference: ImageReference,
  options: RegistryOptions,
): Promise<Credentials | undefined> {
  const server = reference.registry === DOCKER_HUB ? DOCKER_HUB_SERVER : reference.registry
  for (const [source, config] of configs()) {
    const helper = entryFor(config.credHelpers, reference) ?? config.credsStore
    const found = (helper ? await askHelper(helper, server, options) : undefined) ?? loginIn(config, reference, source)
    if (found) return found
  }
  return undefined
}

function* configs(): Generator<[source: string, config: Config]> {
  const { DOCKER_AUTH_CONFIG, REGISTRY_AUTH_FILE, DOCKER_CONFIG, XDG_RUNTIME_DIR, XDG_CONFIG_HOME } = process.env
  if (DOCKER_AUTH_CONFIG) yield ['DOCKER_AUTH_CONFIG', parseConfig(DOCKER_AUTH_CONFIG, 'DOCKER_AUTH_CONFIG')]
  const files = [
    REGISTRY_AUTH_FILE,
    join(DOCKER_CONFIG || join(homedir(), '.docker'), 'config.json'),
    ...(XDG_RUNTIME_DIR ? [join(XDG_RUNTIME_DIR, 'containers', 'auth.json')] : sessionlessFiles()),
    join(XDG_CONFIG_HOME || join(homedir(), '.config'), 'containers', 'auth.json'),
  ]
  for (const file of files) if (file && existsSync(file)) yield [file, parseConfig(readUserText(file), file)]
  // Docker's first format, which holds the logins alone.
  const legacy = join(homedir(), '.dockercfg')
  if (!DOCKER_CONFIG && existsSync(legacy))
    yield [legacy, parseConfig(`{"auths": ${readUserText(legacy).trim() || '{}'}}`, legacy)]
}

/** Where skopeo and podman log in under sudo, cron or CI. Anyone can make those in /tmp, so the file must be this user's. */
function sessionlessFiles(): string[] {
  const uid = process.getuid?.()
  if (uid === undefined) return []
  const folders = [
    `/run/containers/${uid}`,
    `/run/user/${uid}/containers`,
    ...['podman', 'storage'].map((name) => join(tmpdir(), `${name}-run-${uid}/containers`)),
  ]
  return folders
    .map((folder) => join(folder, 'auth.json'))
    .filter((file) => existsSync(file) && statSync(file).uid === uid)
}

function parseConfig(json: string, source: string): Config {
  try {
    return configSchema.parse(JSON.parse(json.trim() || '{}'))
  } catch {
    // The parser's own message quotes the text, secrets and all.
    throw new BuildError(`${source} is not a valid Docker configuration.`, {
      remedy: 'It must be JSON, such as {"auths": {"registry.example.org": {"auth": "<base64 of user:password>"}}}.',
    })
  }
}

/** Docker files a login under a host or a URL; podman also under a host and part of a repository's name. */
function entryFor<T>(entries: Record<string, T> | null | undefined, reference: ImageReference): T | undefined {
  const wanted = `${reference.registry}/${reference.repository}/`
  const prefixOf = (key: string): string => {
    const [host = '', ...path] = key.replace(/^https?:\/\/([^/]*).*|\/(v[12]\/?)?$/, '$1').split('/')
    return [canonicalRegistry(host), ...path, ''].join('/')
  }
  const [closest] = Object.keys(entries ?? {})
    .filter((key) => wanted.startsWith(prefixOf(key)))
    .sort((a, b) => prefixOf(b).length - prefixOf(a).length || a.length - b.length)
  return closest === undefined ? undefined : entries?.[closest]
}

function loginIn(config: Config, reference: ImageReference, source: string): Credentials | undefined {
  const { auth, username, password, identitytoken, registrytoken } = entryFor(config.auths, reference) ?? {}
  if (registrytoken) return { kind: 'access-token', secret: registrytoken, source }
  if (identitytoken) return { kind: 'refresh-token', secret: identitytoken, source }
  if (!auth) return username && password ? { kind: 'password', username, secret: password, source } : undefined
  // `echo user:password | base64` leaves a newline.
  const [, user, secret] = /^([^:]*):(.*?)\r?\n?$/s.exec(Buffer.from(auth, 'base64').toString()) ?? []
  if (user !== undefined && secret !== undefined) return { kind: 'password', username: user, secret, source }
  throw new BuildError(`The "auth" of ${reference.registry} in ${source} is not the base64 of user:password.`, {
    remedy: `Correct it, or run: docker login ${reference.registry}`,
  })
}
