import { linuxVersionOf } from 'lading/plugin'
import { expect, test } from 'vitest'
import { attempt, describeWith, run } from '#support/tools.ts'
import { rpmVersionOf } from '../src/rpm/version.ts'

// Installed packages are compared with these, so they can never change.
test.each([
  ['1.0.0', '1.0.0', '1.0.0-1'],
  ['v1.0.0', '1.0.0', '1.0.0-1'],
  ['1.0.0-rc1', '1.0.0~rc1', '1.0.0~rc1-1'],
  ['1.0.0-rc-1', '1.0.0~rc.1', '1.0.0~rc.1-1'],
  ['1.0.0.RC1', '1.0.0~RC1', '1.0.0~RC1-1'],
  ['1.0.0rc1', '1.0.0~rc1', '1.0.0~rc1-1'],
  ['1.0.0.M10', '1.0.0~M10', '1.0.0~M10-1'],
  ['1.0.0-SNAPSHOT', '1.0.0~SNAPSHOT', '1.0.0~SNAPSHOT-1'],
  ['1.0.0.BUILD-SNAPSHOT', '1.0.0~BUILD.SNAPSHOT', '1.0.0~BUILD.SNAPSHOT-1'],
  ['1.0.0-rc1-SNAPSHOT', '1.0.0~rc1~SNAPSHOT', '1.0.0~rc1~SNAPSHOT-1'],
  ['1.0.0-Final', '1.0.0.Final', '1.0.0.Final-1'],
  ['1.0.0-3', '1.0.0-3', '1.0.0-3'],
  ['1.0.0-4-g1a2b3c', '1.0.0-4~g1a2b3c', '1.0.0-4~g1a2b3c'],
  ['1.0.0+build-5', '1.0.0+build.5', '1.0.0+build.5-1'],
  ['1.0_2 ü', '1.0.2.', '1.0.2.-1'],
  ['2026-01-31', '2026-01-31', '2026.01-31'],
  ['main', '0~main', '0~main-1'],
  ['1:2.0', '2.0', '2.0-1'],
])('%s is %s in a deb and %s in an rpm', (given, deb, rpm) => {
  const { version, release } = rpmVersionOf(given)
  expect([linuxVersionOf(given).version, `${version}-${release}`]).toEqual([deb, rpm])
})

const RISING = [
  ['0.9', '1.0.0-SNAPSHOT', '1.0.0'],
  ['1.0.0-alpha', '1.0.0-alpha.1', '1.0.0-beta.2', '1.0.0-beta.11', '1.0.0-rc1-SNAPSHOT', '1.0.0-rc1', '1.0.0-rc2'],
  ['1.0.0.M1', '1.0.0.RC1', '1.0.0', '1.0.0-2', '1.0.0-10-gabc', '1.0.0+build.5', '1.0.1-SNAPSHOT', '1:0.1'],
  ['1.0.0-rc1', '1.0.0', '1.0.0-SP1', '1.0.1'],
].flatMap((versions) => versions.slice(1).map((later, index) => [versions[index], later]))

describeWith(['dpkg', 'rpm'], "by the package managers' own comparison", () => {
  const deb = (given: string) => `${linuxVersionOf(given).epoch ?? 0}:${linuxVersionOf(given).version}`
  const rpm = (given: string) => {
    const { epoch, version, release } = rpmVersionOf(given)
    return `rpm.ver("${epoch ?? 0}:${version}-${release}")`
  }

  test.each(RISING)('%s comes before %s', (earlier, later) => {
    expect(attempt('dpkg', ['--compare-versions', deb(earlier), 'lt', deb(later)])).toMatchObject({
      status: 0,
      stderr: '',
    })
    expect(run('rpm', ['--eval', `%{lua: print(${rpm(earlier)} < ${rpm(later)})}`]).trim()).toBe('true')
  })
})
