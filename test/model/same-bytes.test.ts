import { readFileSync } from 'node:fs'
import { gunzipSync } from 'node:zlib'
import { expect, test } from 'vitest'
import { sha256 } from '#support/files.ts'
import { buildFile, createProject, ladingBin } from '#support/project.ts'
import { attempt, describeWith } from '#support/tools.ts'

// CI runs this under two versions of Node, whose own compressors need not agree.
test.each(['packageBin', 'packageZipTarball', 'packageXzTarball', 'packageZstdTarball'])(
  '%s gives the same bytes everywhere',
  (task) => {
    const project = createProject({
      'src/universal/squares.txt': Array.from({ length: 40_000 }, (_, index) => index * index).join('\n'),
      'build.config.ts': buildFile("plugins: [UniversalPlugin], settings: [name.set('app')]"),
    })
    expect(sha256(project.lading(task))).toMatchSnapshot()
  },
)

test('where WebAssembly cannot run, zlib takes over with a warning, and the cache keeps the two apart', () => {
  const text = Array.from({ length: 40_000 }, (_, index) => index * index).join('\n')
  const project = createProject({
    'src/universal/squares.txt': text,
    'build.config.ts': buildFile("plugins: [UniversalPlugin], settings: [name.set('app')]"),
  })
  const usual = sha256(project.lading('packageZipTarball'))
  project.lading('clean')
  const { stdout, stderr } = project.attempt(['packageZipTarball'], { env: { NODE_OPTIONS: '--jitless' } })
  expect(stderr).toMatch(/WebAssembly cannot run here .* its bytes differ/)
  expect(gunzipSync(readFileSync(stdout.trim())).includes(text)).toBe(true)
  expect(sha256(stdout.trim())).not.toBe(usual)
  project.lading('clean')
  expect(sha256(project.lading('packageZipTarball'))).toBe(usual)
})

describeWith(['prlimit'], 'under ulimit -v', () => {
  test.each([
    [12, true],
    [20, false],
  ])('of %i GiB, zlib takes over: %s', (gibibytes, fallsBack) => {
    const project = createProject({
      'src/universal/zeros': Buffer.alloc(20e6),
      'build.config.ts': buildFile("plugins: [UniversalPlugin], settings: [name.set('app')]"),
    })
    const command = [`--as=${gibibytes * 2 ** 30}`, process.execPath, ladingBin, 'packageZipTarball']
    const { stdout, stderr } = attempt('prlimit', command, {
      cwd: project.dir,
      env: { LADING_CACHE_DIR: project.cache },
    })
    expect(gunzipSync(readFileSync(stdout.trim())).length).toBeGreaterThan(20e6)
    expect(stderr.includes('ulimit -v leaves too little room')).toBe(fallsBack)
  })
})
