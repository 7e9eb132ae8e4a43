import { existsSync } from 'node:fs'
import { expect, test } from 'vitest'
import { readText, sha256, tempDirectory } from '#support/files.ts'
import { describeWith, run } from '#support/tools.ts'
import { MINGW } from '#support/wine.ts'
import { iceFindings } from './ice.ts'
import { ICON, properties, table, windowsBuild, windowsProject } from './support.ts'

const HAND_WRITTEN = `<?xml version="1.0" encoding="utf-16"?>
<?include names.wxi?>
<Wix xmlns="http://schemas.microsoft.com/wix/2006/wi">
  <Product Id="11111111-1111-1111-1111-111111111111" UpgradeCode="21111111-1111-1111-1111-111111111111"
      Name="$(var.Title)" Version="$(var.Release)" Manufacturer="Ж costs $5" Language="1033">
    <Package InstallScope="perMachine" Platform="x64"/>
    <Media Id="1" Cabinet="a.cab" EmbedCab="yes" Layout="x"/>
    <Directory Id="TARGETDIR" Name="SourceDir"><Directory Id="ProgramFiles64Folder"><Directory Id="INSTALLDIR" Name="own">
      <Component Id="C" Guid="31111111-1111-1111-1111-111111111111">
        <File Id="staged" Source="bin\\orders.bat"/>
        <File Id="beside" Source="ノート.txt"/>
        <Environment Id="E" Name="OWN_HOME" Value="$(var.Title)" Action="create" Permanent="yes"/>
      </Component>
    </Directory></Directory></Directory>
    <Feature Id="F" Level="1"><ComponentRef Id="C"/></Feature>
  </Product>
</Wix>`

/** All that wixl compiles, in one product. */
const KNOWN_TO_WIXL = `<Wix xmlns="http://schemas.microsoft.com/wix/2006/wi">
  <Product Id="11111111-1111-1111-1111-111111111111" UpgradeCode="21111111-1111-1111-1111-111111111111" Name="Own" Version="1.0.0" Manufacturer="M" Language="1033">
    <Package InstallScope="perMachine" InstallerVersion="200"/><MediaTemplate EmbedCab="yes"/>
    <Condition Message="Too old">VersionNT &gt; 600</Condition>
    <Upgrade Id="41111111-1111-1111-1111-111111111111"><UpgradeVersion Minimum="1.0" Maximum="2.0" OnlyDetect="yes" Property="OTHER"/></Upgrade>
    <Property Id="FOUND"><RegistrySearch Id="S" Root="HKLM" Key="K" Name="N" Type="file" Win64="yes"/></Property>
    <Icon Id="i.ico" SourceFile="a.txt"/><Binary Id="B" SourceFile="a.txt"/>
    <CustomAction Id="Dll" BinaryKey="B" DllEntry="Run" Execute="deferred" Impersonate="no" Return="ignore"/>
    <CustomAction Id="Script" BinaryKey="B" JScriptCall="run" Impersonate="yes"/>
    <CustomAction Id="Exe" FileKey="A" ExeCommand="-x" Return="asyncNoWait" Impersonate="yes"/>
    <CustomAction Id="Found" Property="FOUND" ExeCommand="" Return="asyncWait" Impersonate="yes"/>
    <InstallExecuteSequence><Custom Action="Dll" Sequence="4100">NOT Installed</Custom></InstallExecuteSequence>
    <Directory Id="TARGETDIR" Name="SourceDir"><Directory Id="ProgramFiles64Folder"><Directory Id="INSTALLDIR" Name="own">
      <Component Id="C" Guid="*" Win64="yes">
        <File Id="A" Name="a.txt" Source="a.txt"><Shortcut Id="L" Name="link" Directory="INSTALLDIR" Icon="i.ico" IconIndex="1" Advertise="yes" Arguments="-a" Description="d" WorkingDirectory="INSTALLDIR"/></File>
        <CreateFolder/><RemoveFolder Id="R" On="both"/>
        <ProgId Id="Own.Doc" Description="Doc"><Extension Id="own" ContentType="text/own"><Verb Id="open" TargetFile="A" Argument="%1"/><MIME ContentType="text/own"/></Extension></ProgId>
        <ServiceInstall Id="SI" Name="own" DisplayName="Own" Type="ownProcess" Start="demand" ErrorControl="critical" Account="x" Arguments="-s" Description="d"><ServiceDependency Id="Tcpip"/><ServiceDependency Id="G" Group="yes"/></ServiceInstall>
        <ServiceControl Id="SC" Name="own" Start="install" Stop="both" Remove="uninstall" Wait="no"><ServiceArgument>a</ServiceArgument><ServiceArgument>b</ServiceArgument></ServiceControl>
      </Component>
    </Directory></Directory></Directory>
    <DirectoryRef Id="INSTALLDIR"><Component Id="D" Guid="*" Win64="yes"><RegistryValue Root="HKCU" Key="K" Name="N" Type="string" Value="#1"/>
      <RegistryKey Root="HKLM" Key="K"><RegistryValue Key="Below" Name="I" Type="integer" Value="2"/></RegistryKey></Component></DirectoryRef>
    <Feature Id="F" Title="T" Display="expand"><ComponentRef Id="C"/><Feature Id="G" Level="3"><ComponentRef Id="D"/><ComponentGroupRef Id="Group"/></Feature></Feature>
  </Product>
  <Fragment><ComponentGroup Id="Group" Directory="INSTALLDIR"><Component Id="E" Guid="*" Win64="yes"><File Id="Empty" Source="b.txt"/></Component></ComponentGroup></Fragment>
</Wix>`

/** The two that Lading means: REINSTALLMODE, and an upgrade between equal versions. */
const MEANT = ['ICE40 REINSTALLMODE', 'ICE61 removes the same version']

describeWith(['wixl', 'msiinfo'], 'a source that wixl compiles', () => {
  test('gives the rows that wixl gives, automatic GUIDs among them', () => {
    const project = windowsProject("wixFiles.set(['own.wxs'])", {
      'own.wxs': KNOWN_TO_WIXL,
      'a.txt': 'text',
      'b.txt': '',
    })
    const { stdout, stderr } = project.attempt(['Windows/packageBin'])
    expect(stderr).not.toMatch(/warning/i)
    run('wixl', ['-a', 'x64', '-o', 'wixl.msi', 'own.wxs'], { cwd: project.dir })
    const rowsOf = (msi: string) =>
      (run('msiinfo', ['tables', msi]).match(/^[A-Z]\w+$/gm) ?? [])
        .flatMap((name) => table(msi, name).map((row) => `${name} ${Object.values(row).join('|')}`))
        .map((row) => row.replace(/\|+$/, '').replace(/^Registry reg\w+\|0\|/, 'Registry |0|'))
        .filter((row) => !/^(MsiFileHash Empty|Property SecureCustomProperties)/.test(row))
        .sort()
    expect(rowsOf(stdout.trim())).toEqual(rowsOf(project.path('wixl.msi')))
    expect(iceFindings(project.path('wixl.msi'))).toContain('ICE03 File.FileName is not in _Validation')
  })
})

describeWith(['msiinfo', 'npm', MINGW], "Microsoft's rules", () => {
  const resources = { 'src/windows/icon.ico': ICON, 'src/windows/License.rtf': `{\\rtf1 ${'Terms. '.repeat(30_000)}}` }
  const menu = "wixFeatures.append(windowsFeature({ id: 'Menu', components: [addShortcuts(['bin/orders.bat'])] }))"

  test('hold for a server with dialogs, configuration, programs and many files', () => {
    const many = Array.from({ length: 1700 }, (_, index) => [`src/universal/lib/similar name ${index}.json`, ''])
    const project = windowsProject('', {
      ...resources,
      ...Object.fromEntries(many),
      'build.config.ts': windowsBuild(
        `${menu}, mappings.append(emptyDirectory('a/b'))`,
        'edition: 2, plugins: [WindowsPlugin, ServicePlugin]',
      ),
      'src/universal/conf/.日本+[1]': '',
      'main.c': 'int main() {}',
      'version.rc':
        '1 VERSIONINFO FILEVERSION 1,2,3,65535 { BLOCK "VarFileInfo" { VALUE "Translation", 1031, 1200, 1033, 1200 } }',
    })
    run(MINGW.replace('gcc', 'windres'), ['version.rc', 'version.o'], { cwd: project.dir })
    run(MINGW, ['-o', 'src/universal/bin/tool.exe', 'main.c', 'version.o'], { cwd: project.dir })
    run(MINGW, ['-o', 'src/universal/bin/plain.exe', 'main.c'], { cwd: project.dir })
    const msi = project.lading('Windows/packageBin')
    expect(iceFindings(msi)).toEqual(MEANT)
    expect(table(msi, 'File').filter(({ Version }) => Version)).toMatchObject([
      { FileName: 'tool.exe', Version: '1.2.3.65535', Language: '1031,1033' },
      { FileName: 'nssm.exe', Version: '2.24.101.101' },
    ])
    expect(table(msi, 'Control').find(({ Control }) => Control === 'Terms').Text).toBe(
      resources['src/windows/License.rtf'],
    )
    expect(properties(msi).SecureCustomProperties.split(';')).toContain('INSTALLDIR')
  })

  test("hold for one user on x86, but for those that would have a registry value for each of the profile's files", () => {
    const settings = `${menu}, packageArchitecture.set('i386'), wixPackageInfo.set({ installScope: 'perUser', dialogs: true })`
    const findings = iceFindings(windowsProject(settings).lading('Windows/packageBin'))
    expect(findings.filter((finding) => !/^ICE(38|64) /.test(finding))).toEqual(MEANT)
  })
})

describeWith(['msiinfo', 'msiextract'], "an MSI from Lading's own writer", () => {
  test('is the same in any directory, time zone and locale, and has another package code for other content', () => {
    const build = (env, content = 'one') => {
      const project = windowsProject("name.set('注文')", {
        'src/universal/é.txt': content,
        'src/windows/icon.ico': ICON,
      })
      return project.attempt(['Windows/packageBin'], { env }).stdout.trim()
    }
    const [first, second, other] = [
      build({ TZ: 'Asia/Tokyo', LC_ALL: 'C' }),
      build({ TZ: 'America/Lima', LC_ALL: 'C.UTF-8' }),
      build({}, 'two'),
    ]
    expect(sha256(second)).toBe(sha256(first))
    const [summary, otherSummary] = [first, other].map((msi) => properties(msi, '_SummaryInformation'))
    expect(summary).toMatchObject({ 7: 'x64;1033', 12: '2010/01/01 00:00:00' })
    expect(otherSummary[9]).not.toBe(summary[9])
  })

  test('has the features, scope and architecture asked for, and warns of what it leaves out', () => {
    const project = windowsProject(
      `packageArchitecture.set('arm64'), wixPackageInfo.set({ installScope: 'perUser' }), compression.set('none'), lightOptions.append('-sval'),
      wixProductConfig.append('<UI><Dialog Id="Own"/></UI><WixVariable Id="WixUIBannerBmp" Value="a.bmp"/>'),
      wixFeatures.append(windowsFeature({ id: 'Extra', optional: false, components: [windowsFeature({ id: 'Inner', installedByDefault: false, components: [] })] }))`,
      { 'src/windows/License.rtf': '{\\rtf1 Terms}' },
    )
    const { stdout, stderr } = project.attempt(['Windows/packageBin'])
    const msi = stdout.trim()
    for (const part of ['leaves out <Dialog>', 'Id="WixUIBannerBmp"', 'lightOptions have no effect'])
      expect(stderr).toContain(part)
    expect(
      table(msi, 'Feature')
        .map((row) => [row.Feature, row.Feature_Parent, row.Level, row.Attributes])
        .sort(),
    ).toEqual([
      ['AddBinToPath', 'Main', '1', '8'],
      ['Extra', 'Main', '1', '24'],
      ['Inner', 'Extra', '1000', '8'],
      ['Main', '', '1', '24'],
    ])
    expect(table(msi, 'Environment')).toMatchObject([{ Name: '=-PATH', Value: '[~];[INSTALLDIR]bin' }])
    expect(
      table(msi, 'Component')
        .map((row) => row.Attributes)
        .sort(),
    ).toEqual(['256', '256', '260'])
    expect(table(msi, 'RegLocator')).toMatchObject([
      { Root: '1', Key: 'Software\\orders', Name: 'InstallLocation', Type: '18' },
    ])
    expect(properties(msi)).not.toHaveProperty('ALLUSERS')
    expect(properties(msi, '_SummaryInformation')[7]).toBe('Arm64;1033')
  })

  test('can come from a hand-written source, and follows the files that it names', () => {
    const project = windowsProject("wixFiles.set(['wix/own.wxs']), candleOptions.append('-dRelease=3.2.1')", {
      'wix/own.wxs': Buffer.from(`\uFEFF${HAND_WRITTEN.replaceAll('\n', '\r\n')}`, 'utf16le'),
      'wix/names.wxi': '<Include><?define Title = "Own"?></Include>',
      'wix/ノート.txt': 'first',
    })
    const { stdout, stderr } = project.attempt(['Windows/packageBin'])
    expect(stderr).toContain('Lading ignores the attribute Layout of <Media>')
    const msi = stdout.trim()
    expect(properties(msi)).toMatchObject({ ProductName: 'Own', ProductVersion: '3.2.1', Manufacturer: 'Ж costs $5' })
    expect(table(msi, 'Environment')).toMatchObject([{ Name: '+OWN_HOME', Value: 'Own', Component_: 'C' }])

    project.write({ 'wix/ノート.txt': 'second' })
    const unpacked = tempDirectory()
    run('msiextract', ['-C', unpacked, project.lading('Windows/packageBin')], { env: { LC_ALL: 'C.UTF-8' } })
    expect(readText(unpacked, 'own/ノート.txt')).toBe('second')
    project.write({ 'wix/names.wxi': '<Include><?define Title = "Renamed"?></Include>' })
    expect(properties(project.lading('Windows/packageBin')).ProductName).toBe('Renamed')
  })

  test('reads a source in the code page that it declares', () => {
    const fragment = `<?xml version='1.0' encoding='windows-1252'?><Wix><Fragment><DirectoryRef Id="INSTALLDIR"><Directory Id="D" Name="Caf\xe9 \x80"/></DirectoryRef></Fragment></Wix>`
    const project = windowsProject("wixFiles.append('old.wxs')", { 'old.wxs': Buffer.from(fragment, 'latin1') })
    expect(table(project.lading('Windows/packageBin'), 'Directory').map((row) => row.DefaultDir)).toContainEqual(
      expect.stringMatching(/\|Café €$/),
    )
  })

  test('runs custom actions where and as whom WiX would', () => {
    const action = (id: string) => `<CustomAction Id="${id}" Property="${id}" Value="1"/>`
    const steps =
      '<Custom Action="B" After="A"/><Custom Action="A" After="FileCost"/><Custom Action="C" Before="InstallFiles"/>'
    const xml = `${['A', 'B', 'C'].map(action).join('')}<InstallExecuteSequence>${steps}</InstallExecuteSequence>`
    const msi = windowsProject(`wixProductConfig.append('${xml}')`).lading('Windows/packageBin')
    const sequence = (name: string) => Object.fromEntries(table(msi, name).map((row) => [row.Action, row.Sequence]))
    expect(sequence('InstallExecuteSequence')).toMatchObject({
      A: '901',
      B: '902',
      C: '3999',
      UsePreviousLocation: '51',
    })
    expect(sequence('InstallUISequence')).toMatchObject({ AppSearch: '50', UsePreviousLocation: '51' })
    expect(table(msi, 'CustomAction').map((row) => row.Type)).toEqual(Array(5).fill('51'))
  })

  test.each([
    ['<SFPCatalog Name="a"/>', "does not know <SFPCatalog> inside <Product>[^]*msiWriter.set.'wix'"],
    ['<Feature Id="F"><ComponentRef Id="None"/></Feature>', '<ComponentRef Id="None"> refers to nothing'],
    ['<Property Id="ProductName" Value="b"/>', 'The Property ProductName is defined twice'],
    ['<DirectoryRef Id="NONE"><Directory Id="D" Name="d"/></DirectoryRef>', 'is NONE, and there is no such Directory'],
    ['<Feature Id="F" Level="high"/>', 'Level is high, which is not a number'],
    ['<InstallUISequence><Custom Action="X" After="FileCost"/></InstallUISequence>', 'runs X, which is not defined'],
    ['<Binary Id="B" SourceFile="none.dll"/>', 'names the file none.dll, which does not exist'],
  ])('refuses %s', (xml, message) => {
    const project = windowsProject(`wixProductConfig.append('${xml}')`)
    const { status, stderr } = project.attempt(['Windows/packageBin'])
    expect([status, stderr]).toEqual([1, expect.stringMatching(message)])
    expect(existsSync(project.path('target/windows/orders.msi'))).toBe(false)
  })

  test.each([
    ['932', '注文'],
    ['windows-1251', 'Заказы'],
  ])('keeps its text in the code page %s, if that holds it', (codepage, title) => {
    const product = `(product) => ({ ...product, attributes: { ...product.attributes, Codepage: '${codepage}' } })`
    const project = windowsProject(`wixConfig.update((root) => ({ ...root, children: root.children.map(${product}) }))`)
    expect(properties(project.lading('--set', `name=${title}`, 'Windows/packageBin')).ProductName).toBe(title)
    expect(project.attempt(['--set', 'name=한글', 'Windows/packageBin']).stderr).toContain('does not fit its Codepage')
  })

  test('holds what a build does to the stage', () => {
    const project = windowsProject(`stage.in(Windows).update((folder) => {
      process.getBuiltinModule('node:fs').writeFileSync(folder + '/bin/orders.bat', 'signed')
      return folder
    })`)
    const unpacked = tempDirectory()
    run('msiextract', ['-C', unpacked, project.lading('Windows/packageBin')])
    expect(readText(unpacked, 'orders/bin/orders.bat')).toBe('signed')
  })
})
