import { once } from 'node:events'
import { type AddressInfo, connect, createServer } from 'node:net'
import { expect, onTestFinished, test, vi } from 'vitest'
import { loginEnvironment } from '#support/images.ts'
import { proxyFor } from '../../src/http/proxy.ts'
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

// These only choose. Nothing is sent.
test.each([
  [{ HTTPS_PROXY: 'proxy:3128' }, 'r.example.org', 'http://proxy:3128/'],
  [{ HTTPS_PROXY: 'http://upper', https_proxy: 'http://lower' }, 'r.example.org', 'http://upper/'],
  [{ HTTP_PROXY: 'http://proxy' }, 'r.example.org', undefined],
  [{ all_proxy: 'socks5://proxy:1080' }, 'r.example.org', 'socks5h://proxy:1080'],
  ...[
    ['example.org', 'r.example.org', true],
    ['example.org', 'myexample.org', false],
    ['.example.org', 'example.org', false],
    ['a, *.Example.org', 'r.example.org', true],
    ['example.org:5000', 'example.org', false],
    ['example.org:443', 'example.org', true],
    ['192.0.2.0/24', '192.0.2.7:5000', true],
    ['192.0.2.0/30,192.0.2.0/99', '192.0.2.7', false],
    ['2001:db8::/32', '[2001:db8::1]', true],
    ['[2001:db8:0::1]:5000', '[2001:db8::1]:5000', true],
    ['a,*', 'example.org', true],
  ].map(([no_proxy, host, isExempt]) => [
    { https_proxy: 'proxy', no_proxy },
    host,
    isExempt ? undefined : 'http://proxy/',
  ]),
])('with %j, the proxy of %s is %s', (variables, host, proxy) => {
  useEnvironment({ ...loginEnvironment(), ...variables })
  expect(proxyFor(new URL(`https://${host}`))?.url.href).toBe(proxy)
})

test.each(['12#34', '50%off'])('a proxy password of %s is refused without being shown', (password) => {
  useEnvironment({ ...loginEnvironment(), HTTPS_PROXY: `http://me:${password}@proxy:3128` })
  expect(() => proxyFor(new URL('https://r.example.org'))).toThrow(
    /^HTTPS_PROXY is not the address of an HTTP or SOCKS proxy.$/,
  )
})

test.each([407, 401])(
  'a proxy that answers %i, or is not there, takes the blame and keeps its password',
  async (status) => {
    const distant = await mockRegistry(undefined, DISTANT)
    const proxy = await mockServer(() => undefined)
    proxy.server.on('connect', (_, socket) => socket.end(`HTTP/1.1 ${status} Who\r\ncontent-length: 0\r\n\r\n`))
    const { pull } = client(undefined, [distant.host])
    useEnvironment({ HTTPS_PROXY: `me:hunter2@${proxy.host}` })
    const named = `the proxy ${proxy.host} from HTTPS_PROXY`
    await expect(pull(`${distant.host}/base:1`)).rejects.toMatchObject({
      message: `Cannot reach ${distant.host}: ${named} answered ${status}.`,
      remedy: expect.stringContaining("the proxy's own login"),
    })
    await once(proxy.server.close(), 'close')
    await expect(pull(`${distant.host}/base:1`)).rejects.toThrow(`through ${named}: connect ECONNREFUSED`)
  },
)

test('a SOCKS proxy carries the traffic too', async () => {
  const distant = await mockRegistry(undefined, DISTANT)
  let tunnels = 0
  const proxy = createServer((socket) => {
    socket.on('error', () => socket.destroy())
    socket.once('data', () => {
      socket.write(Buffer.of(5, 0))
      socket.once('data', (request) => {
        tunnels++
        const far = connect(request.readUInt16BE(request.length - 2), DISTANT).on('error', () => socket.destroy())
        socket.write(Buffer.of(5, 0, 0, 1, 0, 0, 0, 0, 0, 0))
        socket.pipe(far).pipe(socket)
      })
    })
  })
  await once(proxy.listen(0, '127.0.0.1'), 'listening')
  onTestFinished(() => void proxy.close())
  const { pull } = client(undefined, [distant.host])
  useEnvironment({ ALL_PROXY: `socks5://127.0.0.1:${(proxy.address() as AddressInfo).port}` })
  expect(await pull(`${distant.host}/base:1`)).toHaveLength(1)
  expect(tunnels).toBeGreaterThan(distant.seen.length)
  proxy.close()
  await expect(pull(`${distant.host}/base:1`)).rejects.toThrow(/from ALL_PROXY: connect ECONNREFUSED.* tried 4 times/)
})
