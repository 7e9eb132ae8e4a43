import { posix } from 'node:path'
import { escapeMarkup as escaped } from '@lading/formats/repository'
import { aptCommands, type Clients, type Commands, dnfCommands } from './clients.ts'
import style from './page.css?raw'
import { byVersion } from './releases.ts'
import { KEY_FILE, type StoredFile, type StoredRelease } from './state.ts'

/** The buttons are added only where they can work. */
const COPY_BUTTONS = `for (const pre of navigator.clipboard ? document.querySelectorAll('pre') : []) {
  const button = pre.parentNode.appendChild(document.createElement('button'))
  button.textContent = 'Copy'
  button.onclick = () => navigator.clipboard.writeText(pre.textContent).then(() => { button.textContent = 'Copied' })
}`

const MANAGERS = [
  { format: 'deb', tool: 'apt', systems: 'Debian and Ubuntu', commands: aptCommands },
  { format: 'rpm', tool: 'dnf', systems: 'Fedora, RHEL and their kin', commands: dnfCommands },
]

/** One file that needs nothing else, with relative links. Every text from a build goes through `escaped`. */
export function downloadPage(releases: readonly StoredRelease[], clients: Clients, fingerprint: string): string {
  const listed = releases.filter(({ files }) => files.length > 0)
  const products = [...new Set(listed.map(({ name }) => name))]
    .sort()
    .map((name) => listed.filter((each) => each.name === name).sort(byVersion))
  const title = products.map(([newest]) => newest?.title).join(', ')
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${escaped(title)}: downloads</title>
<style>
${style.replace(/\n\s*/g, ' ')}
</style>
</head>
<body>
${products.map((versions) => productSection(versions, clients)).join('\n')}
<h2>Signing key</h2>
<p>The packages and the repositories are signed with <a href="${KEY_FILE}">${KEY_FILE}</a>. Its fingerprint is</p>
<p><code>${fingerprint.replace(/(.{4})(?=.)/g, '$1 ')}</code></p>
<script>
${COPY_BUTTONS}
</script>
</body>
</html>
`
}

function productSection(versions: readonly StoredRelease[], clients: Clients): string {
  const { title, version, summary, description, homepage } = versions[0] as StoredRelease
  const texts = [...new Set([title, summary, description])].slice(1)
  const installs = MANAGERS.flatMap(({ format, tool, systems, commands }) => {
    const names = versions
      .map(({ files }) => files.flatMap((file) => (file.format === format && file.name) || []))
      .find(({ length }) => length > 0)
    return names ? [`<h3>${systems}</h3>`, commandBlocks(tool, commands(clients, [...new Set(names)]))] : []
  })
  const address =
    homepage &&
    (/^https?:\/\//i.test(homepage) ? `<a href="${escaped(homepage)}">${escaped(homepage)}</a>` : escaped(homepage))
  return [
    `<h1>${escaped(title)} <small>${escaped(version)}</small></h1>`,
    ...texts.map((text) => `<p class="text">${escaped(text)}</p>`),
    ...(address ? [`<p>${address}</p>`] : []),
    ...(installs.length > 0 ? ['<h2>Install</h2>', ...installs] : []),
    '<h2>Downloads</h2>',
    ...versions.map(versionSection),
  ].join('\n')
}

function commandBlocks(tool: string, { install, upgrade }: Commands): string {
  const block = (step: string, lines: readonly string[]): string =>
    `<div class="commands"><pre class="${tool}-${step}"><code>${escaped(lines.join('\n'))}</code></pre></div>`
  return [block('install', install), '<p class="note">To upgrade later:</p>', block('upgrade', upgrade)].join('\n')
}

function versionSection({ version, added, files }: StoredRelease, index: number): string {
  const link = (path: string, text: string): string =>
    `<a href="${escaped(path.split('/').map(encodeURIComponent).join('/'))}">${escaped(text)}</a>`
  const row = ({ path, role, platform, size, sha256 }: StoredFile): string => {
    const signature = files.find((file) => file.role === 'signature' && file.path.replace(/\.\w+$/, '') === path)
    const facts = [
      escaped(role === 'sbom' ? 'SBOM' : platform),
      sizeInWords(size),
      signature && link(signature.path, 'signature'),
    ]
    return `<li>${link(path, posix.basename(path))} <span class="note">${facts.filter(Boolean).join(' · ')}</span> <code>SHA-256 ${sha256}</code></li>`
  }
  const day = new Date(added * 1000).toISOString().slice(0, 10)
  return [
    `<details${index === 0 ? ' open' : ''}><summary>${escaped(version)} <span class="note">${day}</span></summary><ul>`,
    ...files.filter(({ role }) => role !== 'signature').map(row),
    '</ul></details>',
  ].join('\n')
}

function sizeInWords(bytes: number): string {
  return bytes < 1e6 ? `${Math.ceil(bytes / 1000)} kB` : `${(bytes / 1e6).toFixed(1)} MB`
}
