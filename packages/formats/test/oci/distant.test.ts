import { connect } from 'node:net'
import { expect, test, vi } from 'vitest'
import { client, mockRegistry, mockServer, useEnvironment } from './mock-registry.ts'

// Every server here is on loopback, but the client is made to take this one address for a distant host.
const DISTANT = '127.0.0.2'
vi.mock('../../src/http/loopback.ts', () => ({ isLoopback: (url: URL) => url.hostname === '127.0.0.1' }))

const redirectingTo = (origin: string, address?: string) =>
  mockRegistry(({ url }) => ({ status: 302, headers: { location: origin + url.pathname } }), address)

test('plain HTTP to a distant registry is used only on request', async () => {
  const { host, seen } = await mockRegistry(undefined, DISTANT)
  await expect(client().pull(`${host}/base:1`)).rejects.toMatchObject({
    message: `Cannot reach ${host}: it does not speak HTTPS.`,
    remedy: expect.stringContaining(`dockerInsecureRegistries.append('${host}')`),
  })
  await expect(client(undefined, [DISTANT]).pull(`${host}/base:1`)).rejects.toThrow('does not speak HTTPS')
  expect(seen).toEqual([])
  expect(await client(undefined, [host]).pull(`${host}/base:1`)).toHaveLength(1)
})

test('a redirect or a token service cannot lead to plain HTTP', async () => {
  const [distant, local] = [await mockRegistry(undefined, DISTANT), await mockRegistry()]
  const challenge = { status: 401, headers: { 'www-authenticate': `Bearer realm="${distant.origin}"` } }
  const inwards = await redirectingTo(local.origin, DISTANT)
  for (const { host } of [await redirectingTo(distant.origin), await mockRegistry(() => challenge), inwards]) {
    await expect(client(undefined, [inwards.host]).pull(`${host}/base:1`)).rejects.toThrow('which is not HTTPS')
  }
  expect([...distant.seen, ...local.seen]).toEqual([])
})

test('a proxy carries the traffic of a distant registry, unless NO_PROXY names it, and none of loopback', async () => {
  const [distant, local] = [await mockRegistry(undefined, DISTANT), await mockRegistry()]
  const proxy = await mockServer(distant.serve)
  const tunnels: string[] = []
  proxy.server.on('connect', ({ url }, socket) => {
    tunnels.push(url)
    const far = connect(Number(new URL(distant.origin).port), DISTANT)
    socket.write('HTTP/1.1 200 OK\r\n\r\n')
    for (const [from, to] of [
      [socket, far],
      [far, socket],
    ])
      from.on('error', () => to.destroy()).pipe(to)
  })
  const { pull } = client(undefined, [distant.host])
  useEnvironment({ HTTPS_PROXY: proxy.origin, HTTP_PROXY: proxy.origin })
  await pull(`${distant.host}/base:1`)
  expect(tunnels).toEqual([distant.host])
  expect(new Set(proxy.seen.map(({ url }) => url.host))).toEqual(new Set([distant.host]))
  expect(distant.seen).toEqual([])

  proxy.seen.length = 0
  await pull(`${local.host}/base:1`)
  useEnvironment({ NO_PROXY: DISTANT })
  await pull(`${distant.host}/base:1`)
  expect([proxy.seen, tunnels]).toEqual([[], [distant.host]])
})
