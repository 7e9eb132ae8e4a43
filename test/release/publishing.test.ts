import { createHash } from 'node:crypto'
import { existsSync, readFileSync } from 'node:fs'
import { homedir } from 'node:os'
import { join } from 'node:path'
import { describe, expect, test } from 'vitest'
import { listFiles, readText, sha256, tempDirectory, writeFiles } from '#support/files.ts'
import { commitAll } from '#support/git.ts'
import { buildFile, createProject } from '#support/project.ts'
import { describeWith, run } from '#support/tools.ts'
import { type Hook, mockRegistry, mockServer } from '../../packages/formats/test/oci/mock-registry.ts'
import { app, filesHolding, finish, GPG_TOOLS, gpgv, MAINTAINER, makeKey, nginx, signedBy } from './support.ts'

const PASSWORD = 'open sesame 42'
const env = { PW: PASSWORD }
const LOGIN = "user: 'ci', password: secret('PW')"
const RELEASE_FILES = ['shop-1.0.0.zip', 'shop-1.0.0.cdx.json', 'release.json', 'SHA256SUMS']
const digestOf = (bytes: Buffer) => createHash('sha256').update(bytes).digest('hex')

/** Takes PUT and answers GET. `hook` sees each request first. */
async function fileServer(hook: Hook = () => undefined) {
  const stored = new Map<string, Buffer>()
  const server = await mockServer((request, response) => {
    const { method, url, body } = request
    const answer = hook(request, response)
    if (answer) return answer
    if (method === 'GET') return stored.has(url.pathname) ? { status: 200, body: stored.get(url.pathname) } : undefined
    stored.set(url.pathname, body)
    return { status: 201 }
  })
  return {
    ...server,
    stored,
    puts: () => server.seen.filter(({ method }) => method === 'PUT').map(({ url }) => url.pathname),
  }
}

describe('httpUpload', () => {
  test('sends the checksums last, goes on after a failure, and replaces nothing unasked', async () => {
    let [isDown, dropsReply] = [true, true]
    const server = await fileServer(({ method, url, body, headers }, response) => {
      if (method !== 'PUT') return undefined
      // As Artifactory checks it.
      if (headers['x-checksum-sha256'] !== digestOf(body)) return { status: 409 }
      if (isDown && url.pathname.endsWith('release.json'))
        return { status: 403, body: `no entry for ${headers.authorization} ${PASSWORD}` }
      if (!dropsReply) return undefined
      dropsReply = false
      server.stored.set(url.pathname, body)
      response.destroy()
      return 'handled'
    })
    const project = app(
      `publishTo.append(httpUpload('${server.origin}/{name}/{version}/{file}', { ${LOGIN}, overwrite: !!process.env.AGAIN }))`,
    )
    const failed = await finish(project, ['--debug', 'publishRelease'], { env })
    expect(failed.status).toBe(1)
    expect(failed.stderr).toMatch(
      /Trying again[\s\S]*answered 403, no entry for Basic \*\*\* \*\*\*\.\n.*Check the login/,
    )
    isDown = false
    const { stdout } = await finish(project, ['publishRelease'], { env })
    expect(stdout).toBe(RELEASE_FILES.map((file) => `${server.origin}/shop/1.0.0/${file}\n`).join(''))
    expect(server.puts().map((path) => path.split('/')[3])).toEqual(RELEASE_FILES.toSpliced(2, 0, 'release.json'))
    expect(server.seen[0].headers.authorization).toBe(`Basic ${btoa(`ci:${PASSWORD}`)}`)
    expect(filesHolding(PASSWORD, project.dir, project.cache)).toEqual([])

    project.write({ 'main.js': 'changed' })
    expect((await finish(project, ['Universal/publish'], { env })).stderr).toContain(
      'is there already, with other bytes',
    )
    await finish(project, ['Universal/publish'], { env: { ...env, AGAIN: '1' } })
    expect(server.stored.get('/shop/1.0.0/shop-1.0.0.zip')).toEqual(readFileSync(project.lading('dist')))
  })

  test("does not give GitLab's token to the storage that a download is sent to", async () => {
    const storage = await mockServer(() => ({
      status: 200,
      body: readFileSync(project.path('target/debian/shop_1.0.0~rc1_all.deb')),
    }))
    const server = await fileServer(() => ({ status: 302, headers: { location: storage.origin } }))
    const project = app(`${MAINTAINER}, version.set('1.0.0-rc1'),
      publishTo.in(Debian).append(httpUpload('${server.origin}/{format}/{platform}/', { headers: { 'JOB-TOKEN': secret('PW') } }))`)
    expect((await finish(project, ['Debian/publish'], { env })).stderr).toContain(
      '/deb/linux/shop_1.0.0.rc1_all.deb is there already.',
    )
    expect([server, storage].map(({ seen }) => seen.map(({ headers }) => headers['job-token']))).toEqual([
      [PASSWORD],
      [undefined],
    ])
  })

  test('says so when a second release meets the first at an address with no version', async () => {
    const server = await fileServer()
    const project = app(`publishTo.append(httpUpload('${server.origin}/{file}'))`)
    expect((await finish(project, ['publishRelease'])).status).toBe(0)
    const { stderr } = await finish(project, ['--set', 'version=1.1.0', 'publishRelease'])
    expect(stderr).toMatch(/release.json is there already.*\n.*put \{version\} in the address/)
  })

  test('is not fooled by a login page', async () => {
    const server = await fileServer(({ url }) =>
      url.pathname === '/login' ? { status: 200, body: 'Log in' } : { status: 302, headers: { location: '/login' } },
    )
    const project = app(`publishTo.append(httpUpload('${server.origin}/', { overwrite: true }))`)
    expect(await finish(project, ['Universal/publish'])).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('did not arrive'),
    })
  })
})

describe('publishTo', () => {
  test('in a dry run prints what would go where, and needs neither a secret nor a server', async () => {
    const server = await fileServer()
    const project =
      app(`dockerBaseImage.set('scratch'), dockerEntrypoint.set(['/opt/docker/bin/shop']), dockerRepository.set('${server.host}'),
      publishTo.append(mavenRepository('${server.origin}/m2/', { group: 'org.example', ${LOGIN} }), httpUpload('${server.origin}/up/', { token: secret('PW') }),
        githubRelease('acme/shop', { api: '${server.origin}/api/v3' }))`)
    const missing = await finish(project, ['publishRelease'], { env: { GITHUB_TOKEN: undefined } })
    expect([missing.stderr.match(/(?<=The secret )\w+/g), existsSync(project.path('target'))]).toEqual([
      ['PW', 'GITHUB_TOKEN'],
      false,
    ])
    const { stdout } = await finish(project, ['--set', 'publishDryRun=true', 'Universal/publish', 'publish'])
    expect(stdout.replaceAll(server.origin, '').trim().split('\n')).toEqual([
      'shop-1.0.0.zip -> /m2/org/example/shop/1.0.0/shop-1.0.0.zip',
      'a pom -> /m2/org/example/shop/1.0.0/shop-1.0.0.pom',
      'the version -> /m2/org/example/shop/maven-metadata.xml',
      'shop-1.0.0.zip -> /up/shop-1.0.0.zip',
      'shop-1.0.0.zip -> /acme/shop/releases/download/v1.0.0/shop-1.0.0.zip',
      expect.stringMatching(/^sha256:\w+ -> .*\/shop:1.0.0$/),
    ])
    expect(server.seen).toEqual([])
    for (const args of [
      ['show', 'publishTo'],
      ['inspect', 'publishTo'],
      ['--json', 'publishTo'],
    ]) {
      expect(project.attempt(args, { env }).stdout).toContain("secret('PW')")
    }
  })

  test('in a dry run refuses plain HTTP to another machine, as the real run would', () => {
    const dryRun = (options: string) =>
      app(`publishDryRun.set(true), publishTo.append(httpUpload('http://files.invalid/', ${options}))`).attempt([
        'Universal/publish',
      ])
    expect(dryRun('{}')).toMatchObject({ status: 1, stderr: expect.stringContaining('is not HTTPS') })
    expect(dryRun('{ insecure: true }').stdout).toContain('-> http://files.invalid/shop-1.0.0.zip')
  })

  test.each([
    [
      "mavenRepository('http://127.0.0.1:1', { group: 'a', user: 'ci', password: 'hunter2' })",
      "password: expected secret('NAME')",
    ],
    ["httpUpload('http://ci:hunter2@127.0.0.1:1/{file}')", 'has a login in its address'],
    ["httpUpload('http://127.0.0.1:1/{flie}')", 'needs {file}'],
    ["mavenRepository('http://127.0.0.1:1', {})", 'group'],
    ["githubRelease('shop')", 'owner/name'],
  ])('refuses %s at its line', (target, message) => {
    const { stderr } = app(`publishTo.append(${target})`).attempt(['--debug', 'show', 'publishTo'])
    expect(stderr).toContain(message)
    expect(stderr).toContain('at build.config.ts:3')
    expect(stderr).not.toContain('hunter2')
  })

  test('changes nothing for a build that pushes its image, and Debian/publish never does', async () => {
    const registry = await mockRegistry()
    const project = app(
      `${MAINTAINER}, dockerBaseImage.set('scratch'), dockerEntrypoint.set(['/opt/docker/bin/shop']), dockerRepository.set('${registry.host}'),
      deploy.in(Prod).set(from({ publish }, (values) => 'deployed ' + values.publish))`,
      {
        options: 'configs: [Prod],',
        preamble: "const Prod = config('Prod', { extends: [Universal] }), deploy = taskKey('deploy', '');",
      },
    )
    expect(await finish(project, ['Debian/publish'])).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/nowhere to publish the Debian package to[\s\S]*publishTo.append/),
    })
    expect([registry.seen, existsSync(project.path('target'))]).toEqual([[], false])
    expect((await finish(project, ['Prod/deploy', 'publish', 'Docker/publish'])).stdout).toMatch(
      /^deployed (\S+@sha256:\w+\n)\1\1$/,
    )
  })

  test("leaves a build's own publish, and a project with no image, as they were", () => {
    expect(
      app("publish.set(from({ configuration }, (values) => 'ours in ' + values.configuration))").lading(
        'Debian/publish',
      ),
    ).toBe('ours in Debian')
    const plain = createProject({ 'build.config.ts': buildFile('plugins: [UniversalPlugin]') })
    expect(plain.attempt(['publish']).stderr).toContain('publish is not defined')
  })
})

/** GitHub's releases, as its REST documentation describes them. Uploads go to another host. */
async function github(failOnce: (name: string) => number | undefined = () => undefined) {
  const releases: Record<string, unknown>[] = []
  let assets: { id: number; name: string; state: string; size: number; digest: string | null; bytes: Buffer }[] = []
  let ids = 0
  const json = (status: number, value: unknown) => ({
    status,
    body: JSON.stringify(value, (key, item) => (key === 'bytes' ? undefined : item)),
  })
  const isAllowed = (headers: { authorization?: string }) => headers.authorization === `Bearer ${PASSWORD}`
  const uploads = await mockServer(({ url, body, headers }) => {
    if (!isAllowed(headers)) return json(401, { message: 'Bad credentials' })
    const name = url.searchParams.get('name') as string
    if (assets.some((each) => each.name === name))
      return json(422, { message: 'Validation Failed', errors: [{ code: 'already_exists', field: 'name' }] })
    const failure = failOnce(name)
    const bytes = failure ? Buffer.of() : body
    assets.push({
      id: ++ids,
      name,
      state: failure ? 'starter' : 'uploaded',
      size: bytes.length,
      digest: failure ? null : `sha256:${digestOf(bytes)}`,
      bytes,
    })
    return failure ? { status: failure } : json(201, assets.at(-1))
  })
  const api = await mockServer(({ method, url, body, headers }) => {
    if (!isAllowed(headers)) return json(401, { message: 'Bad credentials' })
    const route = `${method} ${url.pathname.replace('/repos/acme/shop/releases', '')}`
    const asset = assets.find(({ id }) => route.endsWith(` /assets/${id}`))
    if (route === 'GET ') return json(200, releases)
    if (route === 'GET /7/assets') return json(200, assets)
    if (route === 'PATCH /7') return json(200, Object.assign(releases[0], JSON.parse(String(body))))
    if (route === 'POST ') {
      releases.push({
        id: 7,
        upload_url: `${uploads.origin}/assets{?name,label}`,
        html_url: 'the page',
        ...JSON.parse(String(body)),
      })
      return json(201, releases[0])
    }
    if (asset && method === 'DELETE') assets = assets.filter((each) => each !== asset)
    if (asset) return method === 'DELETE' ? { status: 204 } : { status: 200, body: asset.bytes }
    const published = releases.find(({ tag_name, draft }) => !draft && route === `GET /tags/${tag_name}`)
    return published ? json(200, published) : json(404, { message: 'Not Found' })
  })
  return { api: api.origin, releases, uploads, assets: () => assets }
}

describeWith(GPG_TOOLS, 'a package that a task changed after it was signed', () => {
  test('is signed again in the form that pacman fetches', async () => {
    const [server, key] = [await fileServer(), makeKey('ed25519')]
    const project = app(`${MAINTAINER}, ${signedBy(key)}, publishTo.append(httpUpload('${server.origin}/')),
      packageBin.in(Arch).update((file) => {
        process.getBuiltinModule('node:fs').utimesSync(file + '.sig', 1, 1)
        return file
      })`)
    await finish(project, ['Arch/publish'])
    expect(server.puts().sort()).toEqual(['', '.sig'].map((end) => `/shop-1.0.0-1-any.pkg.tar.zst${end}`))
  })
})

describeWith(['git'], 'githubRelease', () => {
  const token = { GITHUB_TOKEN: PASSWORD }

  test('stays a draft until every file is there, and clears what a failed upload left', async () => {
    const failures = { 'shop-1.0.0.zip': [502], SHA256SUMS: [400] }
    const { api, releases, assets, uploads } = await github((name) => failures[name]?.shift())
    const project = app(`publishTo.append(githubRelease('acme/shop', { api: '${api}', notes: 'News' }))`)
    commitAll(project.dir)
    expect((await finish(project, ['publishRelease'], { env: { GITHUB_TOKEN: 'a wrong one' } })).stderr).toContain(
      '401, Bad credentials',
    )
    expect((await finish(project, ['publishRelease'], { env: token })).status).toBe(1)
    expect(releases).toMatchObject([{ draft: true }])
    expect((await finish(project, ['publishRelease'], { env: token })).status).toBe(0)
    const commit = run('git', ['rev-parse', 'HEAD'], { cwd: project.dir }).trim()
    expect(releases).toMatchObject([
      { draft: false, tag_name: 'v1.0.0', body: 'News', prerelease: false, target_commitish: commit },
    ])
    expect(assets().map(({ name, bytes }) => [name, digestOf(bytes)])).toEqual(
      RELEASE_FILES.map((file) => [file, sha256(project.path('target/releases/shop-1.0.0', file))]),
    )

    assets()[0].digest = null
    expect((await finish(project, ['publishRelease'], { env: token })).status).toBe(0)
    expect(uploads.seen).toHaveLength(6)
    project.write({ 'main.js': 'changed' })
    expect((await finish(project, ['publishRelease'], { env: token })).stderr).toContain('with other bytes')
  })

  test("makes one release for tasks side by side, and does not publish a person's draft", async () => {
    const { api, releases, assets } = await github()
    const project = app(`${MAINTAINER}, version.set('2.0-rc1'),
      publishTo.append(githubRelease('acme/shop', { api: '${api}', tag: '{name}/{version}', commit: 'main', draft: !!process.env.DRAFT }))`)
    await finish(project, ['all', 'Debian/publish', 'Rpm/publish'], { env: { ...token, DRAFT: '1' } })
    expect((await finish(project, ['Universal/publish'], { env: token })).stderr).toContain('was a draft, and still is')
    expect(releases).toMatchObject([
      { draft: true, prerelease: true, tag_name: 'shop/2.0-rc1', target_commitish: 'main' },
    ])
    expect(assets()).toHaveLength(3)
  })
})

describeWith(['nginx', 'mvn', ...GPG_TOOLS], 'mavenRepository, on nginx', () => {
  test('is one that Maven resolves releases, ranges and snapshots from, with strict checksums', async () => {
    const [root, key] = [tempDirectory(), makeKey('ed25519')]
    const users = join(tempDirectory({ users: `ci:{PLAIN}${PASSWORD}\n` }), 'users')
    const { origin, log } = await nginx(root, {
      settings: `location / { dav_methods PUT; create_full_put_path on; limit_except GET { auth_basic x; auth_basic_user_file ${users}; } }`,
    })
    const project = app(
      `${MAINTAINER}, ${signedBy(key)}, publishTo.append(mavenRepository('${origin}', { group: 'org.example.lading', ${LOGIN} }))`,
      {
        files: { 'src/docs/guide.txt': 'read me' },
      },
    )
    const publish = (version: string, ...tasks: string[]) => {
      const { status, stderr } = project.attempt(['--set', `version=${version}`, ...tasks], { env })
      expect(status, stderr).toBe(0)
    }
    expect(project.attempt(['Universal/publish'], { env: { PW: 'a wrong one' } }).stderr).toContain('answered 401')
    publish('1.0', 'publishRelease', 'Docs/publish')
    const folder = join(root, 'org/example/lading/shop')
    const names = [
      '-cyclonedx.json',
      '-docs.zip',
      '-docs.zip.asc',
      '.deb',
      '.pom',
      '.pom.asc',
      '.rpm',
      '.zip',
      '.zip.asc',
    ]
    expect(listFiles(join(folder, '1.0')).filter((name) => !/\.(md5|sha\d+)$/.test(name))).toEqual(
      names.map((end) => `shop-1.0${end}`),
    )
    expect(gpgv(key, join(folder, '1.0/shop-1.0.pom.asc'), join(folder, '1.0/shop-1.0.pom'))).toBe(0)

    // The pom of a jar that Maven deployed under the same coordinates.
    const jarsPom = readText(folder, '1.0/shop-1.0.pom').replace('>1.0<', '>1.1<').replace('>pom<', '>jar<')
    writeFiles(folder, {
      '1.1/shop-1.1.pom': jarsPom,
      '1.1/shop-1.1.pom.sha1': createHash('sha1').update(jarsPom).digest('hex'),
    })
    publish('1.1', 'Universal/publish')
    expect(readText(folder, '1.1/shop-1.1.pom')).toBe(jarsPom)
    publish('2.0-SNAPSHOT', 'all', 'Universal/publish', 'Debian/publish')
    project.write({ 'main.js': 'changed' })
    publish('2.0-SNAPSHOT', 'Universal/publish')
    const sent = log().match(/"PUT/g)?.length
    publish('2.0-SNAPSHOT', 'Universal/publish')
    expect(log().match(/"PUT/g)?.length).toBe(sent)

    const resolved = (version: string, type: string) =>
      `<dependency><groupId>org.example.lading</groupId><artifactId>shop</artifactId><version>${version}</version><type>${type}</type></dependency>`
    const consumer = tempDirectory({
      'pom.xml': `<project><modelVersion>4.0.0</modelVersion><groupId>c</groupId><artifactId>c</artifactId><version>1</version><packaging>pom</packaging>
        <modules><module>a</module><module>b</module></modules></project>`,
      ...Object.fromEntries(
        Object.entries({
          a: resolved('[1.0,1.5)', 'zip'),
          b: resolved('2.0-SNAPSHOT', 'zip') + resolved('2.0-SNAPSHOT', 'deb'),
        }).map(([id, needs]) => [
          `${id}/pom.xml`,
          `<project><modelVersion>4.0.0</modelVersion><groupId>c</groupId><artifactId>${id}</artifactId><version>1</version>
            <repositories><repository><id>ours</id><url>${origin}</url></repository></repositories><dependencies>${needs}</dependencies></project>`,
        ]),
      ),
    })
    const local = join(homedir(), '.m2/repository')
    const forget = () => run('rm', ['-rf', join(local, 'org/example/lading/shop')])
    forget()
    const copy = [
      'org.apache.maven.plugins:maven-dependency-plugin:3.8.1:copy-dependencies',
      `-DoutputDirectory=${consumer}/got`,
    ]
    run('mvn', ['-B', '-q', '--strict-checksums', `-Dmaven.repo.local=${local}`, ...copy], { cwd: consumer })
    forget()
    expect(listFiles(join(consumer, 'got')).map((name) => sha256(join(consumer, 'got', name)))).toEqual(
      ['universal/shop-1.1.zip', 'debian/shop_2.0~SNAPSHOT_all.deb', 'universal/shop-2.0-SNAPSHOT.zip'].map((path) =>
        sha256(project.path('target', path)),
      ),
    )
  })
})
