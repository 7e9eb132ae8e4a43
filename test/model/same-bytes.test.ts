import { expect, test } from 'vitest'
import { sha256 } from '#support/files.ts'
import { buildFile, createProject } from '#support/project.ts'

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
