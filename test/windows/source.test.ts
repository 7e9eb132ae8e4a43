import { existsSync, symlinkSync, truncateSync } from 'node:fs'
import { basename, dirname } from 'node:path'
import { describe, expect, test } from 'vitest'
import { readText } from '#support/files.ts'
import { ladingBin } from '#support/project.ts'
import { ICON, standIns, windowsBuild, windowsProject } from './support.ts'

const NO_TOOLS = { env: { PATH: '', WIX: undefined } }
const RESOURCES = { 'src/windows/License.rtf': '{\\rtf1 Terms}', 'src/windows/icon.ico': ICON }

function source(project, ...args: string[]) {
  const { status, stdout, stderr } = project.attempt([...args, 'Windows/wixFile'], NO_TOOLS)
  expect(status, stderr).toBe(0)
  return readText(stdout.trim())
}

const attribute = (xml: string, element: string, name: string) =>
  new RegExp(`<${element} [^>]*?\\b${name}="([^"]*)"`).exec(xml)?.[1]

describe('the WiX source', () => {
  test('needs no tools, nor does the MSI unless WiX is asked for', () => {
    const project = windowsProject()
    expect(source(project)).toContain('<Environment')
    expect(project.attempt(['Windows/packageBin'], NO_TOOLS).status).toBe(0)
    const { status, stderr } = project.attempt(['--set', 'msiWriter=wix', 'Windows/packageBin'], NO_TOOLS)
    expect([status, stderr]).toEqual([
      1,
      expect.stringMatching(/not installed[\s\S]*dotnet tool install[\s\S]*'builtin'/),
    ])
  })

  test('has GUIDs that may never change', () => {
    const project = windowsProject(
      "wixFeatures.append(windowsFeature({ id: 'Menu', components: [addShortcuts(['bin/orders.bat'])] })), mappings.append(emptyDirectory('logs'))",
    )
    expect(source(project).match(/[\dA-F-]{36}/g)).toEqual([
      '3F7F821F-80A1-5CDC-B66B-65CF6E34953D',
      '17576B93-E146-53BD-8D74-1223283E3BDB',
      'B8E35991-16B0-5D65-BC44-74300516F255',
      '154D4B54-D085-5599-B1DA-E05C22696110',
      '5A952A11-ED61-5F8D-99B9-35B9AE5C41C7',
      'A2B5D768-D325-511C-9C74-0C525226A334',
      'C9E9DA67-3638-5793-ABB0-F22B7ADB592A',
      '1F0C0D28-3BCF-5DE6-A63E-5F5E1E11C26A',
    ])
  })

  test("keeps the upgrade code and the components' GUIDs when the version, the file's name and the maintainer change", () => {
    const project = windowsProject()
    const before = source(project)
    project.write({
      'build.config.ts': windowsBuild(
        "version.set('2.0.0'), name.in(Windows).set('orders-2.0.0'), maintainer.set('Other')",
      ),
    })
    const after = source(project)
    const [[productBefore, ...stable], [productAfter, ...rest]] = [before, after].map(
      (xml) => xml.match(/[\dA-F-]{36}/g) ?? [],
    )
    expect(productAfter).not.toBe(productBefore)
    expect(rest).toEqual(stable)
    expect(attribute(after, 'Product', 'Name')).toBe('orders')
    expect(existsSync(project.path('target/windows/orders-2.0.0.wxs'))).toBe(true)
  })

  test('takes given GUIDs and package information', () => {
    const xml = source(
      windowsProject(`
        wixProductId.set('{aaaaaaaa-1111-2222-3333-444444444444}'), wixProductUpgradeId.set('bbbbbbbb-1111-2222-3333-444444444444'),
        version.set('2026.1'), packageArchitecture.set('i386'), compression.set('best'), homepage.set('https://example.org'),
        wixPackageInfo.set({ title: 'Orders Pro', manufacturer: 'Acme', version: '26.1', description: 'Takes orders', comments: 'Long\\ntext',
          installFolder: 'Acme Orders', language: 1031, installerVersion: 300, dialogs: true })`),
    )
    expect(xml).toContain(
      '<Product Id="AAAAAAAA-1111-2222-3333-444444444444" Name="Orders Pro" Manufacturer="Acme" Version="26.1.0" UpgradeCode="BBBBBBBB-1111-2222-3333-444444444444" Language="1031" Codepage="1252">',
    )
    expect(xml).toContain(
      '<Package Description="Takes orders" Manufacturer="Acme" Comments="Long text" InstallerVersion="300"',
    )
    expect(xml).toMatch(/"ProgramFilesFolder">\s*<Directory Id="INSTALLDIR" Name="Acme Orders"/)
    expect(xml).toContain('<Property Id="ARPURLINFOABOUT" Value="https://example.org"/>')
    expect(attribute(xml, 'Media', 'CompressionLevel')).toBe('high')
    expect(attribute(xml, 'Publish', 'Value')).toBe('CustomizeDlg')
  })

  test('follows the schema of WiX 3, or that of WiX 4 and later', () => {
    const project = windowsProject('', RESOURCES)
    const [three, four] = [source(project), source(project, '--set', 'wixMajorVersion=4')]
    for (const part of [
      'xmlns="http://schemas.microsoft.com/wix/2006/wi"',
      'Id="TARGETDIR"',
      'Absent="disallow"',
      '<UIRef',
      'InstallScope=',
    ]) {
      expect(three).toContain(part)
      expect(four).not.toContain(` ${part}`)
    }
    for (const part of [
      'xmlns="http://wixtoolset.org/schemas/v4/wxs"',
      'xmlns:ui="http://wixtoolset.org/schemas/v4/wxs/ui"',
      '<Package ProductCode=',
      ' Scope="perMachine"',
      '<StandardDirectory',
      'AllowAbsent="no"',
      'After="AppSearch" Condition=',
      '<ui:WixUI Id="WixUI_FeatureTree"/>',
    ]) {
      expect(four).toContain(part)
    }
    expect(attribute(four, 'SummaryInformation', 'Comments')).toBeUndefined()
    for (const xml of [three, four])
      expect(attribute(xml, 'WixVariable', 'Value')).toBe(project.path('src/windows/License.rtf'))
  })

  test('shows the licence that wixProductLicense names', () => {
    const project = windowsProject("wixProductLicense.set('terms.rtf')", { ...RESOURCES, 'terms.rtf': '{\\rtf1 Own}' })
    expect(attribute(source(project), 'WixVariable', 'Value')).toBe(project.path('terms.rtf'))
  })

  test('can be changed as elements and replaced as text', () => {
    const project = windowsProject(`
      wixProductConfig.update((all) => all.filter(({ name }) => name !== 'MajorUpgrade')),
      wixProductConfig.append('<util:X A="R&amp;D"/>', wixElement('Property', { Id: wixId('a b'), Value: wixFileName('$') })),
      wixConfig.update((root) => ({ ...root, children: [...root.children, wixElement('Fragment')] }))`)
    const xml = source(project)
    expect(xml).not.toContain('MajorUpgrade')
    expect(xml).toMatch(
      /xmlns:util=[\s\S]*<util:X A="R&amp;D"\/>\s*<Property Id="id_a_b_\w+" Value="\$\$"\/>\s*<\/Product>\s*<Fragment\/>/,
    )
    project.write({ 'build.config.ts': windowsBuild("wixConfig.set('<Wix><Fragment/></Wix>')") })
    expect(source(project)).toMatch(/<Wix>\s*<Fragment\/>\s*<\/Wix>/)
  })

  test("holds Windows' mappings, and not the zip's own", () => {
    const xml = source(
      windowsProject(
        "mappings.in(Universal, packageBin).append(text('', 'zip-only')), mappings.in(Windows).append(text('', 'msi-only'))",
      ),
    )
    expect(xml).toContain('msi-only')
    expect(xml).not.toContain('zip-only')
  })
})

describe('validation', () => {
  test('tells every problem at once, before any tool runs', () => {
    const tools = standIns(['candle', 'light'])
    const project = windowsProject(
      `version.set('2026.1.0'), wixProductIcon.set('missing.ico'),
      mappings.append(text('', 'what?'), text('', 'Readme'), text('', 'README'), symlink('/etc/hosts', 'hosts')),
      wixFeatures.append(windowsFeature({ id: 'AddBinToPath', components: [componentFile('bin/order.bat'), addShortcuts(['bin']), addDirectoryToPath('tools')] }))`,
      { 'src/windows/license.RTF': 'Plain text' },
    )
    const { status, stderr } = project.attempt(['Windows/packageBin'], tools)
    expect(status).toBe(1)
    for (const part of [
      'The version 2026.1.0 does not fit',
      'version.in(Windows).set(',
      'missing.ico, which is not a file',
      'license.RTF is not RTF',
      'the name what?',
      'README and Readme are the same path',
      'hosts is a link',
      "componentFile names 'bin/order.bat', which is not mapped",
      'Did you mean bin/orders.bat?',
      "addShortcuts names 'bin', which is not a file",
      "addDirectoryToPath names 'tools'",
      'Two features have the id AddBinToPath',
      'build.config.ts:5',
    ]) {
      expect(stderr).toContain(part)
    }
    expect(tools.calls()).toEqual([])
  })

  test.each([
    ["wixFeatures.append(windowsFeature({ id: 'my docs', components: [] }))", 'id: expected at most 38'],
    ["wixFeatures.append(windowsFeature({ id: 'Docs', components: ['doc'] }))", 'expected componentFile()'],
    ["wixProductUpgradeId.set('1234')", 'expected a GUID'],
    ["packageArchitecture.set('s390x')", '"s390x" is not an architecture that an MSI can have'],
    ["wixProductConfig.append('<Property>')", 'not well-formed XML'],
  ])('refuses %s', (settings, message) => {
    const { status, stderr } = windowsProject(settings).attempt(['Windows/wixFile'])
    expect([status, stderr]).toEqual([1, expect.stringContaining(message)])
    expect(stderr).toContain('build.config.ts:3')
  })

  test('refuses a path that passes 259 characters where it is installed, and files over 2 GiB', () => {
    const path = (length: number) => `${'d/'.repeat(60)}f`.padEnd(length - 'C:\\Program Files\\orders\\'.length, 'x')
    const project = windowsProject('', { [`src/universal/${path(259)}`]: '' })
    expect(project.attempt(['Windows/wixFile']).status).toBe(0)
    project.write({ [`src/universal/${path(260)}`]: '', 'src/universal/huge': '' })
    truncateSync(project.path('src/universal/huge'), 2 ** 31)
    const { status, stderr } = project.attempt(['Windows/packageBin'])
    expect([status, stderr]).toEqual([1, expect.stringContaining(`${path(260)} has 260 characters below`)])
    expect(stderr).toContain('an MSI holds at most 2 GiB')
  })

  test('warns of what Windows Installer cannot keep', () => {
    const project = windowsProject(
      "version.set('1.0.0-rc1'), packageName.set('a-1.0.0-rc1'), maintainer.set(null), mappings.append(text('', 'conf/a', { config: true }))",
    )
    symlinkSync('bin', project.path('src/universal/tools'))
    const { status, stderr } = project.attempt(['Windows/wixFile'])
    expect(status).toBe(0)
    for (const part of ['1.0.0-rc1 is 1.0.0', 'holds the version', 'no maintainer', 'edits are lost: conf/a'])
      expect(stderr).toContain(part)
    expect(readText(project.path('target/windows/orders.wxs'))).toContain('Source="tools/orders.bat"')
  })
})

describe.skipIf(process.platform === 'win32')("the WiX toolset's command lines", () => {
  const scratch = (name: string) => expect.stringMatching(new RegExp(`/${name}$`))
  const bindPaths = (project) =>
    [scratch('stage'), project.path('target/windows'), project.dir].flatMap((path) => ['-b', path])

  test('WiX 3 is found through WIX, and gets its options', () => {
    const tools = standIns(['candle', 'light'], { says: 'x.wxs(3) : warning LGHT1076 : Look here' })
    const project = windowsProject(
      "candleOptions.append('-dA=b c'), lightOptions.append('-ext', 'WixUIExtension', '-cultures:de-de')",
    )
    const options = { env: { PATH: '', WIX: dirname(tools.bin) } }
    const { stdout, stderr } = project.attempt(['Windows/packageBin'], options)
    expect(stdout.trim()).toBe(project.path('target/windows/orders.msi'))
    expect(readText(stdout.trim())).toBe('made by light')
    expect(stderr).toContain('warning LGHT1076 : Look here')
    expect(tools.calls()).toEqual([
      [
        'candle',
        '-nologo',
        '-arch',
        'x64',
        '-ext',
        'WixUtilExtension',
        '-dA=b c',
        '-out',
        scratch('0-orders.wixobj'),
        project.path('target/windows/orders.wxs'),
      ],
      [
        'light',
        '-nologo',
        '-spdb',
        ...bindPaths(project),
        '-ext',
        'WixUtilExtension',
        '-sice:ICE40',
        '-sice:ICE61',
        '-ext',
        'WixUIExtension',
        '-cultures:de-de',
        '-out',
        scratch('package.msi'),
        scratch('0-orders.wixobj'),
      ],
    ])
  })

  test('wix build is used where it alone is installed, and runs again only after a change', () => {
    const tools = standIns(['wix'])
    const project = windowsProject(
      "candleOptions.append('-dA=b'), lightOptions.append('-sval'), wixBuildOptions.append('-culture', 'de-DE'), packageArchitecture.set('aarch64')",
      RESOURCES,
    )
    expect(project.attempt(['Windows/packageBin'], tools).stderr).toContain('these lightOptions have no effect: -sval')
    expect(tools.calls()).toEqual([
      [
        'wix',
        'build',
        '-arch',
        'arm64',
        '-pdbtype',
        'none',
        '-intermediatefolder',
        scratch('wix'),
        ...bindPaths(project),
        '-ext',
        'WixToolset.UI.wixext',
        '-d',
        'A=b',
        '-culture',
        'de-DE',
        '-out',
        scratch('package.msi'),
        project.path('target/windows/orders.wxs'),
      ],
    ])
    project.attempt(['Windows/packageBin'], tools)
    expect(tools.calls()).toHaveLength(1)
    project.write({ 'src/windows/License.rtf': '{\\rtf1 New terms}' })
    project.attempt(['Windows/packageBin'], tools)
    expect(tools.calls()).toHaveLength(2)
  })

  test("a failure shows the tool's output and keeps the last MSI", () => {
    const project = windowsProject()
    const msi = project.attempt(['Windows/packageBin'], standIns(['wix'])).stdout.trim()
    const { status, stderr } = project.attempt(
      ['Windows/packageBin'],
      standIns(['candle', 'light'], { says: 'error CNDL0104', exitCode: 104 }),
    )
    expect([status, stderr]).toEqual([1, expect.stringContaining('error CNDL0104')])
    expect([basename(msi), readText(msi)]).toEqual(['orders.msi', 'made by wix'])
  })

  /** As WiX does: the working directory first, and then each bind path. */
  const packs = (path: string) => `const places = ['.', ...args.filter((_, at) => args[at - 1] === '-b')]
    const found = places.map((place) => place + '/${path}').find(fs.existsSync)
    if (args.includes('-b')) fs.copyFileSync(found, args[args.indexOf('-out') + 1])`

  test.each([[['candle', 'light']], [['wix']]])(
    "%s packs the staged file, and not the project's of that path",
    (names) => {
      const tools = standIns(names, { also: packs('conf/app.conf') })
      const options = "'-loc', 'de.wxl', 'more.wixlib', '-cc', 'cache'"
      const project = windowsProject(`${names.length > 1 ? 'lightOptions' : 'wixBuildOptions'}.append(${options})`, {
        'conf/app.conf': 'password=local',
        'src/universal/conf/app.conf': 'shipped',
        'more.wixlib': '',
      })
      expect(readText(project.attempt(['Windows/packageBin'], tools).stdout.trim())).toBe('shipped')
      expect(tools.calls().at(-1)).toEqual(
        expect.arrayContaining(['de.wxl', 'more.wixlib', 'cache'].map((name) => project.path(name))),
      )
    },
  )

  test('another build that runs meanwhile does not change what WiX packs', () => {
    const project = windowsProject(
      "name.set(from({ properties }, (values) => values.properties.c)), mappings.append(from({ properties }, (values) => text(values.properties.c, 'customer')))",
    )
    const other = JSON.stringify([ladingBin, '-Dc=a', 'Windows/stage'])
    const meanwhile = `require('node:child_process').execFileSync(process.execPath, ${other}, { cwd: ${JSON.stringify(project.dir)} })`
    const tools = standIns(['wix'], { also: `${meanwhile};${packs('customer')}` })
    expect(readText(project.attempt(['-Dc=b', 'Windows/packageBin'], tools).stdout.trim())).toBe('b')
    expect(readText(project.path('target/windows/stage/customer'))).toBe('a')
  })

  test("WiX 7's demand for its licence is explained, and not met", () => {
    const tools = standIns(['wix'], { says: 'wix.exe : error WIX7015: You must accept', exitCode: 1 })
    const { status, stderr } = windowsProject().attempt(['Windows/packageBin'], tools)
    expect([status, stderr]).toEqual([1, expect.stringMatching(/asks a fee[\s\S]*msiWriter.set\('builtin'\)/)])
    expect(tools.calls().join()).not.toMatch(/eula/i)
  })

  test('edition 2 leaves an installed WiX alone until it is asked for', () => {
    const tools = standIns(['wix'])
    const project = windowsProject('', { 'build.config.ts': windowsBuild('', 'edition: 2, plugins: [WindowsPlugin]') })
    expect(project.attempt(['Windows/packageBin'], tools).status).toBe(0)
    expect(project.attempt(['--set', 'wixMajorVersion=5', 'Windows/packageBin'], tools).stderr).toContain(
      "msiWriter.set('wix')",
    )
    expect(tools.calls()).toEqual([])
    expect(readText(project.attempt(['--set', 'msiWriter=wix', 'Windows/packageBin'], tools).stdout.trim())).toBe(
      'made by wix',
    )
  })

  test('a source for the other generation of WiX is refused', () => {
    const project = windowsProject("wixFiles.set(['own.wxs'])", {
      'own.wxs': '<Wix xmlns="http://wixtoolset.org/schemas/v4/wxs"/>',
    })
    expect(project.attempt(['Windows/packageBin'], standIns(['candle', 'light'])).stderr).toContain(
      'wixMajorVersion.set(4)',
    )
  })
})
