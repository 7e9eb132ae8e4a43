import { createHash } from 'node:crypto'
import { comparePaths } from '../entry.ts'
import { licenceChoice, webAddress } from './licences.ts'
import { type Component, completes, type Inventory, type StatedComponent, type Subject } from './types.ts'

const SUBJECT = 'application'

export function cycloneDx(subject: Subject, found: Inventory, stated: readonly StatedComponent[]): string {
  const components = withStated(found.components, stated)
  const copies = new Map<string, [Component, ...Component[]]>()
  for (const each of components) copies.get(refOf(each))?.push(each) ?? copies.set(refOf(each), [each])
  const refs = [...copies.keys()].sort(comparePaths)

  const refAt = new Map(components.map((each) => [each.location, refOf(each)]))
  const refsAt = (locations: readonly string[]): string[] => locations.flatMap((location) => refAt.get(location) ?? [])
  const dependencies = refs.map((ref) => {
    const used = new Set(refsAt(copies.get(ref)?.flatMap(({ uses }) => uses) ?? []))
    return { ref, dependsOn: [...used].filter((other) => other !== ref).sort(comparePaths) }
  })
  const reached = new Set(dependencies.flatMap(({ dependsOn }) => dependsOn))
  const direct = new Set(refsAt(found.direct))

  const website = webAddress(subject.homepage)
  const body = {
    version: 1,
    metadata: {
      timestamp: new Date(subject.time * 1000).toISOString().replace('.000', ''),
      lifecycles: [{ phase: 'build' }],
      tools: { components: [{ type: 'application', name: 'lading' }] },
      supplier: subject.maintainer
        ? { name: subject.maintainer.replace(/<.*/, '').trim() || subject.maintainer }
        : undefined,
      component: {
        'bom-ref': SUBJECT,
        type: 'application',
        name: subject.name,
        version: subject.version,
        description: subject.description,
        licenses: licenceChoice(subject.license ? [{ name: subject.license }] : []),
        externalReferences: website && [{ type: 'website', url: website }],
      },
    },
    components: [...copies].sort(([a], [b]) => comparePaths(a, b)).map(([ref, all]) => componentJson(ref, all)),
    dependencies: [
      { ref: SUBJECT, dependsOn: refs.filter((ref) => direct.has(ref) || !reached.has(ref)) },
      ...dependencies,
    ],
  }
  const head = {
    $schema: 'http://cyclonedx.org/schema/bom-1.6.schema.json',
    bomFormat: 'CycloneDX',
    specVersion: '1.6',
  }
  return `${JSON.stringify({ ...head, serialNumber: serialOf(JSON.stringify(body)), ...body }, null, 2)}\n`
}

function refOf({ purl, name, version, hashes }: Component): string {
  return purl ?? [name, version, hashes['SHA-256']?.slice(0, 12)].filter(Boolean).join('@')
}

function withStated(found: readonly Component[], stated: readonly StatedComponent[]): Component[] {
  const all = [...found]
  for (const given of stated) {
    const { name, version, purl, license } = given
    const index = all.findIndex((each) => completes(given, each))
    const base: Component = all[index] ?? { type: 'library', name, licences: [], hashes: {}, location: '', uses: [] }
    all[index < 0 ? all.length : index] = {
      ...base,
      version,
      purl,
      licences: license ? [{ name: license }] : base.licences,
    }
  }
  return all
}

function componentJson(ref: string, copies: readonly [Component, ...Component[]]): object {
  const isWhole = ({ hashes }: Component): boolean => Object.keys(hashes).length > 0
  const { type, group, name, version, purl, cpe, hashes, filesDigest } = copies.find(isWhole) ?? copies[0]
  const locations = copies.map(({ location }) => location).filter(Boolean)
  return {
    'bom-ref': ref,
    ...{ type, group, name, version, purl, cpe },
    hashes: copies.some(isWhole) ? Object.entries(hashes).map(([alg, content]) => ({ alg, content })) : undefined,
    licenses: licenceChoice(copies.find(({ licences }) => licences.length > 0)?.licences ?? []),
    properties: filesDigest && [{ name: 'lading:files:sha256', value: filesDigest }],
    evidence: locations.length > 0 ? { occurrences: locations.map((location) => ({ location })) } : undefined,
  }
}

/** From the content, so that it is reproducible and still differs whenever the document does. */
function serialOf(content: string): string {
  const hex = createHash('sha1').update(content).digest('hex')
  return `urn:uuid:${hex.slice(0, 8)}-${hex.slice(8, 12)}-5${hex.slice(13, 16)}-8${hex.slice(17, 20)}-${hex.slice(20, 32)}`
}
