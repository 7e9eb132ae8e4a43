import fc from 'fast-check'
import { linuxVersionOf, orderedVersionOf } from 'lading/plugin'
import { describe, expect, test } from 'vitest'
import { describeWith, run } from '#support/tools.ts'
import { archVersionOf } from '../src/arch/version.ts'
import { rpmVersionOf } from '../src/rpm/version.ts'

type Scheme = 'semver' | 'maven'

function spell(given: string, scheme: Scheme, strict: boolean, ownRelease?: string) {
  const [deb, other] = [false, true].map((numbersLast) => orderedVersionOf(given, { scheme, strict, numbersLast }))
  const { version, release } = rpmVersionOf(other.version, { hasOwnRelease: ownRelease !== undefined, strict })
  const epoch = deb.epoch === null ? '' : `${deb.epoch}:`
  return {
    deb: epoch + deb.version,
    rpm: `${epoch}${version}-${ownRelease ?? release}`,
    arch: `${epoch}${archVersionOf(other.version)}-1`,
  }
}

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
  ['1.0.0-1', '1.0.0-1', '1.0.0-1'],
  ['1.0.0-3', '1.0.0-3', '1.0.0-3'],
  ['1.0.0-4-g1a2b3c', '1.0.0-4~g1a2b3c', '1.0.0-4~g1a2b3c'],
  ['1.0.0+build-5', '1.0.0+build.5', '1.0.0+build.5-1'],
  ['1.0_2 ü', '1.0.2.', '1.0.2.-1'],
  ['2026-01-31', '2026-01-31', '2026.01-31'],
  ['main', '0~main', '0~main-1'],
  ['1:2.0', '1:2.0', '1:2.0-1'],
])('%s is %s in a deb and %s in an rpm', (given, deb, rpm) => {
  expect(spell(given, 'maven', false)).toMatchObject({ deb, rpm })
})

/** Each reads pairs of versions, and prints 1 for each whose first is the earlier. */
const JUDGES = {
  deb: 'while read -r a b; do dpkg --compare-versions "$a" lt "$b" && echo 1 || echo 0; done',
  rpm: `rpm --eval '%{lua: for line in io.lines() do local a, b = line:match("(%S+) (%S+)") io.write(rpm.ver(a) < rpm.ver(b) and "1" or "0", string.char(10)) end}'`,
  arch: 'while read -r a b; do [ "$(vercmp "$a" "$b")" -lt 0 ] && echo 1 || echo 0; done',
}
type Format = keyof typeof JUDGES

function rising(format: Format, pairs: string[][]): boolean[] {
  const input = pairs.map((pair) => `${pair.join(' ')}\n`).join('')
  const verdicts = run('sh', ['-c', JUDGES[format]], { input }).match(/[01]/g) ?? []
  expect(verdicts).toHaveLength(pairs.length)
  return verdicts.map((verdict) => verdict === '1')
}

/** A version, and its place in its scheme: numbers that are compared one by one, where the end comes first. */
type Ranked = [text: string, ...rank: number[]]
const number = fc.constantFrom(0, 1, 2, 9, 10)
const core = fc.tuple(fc.nat(1), fc.constantFrom(9, 10)).map(([a, b]): Ranked => [`1.${a}.${b}`, a, b])
const joined = (...parts: fc.Arbitrary<Ranked>[]) =>
  fc.tuple(...parts).map((all): Ranked => [all.map(([text]) => text).join(''), ...all.flatMap(([, ...rank]) => rank)])
const ladder = (...texts: string[]) => fc.nat(texts.length - 1).map((at): Ranked => [texts[at], at])

const identifier = fc.oneof(
  number.map((n): Ranked => [`${n}`, 1, n]),
  ladder(...'RC alpha beta beta-x beta0 final next rc rc-1 rc-2 rc-a rc-a-b rc-a1 rc1 rc9'.split(' ')).map(
    ([text, at]): Ranked => [text, 2, at],
  ),
)
const prerelease = fc
  .array(identifier, { minLength: 1, maxLength: 3 })
  .map((all): Ranked => [`-${all.map(([text]) => text).join('.')}`, ...all.flatMap(([, ...rank]) => rank), 0])
const afterTag = fc.oneof(
  fc.constant<Ranked>(['', 0]),
  joined(
    fc.constantFrom(1, 2, 10).map((n): Ranked => [`-${n}-g${['f00d', '0abc', '9e12'][n % 3]}123`, n]),
    ladder('', '-dirty'),
  ),
  fc.constant<Ranked>(['-dirty', 0.5]),
)
const snapshots = ['-SNAPSHOT', '-20260102.030405-9', '-20260102.130405-10', '-20261231.000000-11']
const day = (separator: string) =>
  joined(
    ladder('2025', '2026'),
    ladder(...['01', '02', '10'].map((month) => separator + month)),
    ladder(...['01', '09', '31'].map((date) => separator + date)),
  )

const SCHEMES: [name: string, scheme: Scheme, versions: fc.Arbitrary<Ranked>][] = [
  [
    'SemVer',
    'semver',
    joined(core, fc.oneof({ weight: 5, arbitrary: prerelease }, fc.constant<Ranked>(['', 3])), ladder('', '+7')),
  ],
  [
    "Maven's",
    'maven',
    joined(
      core,
      fc.oneof(
        joined(
          fc.constant<Ranked>(['', 0]),
          ladder(
            ...'-alpha-1 -a2 -alpha.3 -beta-1 -b2 -beta-10 -M1 -milestone-2 -m3 .CR1 -RC-2 -rc3 -rc.9 -rc10'.split(' '),
          ),
          ladder(...snapshots, ''),
        ),
        joined(fc.constant<Ranked>(['', 1]), ladder('', '-1', '-2', '-10'), ladder(...snapshots, '')),
      ),
    ),
  ],
  [
    "Maven's with words for releases",
    'maven',
    joined(ladder('2.0', '2.0.1', '2.1'), ladder('.Alpha1', '.Beta1', '.CR1', '.Final', '.SP1')),
  ],
  [
    "Maven's with fixes",
    'maven',
    joined(core, ladder('-rc1', '', '-hotfix1-SNAPSHOT', '-hotfix1', '-hotfix2', '-patch', '-SP1', '-sp-2', '-SP3')),
  ],
  [
    'git describe',
    'maven',
    joined(
      ladder('', '1:'),
      ladder('v1.0', 'v1.0.1', 'v1.10'),
      ladder('-beta', '-beta1', '-beta.2', '-rc.1', '-rc2', '-rc-3', ''),
      afterTag,
    ),
  ],
  ['git describe, on tags with revisions', 'maven', joined(core, ladder('-1', '-2', '-10'), afterTag)],
  ['a calendar with dots', 'maven', joined(day('.'), ladder('', '-1', '-2', '-10', '.1', '.2'))],
  ['a calendar with dashes', 'maven', joined(day('-'), ladder('-rc1', '', '-1', '-2', '-10'))],
  ['a calendar in git', 'maven', joined(day('-'), afterTag)],
]

function byRank([, ...a]: Ranked, [, ...b]: Ranked): number {
  return a.map((n, at) => n - (b[at] ?? -1)).find(Boolean) ?? a.length - b.length
}

describeWith(['dpkg', 'rpm', 'vercmp'], "by the package managers' own comparison", () => {
  describe.each(SCHEMES)('%s', (_, scheme, versions) => {
    // The managers' orders are total, so it is enough that each version is before the next.
    const sorted = [
      ...new Set(
        fc
          .sample(versions, { seed: 17, numRuns: 250 })
          .sort(byRank)
          .map(([text]) => text),
      ),
    ]
    const neighbours = sorted.slice(1).map((later, at) => [sorted[at], later])

    test.each<[string, Format, string?]>([
      ['a deb', 'deb'],
      ['an rpm', 'rpm'],
      ['an rpm with its own release', 'rpm', '3.el9'],
      ['pacman', 'arch'],
    ])('rises strictly in %s', (_, format, release) => {
      const pairs = neighbours.map((pair) => pair.map((given) => spell(given, scheme, true, release)[format]))
      const verdicts = rising(format, pairs)
      expect(pairs.filter((_, at) => !verdicts[at])).toEqual([])
    })

    test.each(['deb', 'rpm'] as const)(
      'is never spelled lower in a %s than it was released, unless strictly',
      (format) => {
        const released = (given: string) => {
          const { epoch, version } = linuxVersionOf(given)
          const inRpm = version.includes('-') ? version.replace(/-(?=.*-)/g, '.') : `${version}-1`
          return `${epoch ?? 0}:${format === 'deb' ? version : inRpm}`
        }
        const pairs = sorted.map((given) => [spell(given, scheme, false)[format], released(given)])
        const verdicts = rising(format, pairs)
        expect(pairs.filter((_, at) => verdicts[at])).toEqual([])
      },
    )
  })

  // Strict packages with these spellings are installed too.
  test.each([
    ['1.0.0-rc1', 'semver', '1.0.0~rc1', '1.0.0~rc1-1', '1.0.0rc1-1'],
    ['1.0.0-rc-1', 'semver', '1.0.0~rc.1', '1.0.0~rc.1-1', '1.0.0rc.1-1'],
    ['1.0.0-pre-alpha', 'semver', '1.0.0~pre.alpha', '1.0.0~pre.alpha-1', '1.0.0pre.alpha-1'],
    ['1.0.0-RC1', 'maven', '1.0.0~rc1', '1.0.0~rc1-1', '1.0.0rc1-1'],
    ['1.0.0-M2', 'maven', '1.0.0~m2', '1.0.0~m2-1', '1.0.0m2-1'],
    ['1.0-SP1', 'maven', '1.0+SP1', '1.0.SP1-1', '1.0.SP1-1'],
    ['1.0.0-patch1', 'maven', '1.0.0~patch1', '1.0.0~patch1-1', '1.0.0patch1-1'],
  ] as const)('%s in %s is no lower than %s', (given, scheme, deb, rpm, arch) => {
    const now = spell(given, scheme, true)
    for (const [format, earlier] of Object.entries({ deb, rpm, arch }) as [Format, string][]) {
      expect(rising(format, [[now[format], earlier]]), format).toEqual([false])
    }
  })

  test.each(['deb', 'rpm'] as const)('the common versions rise in a %s without linuxStrictVersions', (format) => {
    const common =
      `main 0.9 1.0.0-SNAPSHOT 1.0.0-alpha 1.0.0-alpha.1 1.0.0-beta.2 1.0.0-beta.11 1.0.0-rc1-SNAPSHOT 1.0.0-rc1
      1.0.0 1.0.0-dirty 1.0.0-1-gabc1234 1.0.0-2-g0123456 1.0.0-10 1.0.0+build.5 1.0.1.M1 1.0.1.RC1 1.0.1 1.0.1-SP1 1:0.1`
        .split(/\s+/)
        .map((given) => spell(given, 'maven', false)[format])
    expect(
      rising(
        format,
        common.slice(1).map((later, at) => [common[at], later]),
      ),
    ).not.toContain(false)
  })
})
