import { expect, test } from 'vitest'
import { type Files, readText } from '#support/files.ts'
import { buildFile, createProject } from '#support/project.ts'
import { readArchive } from '../docker/support.ts'

function server(settings = '', files: Files = {}) {
  return createProject({
    'build.config.ts': buildFile(`plugins: [ServicePlugin, DockerPlugin], settings: [name.set('shop'),
      maintainer.set('Ops <ops@example.org>'), dockerBaseImage.set('scratch'), appWorkingDirectory.set('./web root/'),
      ${settings}]`),
    'src/universal/bin/shop': '#!/bin/sh\n',
    'src/universal/web root/a.txt': '',
    ...files,
  })
}

function definitionOf(project: ReturnType<typeof server>, ...args: string[]) {
  const files = JSON.parse(project.lading(...args, 'show', 'Debian/linuxPackageMappings', '--json'))
  return files.find(({ to }) => /^\/(usr\/lib\/systemd|etc\/init)/.test(to)).content
}

test.each([
  ['systemd', '\nWorkingDirectory=/usr/share/shop/web root\n'],
  ['systemv', "\ndirectory='/usr/share/shop/web root'\n"],
  ['upstart', " sh '/usr/share/shop/web root' "],
])('%s starts the service in appWorkingDirectory', (loader, line) => {
  expect(definitionOf(server(), '--set', `serverLoading=${loader}`)).toContain(line)
})

test('a build that replaces chdir keeps that directory', () => {
  const project = server("linuxScriptReplacements.update((all) => ({ ...all, chdir: '/var/lib/shop' }))")
  expect(definitionOf(project)).toContain('\nWorkingDirectory=/var/lib/shop\n')
})

test("an image starts there too, and its Dockerfile still copies the app's directory as one tree", async () => {
  const project = server()
  const [archive, stage] = project.lading('all', 'Docker/packageBin', 'Docker/stage').split('\n')
  expect((await readArchive(archive)).config.WorkingDir).toBe('/opt/docker/web root')
  expect(readText(stage, 'Dockerfile').match(/^(COPY|WORKDIR) .*/gm)).toEqual([
    'COPY ["app/", "/opt/docker/"]',
    'WORKDIR "/opt/docker/web root"',
  ])
})

test('a template that cannot start there gets a warning', () => {
  const project = server('', { 'src/templates/systemloader/systemd/start-template': 'WorkingDirectory=${{chdir}}' })
  expect(project.attempt(['Debian/validatePackage']).stderr).toContain('does not use ${{working_directory}}')
})

test.each([
  ['web', 'the package has no such folder'],
  ['../up', 'expected a folder inside the package'],
  ['/srv', 'expected a folder inside the package'],
])('the folder %s is refused', (folder, complaint) => {
  const { status, stderr } = server().attempt(['--set', `appWorkingDirectory=${folder}`, 'Debian/validatePackage'])
  expect(stderr).toContain(complaint)
  expect(status).not.toBe(0)
})
