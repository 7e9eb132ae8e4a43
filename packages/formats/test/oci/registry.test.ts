import { readdirSync, statSync, utimesSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, test, vi } from 'vitest'
import { listFiles } from '#support/files.ts'
import { basicAuth, digestOf } from '#support/images.ts'
import { client, type Hook, mockRegistry, mockServer } from './mock-registry.ts'

// The waits between tries are read from the log.
vi.mock('node:timers/promises', async (original) => ({
  ...(await original<object>()),
  setTimeout: async () => undefined,
}))

const BASIC = `Basic ${basicAuth('ci', 'hunter2')}`
const ELSEWHERE = '127.0.0.2'
const loginTo = (host: string, login: object = { auth: basicAuth('ci', 'hunter2') }) => ({ auths: { [host]: login } })
const json = (value: object, status = 200) => ({ status, body: JSON.stringify(value) })
const challenge = (header: string) => ({ status: 401, headers: { 'www-authenticate': header } })
const redirect = (location: string) => ({ status: 307, headers: { location } })
const requireBasic: Hook = ({ headers }) => (headers.authorization === BASIC ? undefined : challenge('Basic realm="r"'))
const requireToken =
  (origin: string, current = () => 'token'): Hook =>
  ({ headers }) =>
    headers.authorization === `Bearer ${current()}`
      ? undefined
      : challenge(`Basic realm="r", Bearer realm="${origin}/token?a=b",service="the, service"`)

describe('a Bearer challenge', () => {
  test('is answered with a token for the scopes needed, and again when that expires', async () => {
    let generation = 1
    const tokens = await mockServer(() => json({ token: `token-${generation}` }), ELSEWHERE)
    const gate = requireToken(tokens.origin, () => `token-${generation}`)
    const registry = await mockRegistry((request, response) => {
      if (request.method === 'PUT' && request.body[0] === 0x1f) generation = 2
      return gate(request, response)
    })
    const { push, logged } = client(loginTo(registry.host))
    const image = await push(`${registry.host}/team/app:1`, `${registry.host}/base:1`)
    expect(String(registry.stored.get('1'))).toBe(image.root.text)
    for (const { digest } of image.platforms[0].layers) expect(registry.stored.has(digest)).toBe(true)

    const pushing = ['repository:team/app:pull,push', 'repository:base:pull']
    expect(tokens.seen.map(({ url }) => url.searchParams.getAll('scope'))).toEqual([
      ['repository:base:pull'],
      pushing,
      pushing,
    ])
    expect(Object.fromEntries(tokens.seen[0].url.searchParams)).toMatchObject({ a: 'b', service: 'the, service' })
    expect(tokens.seen[0].headers.authorization).toBe(BASIC)
    expect(registry.seen.map(({ headers }) => headers.authorization)).not.toContain(BASIC)
    expect(logged.join('\n')).not.toMatch(/hunter2|token-\d/)
  })

  test('needs no login for a public image', async () => {
    const tokens = await mockServer(() => json({ access_token: 'token' }))
    const registry = await mockRegistry(requireToken(tokens.origin))
    const [plan] = await client().pull(`${registry.host}/base:1`)
    expect(plan.base.layers).toHaveLength(1)
    expect(tokens.seen.map(({ headers }) => headers.authorization)).toEqual([undefined])
  })

  test('trades an identity token by POST, and uses a registry token as it is', async () => {
    const tokens = await mockServer(() => json({ access_token: 'token' }))
    const registry = await mockRegistry(requireToken(tokens.origin))
    await client(loginTo(registry.host, { identitytoken: 'refresh' })).pull(`${registry.host}/base:1`)
    await client(loginTo(registry.host, { registrytoken: 'token' })).pull(`${registry.host}/base:1`)
    expect(tokens.seen.map(({ body }) => Object.fromEntries(new URLSearchParams(String(body))))).toEqual([
      {
        grant_type: 'refresh_token',
        refresh_token: 'refresh',
        client_id: 'lading',
        service: 'the, service',
        scope: 'repository:base:pull',
      },
    ])
  })

  test("gives the token service's words, without the secrets that it repeats", async () => {
    const tokens = await mockServer(({ headers }) =>
      json({ details: `\x1b[2Jbad hunter2 in ${headers.authorization}` }, 401),
    )
    const registry = await mockRegistry(requireToken(tokens.origin))
    await expect(client(loginTo(registry.host)).pull(`${registry.host}/base:1`)).rejects.toThrow(
      `Cannot log in to ${registry.host}: ${tokens.host} answered 401, [2Jbad *** in Basic ***.`,
    )
  })

  test('is not answered for ever', async () => {
    let issued = 0
    const tokens = await mockServer(() => json({ token: `useless-${issued++}` }))
    const registry = await mockRegistry(requireToken(tokens.origin))
    await expect(client().push(`${registry.host}/app:1`)).rejects.toThrow('answered 401')
    expect(issued).toBe(2)
  })
})

describe('another host', () => {
  test('serves downloads and takes uploads without seeing the credentials', async () => {
    const storage = await mockServer((...args) => registry.serve(...args), ELSEWHERE)
    const registry = await mockRegistry((request, response) => {
      const there = `${storage.origin}${request.url.pathname}`
      if (request.headers.authorization !== BASIC) return requireBasic(request, response)
      if (request.method === 'POST') return { status: 202, headers: { location: `${there}1?signature=s%20~` } }
      return request.url.pathname.includes('/blobs/') ? redirect(`${there}?signature=s`) : undefined
    })
    const { push, logged } = client(loginTo(registry.host))
    await push(`${registry.host}/app:1`, `${registry.host}/base:1`)
    expect(new Set(storage.seen.map(({ method }) => method))).toEqual(new Set(['GET', 'HEAD', 'PUT']))
    expect(storage.seen.filter(({ headers }) => headers.authorization)).toEqual([])
    expect(storage.seen.find(({ method }) => method === 'PUT')?.url.search).toMatch(
      /^\?signature=s%20~&digest=sha256%3A/,
    )
    expect(logged.join('\n')).not.toContain('signature')
  })

  test("that is a registry has its challenge answered, with its own login and never the first one's", async () => {
    const tokens = await mockServer(() => json({ token: 'token' }))
    const other = await mockRegistry(requireToken(tokens.origin), ELSEWHERE)
    const registry = await mockRegistry(({ url }) => redirect(other.origin + url.pathname.replace('short', 'base')))
    await client(loginTo(registry.host)).pull(`${registry.host}/short:1`)
    await client(loginTo(other.host)).push(`${registry.host}/app:1`)
    expect(tokens.seen.map(({ url, headers }) => [url.searchParams.get('scope'), headers.authorization])).toEqual([
      ['repository:base:pull', undefined],
      ['repository:app:pull,push', BASIC],
    ])
    expect(other.stored.has('1')).toBe(true)
    expect(registry.seen.filter(({ headers }) => headers.authorization)).toEqual([])
  })

  test('that stores blobs gets no answer to a challenge, and takes the blame', async () => {
    const other = await mockServer(() => challenge(`Bearer realm="${other.origin}/token"`), ELSEWHERE)
    const registry = await mockRegistry(({ url }) =>
      url.pathname.includes('blobs') ? redirect(`${other.origin}/blob`) : undefined,
    )
    await expect(client(loginTo(registry.host)).pull(`${registry.host}/base:1`)).rejects.toMatchObject({
      message: expect.stringContaining(`${other.host} answered 401`),
      remedy: expect.stringContaining('its login is not at fault'),
    })
    expect(other.seen.filter(({ url, headers }) => url.pathname === '/token' || headers.authorization)).toEqual([])
  })

  test('gets neither a password nor an identity token from a redirected login', async () => {
    const other = await mockServer(() => json({ token: 'token' }), ELSEWHERE)
    const tokens = await mockServer(() => redirect(other.origin))
    const registry = await mockRegistry(requireToken(tokens.origin))
    await client(loginTo(registry.host)).pull(`${registry.host}/base:1`)
    const withToken = client(loginTo(registry.host, { identitytoken: 'refresh' }))
    await expect(withToken.pull(`${registry.host}/base:1`)).rejects.toThrow(`redirected a login to ${other.host}`)
    expect(other.seen.map(({ method, headers }) => [method, headers.authorization])).toEqual([['GET', undefined]])
  })

  test('is not the registry itself, where a redirect keeps the credentials, and a loop ends', async () => {
    const registry = await mockRegistry((request, response) => {
      const { pathname } = request.url
      if (pathname.includes('/loop/')) return redirect(pathname)
      return (
        requireBasic(request, response) ??
        (pathname.includes('/old/') ? redirect(pathname.replace('old', 'base')) : undefined)
      )
    })
    const { pull } = client(loginTo(registry.host))
    expect((await pull(`${registry.host}/old:1`))[0].base.layers).toHaveLength(1)
    await expect(pull(`${registry.host}/loop:1`)).rejects.toThrow('redirected more than 10 times')
  })
})

test("a registry's warning is passed on once", async () => {
  const registry = await mockRegistry((_, response) => void response.setHeader('warning', '299 - "It closes in May."'))
  const { pull, logged } = client()
  await pull(`${registry.host}/base:1`)
  expect(logged.filter((line) => line.includes('warns'))).toEqual([`${registry.host} warns: It closes in May.`])
})

describe('a failure', () => {
  test('that passes is retried: a cut download, a dropped upload, a busy registry', async () => {
    const faults = new Set(['download', 'upload', 'busy'])
    const registry = await mockRegistry(({ method, url, body }, response) => {
      const blob = registry.blobs.get(url.pathname.split('/').at(-1) as string)
      if (method === 'GET' && blob?.[0] === 0x1f && faults.delete('download')) {
        response.writeHead(200, { 'content-length': blob.length }).write(blob.subarray(0, 9), () => response.destroy())
        return 'handled'
      }
      if (body[0] === 0x1f && faults.delete('upload')) return response.destroy() && 'handled'
      const isTag = url.pathname === '/v2/app/manifests/1'
      return isTag && faults.delete('busy') ? { status: 429, headers: { 'retry-after': '1' } } : undefined
    })
    const { push, logged } = client()
    const image = await push(`${registry.host}/app:1`, `${registry.host}/base:1`)
    expect(registry.stored.size).toBe(4)
    expect(String(registry.stored.get('1'))).toBe(image.root.text)
    expect(logged.flatMap((line) => /again in (.*) s/.exec(line)?.[1] ?? [])).toEqual(['0.25', '0.25', '1'])
  })

  test('that lasts is tried for half a minute, and moves no tag', async () => {
    const registry = await mockRegistry(({ method }) =>
      method === 'PUT' ? { status: 503, body: '<h1>Down for repairs</h1>' } : undefined,
    )
    const { push, logged } = client()
    await expect(push(`${registry.host}/app:1`)).rejects.toThrow('503, Down for repairs. It was tried 8 times.')
    expect(logged.flatMap((line) => /again in (.*) s/.exec(line)?.[1] ?? []).join()).toBe('0.25,0.5,1,2,4,8,16')
    expect(registry.seen.filter(({ method }) => method === 'PUT').map(({ url }) => url.pathname)).toEqual(
      Array(8).fill('/v2/app/blobs/uploads/1'),
    )
  })

  test("that is a refusal is not retried, and gives the registry's own words", async () => {
    const errors = [{ code: 'DENIED', message: 'The tag is immutable', detail: { tag: '1' } }]
    const registry = await mockRegistry(({ url }) =>
      url.pathname.includes('manifests') ? json({ errors }, 400) : undefined,
    )
    await expect(client().push(`${registry.host}/app:1`)).rejects.toMatchObject({
      message: expect.stringContaining('400, DENIED: The tag is immutable ({"tag":"1"}).'),
      remedy: expect.stringContaining("dockerMediaTypes.set('docker')"),
    })
    expect(registry.seen.filter(({ url }) => url.pathname.includes('manifests'))).toHaveLength(1)
  })

  test('of a mount leads to an upload', async () => {
    const registry = await mockRegistry(({ url }) => (url.searchParams.has('mount') ? { status: 403 } : undefined))
    const image = await client().push(`${registry.host}/app:1`, `${registry.host}/base:1`)
    expect(registry.stored.has(image.platforms[0].layers[0].digest)).toBe(true)
  })

  test('to answer can be interrupted', async () => {
    const stop = new AbortController()
    const registry = await mockRegistry(() => {
      stop.abort(new Error('interrupted'))
      return 'handled'
    })
    const { pull, options } = client()
    Object.assign(options, { signal: stop.signal })
    await expect(pull(`${registry.host}/base:1`)).rejects.toThrow('interrupted')
  })
})

describe('a base image', () => {
  test.each(['manifest', 'config', 'layer'])('with a wrong %s is refused, and that is not kept', async (part) => {
    let wrong = ''
    const registry = await mockRegistry(({ url }) => (url.pathname.endsWith(wrong) ? json({}) : undefined))
    const { config, layers } = JSON.parse(String(registry.blobs.get(registry.root.digest)))
    wrong = { manifest: registry.root, config, layer: layers[0] }[part].digest
    const { pull, options } = client()
    await expect(pull(`${registry.host}/base@${registry.root.digest}`)).rejects.toThrow(
      `${wrong} does not have that digest`,
    )
    expect(listFiles(options.cacheDirectory).join()).not.toContain(wrong.slice(7, 40))
  })

  test.each([
    ['is not the one that its config lists', (config) => config.rootfs.diff_ids.fill(digestOf('other'))],
    ['list different layers', (config) => config.rootfs.diff_ids.pop()],
    ['has a layer of type text/plain', (_, manifest) => Object.assign(manifest.layers[0], { mediaType: 'text/plain' })],
    ['is not that of an OCI', (_, manifest) => Object.assign(manifest.layers[0], { digest: 'sha256:../x' })],
  ])('is refused when it %s', async (message, spoil) => {
    const { blobs, root, host } = await mockRegistry()
    const manifest = JSON.parse(String(blobs.get(root.digest)))
    const config = JSON.parse(String(blobs.get(manifest.config.digest)))
    const store = (value: object) => {
      blobs.set(digestOf(JSON.stringify(value)), Buffer.from(JSON.stringify(value)))
      return digestOf(JSON.stringify(value))
    }
    spoil(config, manifest)
    manifest.config.digest = store(config)
    await expect(client().pull(`${host}/base@${store(manifest)}`)).rejects.toThrow(message)
  })

  test('that several builds want at once is downloaded once, and using it leaves its files alone', async () => {
    const registry = await mockRegistry()
    const { pull, options } = client()
    const pullTwice = () => Promise.all([1, 2].map(() => pull(`${registry.host}/base@${registry.root.digest}`)))
    await pullTwice()
    expect(registry.seen).toHaveLength(registry.blobs.size)
    const store = join(options.cacheDirectory, 'images-v1')
    const changes = () => readdirSync(store).map((name) => statSync(join(store, name)).ctimeMs)
    const before = changes()
    await pullTwice()
    expect(changes()).toEqual(before)
  })

  test('that is known costs one HEAD, and a download clears out blobs long unused', async () => {
    const registry = await mockRegistry(({ method }) =>
      method === 'HEAD' ? { status: 200, headers: { 'docker-content-digest': registry.root.digest } } : undefined,
    )
    const { pull, options } = client()
    await pull(`${registry.host}/base:1`)
    registry.seen.length = 0
    await pull(`${registry.host}/base:1`)
    expect(registry.seen.map(({ method }) => method)).toEqual(['HEAD'])

    const store = join(options.cacheDirectory, 'images-v1')
    const kept = readdirSync(store)
    writeFileSync(join(store, 'sha256-old'), '')
    utimesSync(join(store, 'sha256-old'), 0, 0)
    for (const file of listFiles(options.cacheDirectory)) {
      if (file !== 'images-v1/sha256-old') writeFileSync(join(options.cacheDirectory, file), 'damaged')
    }
    await pull(`${registry.host}/base:1`)
    expect(readdirSync(store)).toEqual(kept)
  })
})
