import { lstatSync } from 'node:fs'
import { join } from 'node:path'
import { listFiles, readText } from '#support/files.ts'
import { run } from '#support/tools.ts'
import { readArchive } from '../docker/support.ts'
import { debControl, debListing, rpmQuery } from '../linux/support.ts'
import { table } from '../windows/support.ts'

/** For `describeWith`. */
export const READERS = ['zipinfo', 'tar', 'dpkg-deb', 'rpm', 'msiinfo']

/** What its own tools say of a package: paths, modes, owners and metadata, one to a line. Sizes and digests are left out. */
export async function factsOf(artifact: string): Promise<string[]> {
  if (lstatSync(artifact).isDirectory()) return directoryFacts(artifact)
  if (/\.(zip|jar)$/.test(artifact)) return zipFacts(artifact)
  if (artifact.endsWith('.tgz')) return tarFacts(artifact)
  if (artifact.endsWith('.deb')) return debFacts(artifact)
  if (artifact.endsWith('.rpm')) return rpmFacts(artifact)
  if (artifact.endsWith('.msi')) return msiFacts(artifact)
  if (artifact.endsWith('.tar')) return imageFacts(artifact)
  if (/\.sha\d+$/.test(artifact)) return [readText(artifact).trim().replace(/^\w+/, '<digest>')]
  throw new Error(`Nothing here reads ${artifact}.`)
}

const linesOf = (text: string): string[] => text.split('\n').filter((line) => line.trim() !== '')
const labelled = (label: string, text: string): string[] => linesOf(text).map((line) => `${label} ${line.trim()}`)

function directoryFacts(directory: string): string[] {
  return listFiles(directory).map((path) => `${lstatSync(join(directory, path)).mode.toString(8)} ${path}`)
}

function zipFacts(zip: string): string[] {
  return [...run('zipinfo', ['-T', zip]).matchAll(/^([-dl]\S+) .* \d{8}\.\d{6} (.*)$/gm)].map(
    ([, mode, path]) => `${mode} ${path}`,
  )
}

function tarFacts(tar: string): string[] {
  return linesOf(run('tar', ['-tvf', tar])).map((line) => line.replace(/ +\d+ \S+ \S+ /, ' '))
}

function debFacts(deb: string): string[] {
  const members = linesOf(run('sh', ['-c', 'dpkg-deb --ctrl-tarfile "$0" | tar -t', deb]))
  return [
    ...debListing(deb),
    ...linesOf(debControl(deb, 'control')).filter((line) => !line.startsWith('Installed-Size:')),
    ...members.map((member) => `control file ${member}`),
    ...(members.includes('./conffiles') ? labelled('conffile', debControl(deb, 'conffiles')) : []),
  ]
}

const RPM_TAGS = `Name Epoch Version Release Arch Os Summary Description License Group Url Vendor Packager Prefixes
  PayloadCompressor PreinProg PostinProg PreunProg PostunProg PretransProg PosttransProg`.split(/\s+/)

function rpmFacts(rpm: string): string[] {
  const format = [
    ...RPM_TAGS.map((tag) => `${tag}: %{${tag}}\n`),
    '[%{FileModes:perms} %{FileUsername}/%{FileGroupname} %{Filenames} flags=%{FileFlags:fflags} link=%{FileLinktos}\n]',
    '[Requires(%{RequireFlags:deptype}): %{RequireNevrs}\n]',
    ...['Provide', 'Conflict', 'Obsolete', 'Recommend'].map((kind) => `[${kind}s: %{${kind}Nevrs}\n]`),
  ]
  return linesOf(rpmQuery(rpm, '--qf', format.join('')))
}

const MSI_CONTENT = /^(MsiFileHash|Binary|Icon|_.*)$/

const withoutShortName = (cell: string): string => cell.replace(/^\w{0,3}~\w{1,4}(\.\w{1,3})?\|/, '')

function msiFacts(msi: string): string[] {
  const names = linesOf(run('msiinfo', ['tables', msi])).filter((name) => !MSI_CONTENT.test(name))
  return names.flatMap((name) =>
    table(msi, name).map(({ FileSize, ...row }) =>
      `${name} ${Object.values(row).map(withoutShortName).join('|')}`.replace(/\|+$/, ''),
    ),
  )
}

async function imageFacts(archive: string): Promise<string[]> {
  const { image, config, tags, layers } = await readArchive(archive)
  return [
    `platform ${image.os}/${image.architecture}`,
    ...tags.map((tag: string) => `tag ${tag}`),
    ...Object.entries(config).map(([field, value]) => `${field} ${JSON.stringify(value)}`),
    ...layers.flatMap((layer, index) =>
      Object.entries(layer).map(([path, owner]) => `layer ${index} ${owner} ${path}`),
    ),
  ]
}
