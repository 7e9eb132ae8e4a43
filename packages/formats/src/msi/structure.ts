import { BuildError } from '@lading/common'
import type { FileEntry } from '../entry.ts'
import { childElements, type WixElement } from '../wix/element.ts'
import { sha1 } from '../wix/guid.ts'
import { MOST_COMPONENTS } from '../wix/limits.ts'
import { addComponent, type ComponentTarget, fileIdOf, type Placed } from './component.ts'
import type { Database } from './database.ts'
import { choice, required, sourceFault } from './vocabulary.ts'

// Directories, features, and which components they hold.

/** ICE47 allows a feature fewer than 1,600. */
const COMPONENTS_PER_FEATURE = 1599
const DEEPEST_FEATURE = 16
const FEATURE_BITS = { followParent: 2, disallowAdvertise: 8, disallowAbsent: 16 }
const ROOT = 'TARGETDIR'

/** An element of a Product or a Fragment, and how its source finds files. */
export interface Item {
  readonly element: WixElement
  locate(path: string): FileEntry
}

export function addStructure(items: readonly Item[], target: ComponentTarget, warn: (message: string) => void): void {
  const { components, groups } = gather(items, target)
  const featureOf = addFeatures(items, components, groups, target.database)
  if (featureOf.size > MOST_COMPONENTS) {
    throw new BuildError(`The MSI would have ${featureOf.size} components, and can have ${MOST_COMPONENTS}.`, {
      remedy: 'Leave some directories out, or ship a zip.',
    })
  }
  for (const placed of components.values()) {
    const feature = featureOf.get(placed.id)
    if (feature !== undefined) addComponent(placed, feature, target)
    else warn(`No feature holds the component ${placed.id}, so it is left out. Add a <ComponentRef> to one.`)
  }
  addStandardFolders(target.database)
}

function gather(
  items: readonly Item[],
  { database, names }: ComponentTarget,
): { components: Map<string, Placed>; groups: Map<string, WixElement> } {
  const components = new Map<string, Placed>()
  const groups = new Map<string, WixElement>()
  const directories = new Map<string, { readonly parent: string | undefined; readonly name: string }>()
  const trailOf = (id: string | undefined, depth = 0): string[] => {
    const known = depth < directories.size ? directories.get(id ?? '') : undefined
    return known ? [...trailOf(known.parent, depth + 1), known.name] : []
  }

  const visit = (element: WixElement, inside: string | undefined, item: Item): void => {
    const { name, attributes } = element
    if (name === 'Component') {
      const id = componentIdOf(element)
      if (components.has(id)) throw sourceFault(element, 'is defined twice')
      const directory =
        attributes.Directory ?? inside ?? item.element.attributes.Directory ?? required(element, 'Directory')
      components.set(id, { element, id, directory, trail: () => trailOf(inside), locate: item.locate })
    } else if (name === 'ComponentGroup') {
      groups.set(required(element, 'Id'), element)
      for (const child of childElements(element, 'Component')) visit(child, undefined, item)
    } else if (name === 'Directory' || name === 'DirectoryRef') {
      const id = required(element, 'Id')
      if (name === 'Directory') {
        if (inside === undefined && id !== ROOT) throw sourceFault(element, `is outside ${ROOT} and any <DirectoryRef>`)
        const { Name = inside === undefined ? 'SourceDir' : '.' } = attributes
        directories.set(id, { parent: inside, name: attributes.Name ?? id })
        const DefaultDir = inside === undefined ? Name : names.for(inside, Name)
        database.add('Directory', { Directory: id, Directory_Parent: inside, DefaultDir })
      }
      for (const child of childElements(element)) visit(child, id, item)
    }
  }
  for (const item of items) visit(item.element, undefined, item)
  return { components, groups }
}

function componentIdOf(component: WixElement): string {
  const [file] = component.attributes.Id === undefined ? childElements(component, 'File') : []
  return file ? fileIdOf(file) : required(component, 'Id')
}

/** Gives the first feature of each component that has one. */
function addFeatures(
  items: readonly Item[],
  components: ReadonlyMap<string, Placed>,
  groups: ReadonlyMap<string, WixElement>,
  database: Database,
): Map<string, string> {
  const membersOf = (holder: WixElement, seen: Set<WixElement>): string[] =>
    childElements(holder).flatMap((child) => {
      if (child.name === 'Feature') return []
      if (child.name === 'Component') return componentIdOf(child)
      const id = required(child, 'Id')
      if (child.name === 'ComponentRef' && components.has(id)) return id
      const group = child.name === 'ComponentGroupRef' ? groups.get(id) : undefined
      if (!group) throw sourceFault(child, 'refers to nothing')
      return seen.has(group) ? [] : membersOf(group, seen.add(group))
    })

  const featureOf = new Map<string, string>()
  let position = 0
  const add = (element: WixElement, above: readonly string[]): void => {
    const { Title, Description, ConfigurableDirectory, Level = 1, Display = '' } = element.attributes
    const Feature = required(element, 'Id')
    if (above.length === DEEPEST_FEATURE)
      throw sourceFault(element, `is below ${DEEPEST_FEATURE} others, which is too deep`)
    // An odd number shows it expanded.
    const numbers = { hidden: 0, expand: (position + 1) | 1, collapse: (position | 1) + 1 }
    const shown = /^\d+$/.test(Display) ? Number(Display) : choice(element, 'Display', numbers, numbers.collapse)
    position = shown || position
    const { followParent, disallowAbsent, disallowAdvertise } = FEATURE_BITS
    const Attributes =
      choice(element, 'Absent', { allow: 0, disallow: disallowAbsent }, 0) |
      choice(element, 'AllowAdvertise', { yes: 0, system: 0, no: disallowAdvertise }, 0)
    const row = { Feature, Feature_Parent: above.at(-1), Title, Description, Level, Attributes }
    database.add('Feature', { ...row, Display: shown, Directory_: ConfigurableDirectory })

    let holder = Feature
    for (const [index, id] of [...new Set(membersOf(element, new Set()))].entries()) {
      // The rest go in hidden features, which these two bits tie to the one that the user sees.
      if (index > 0 && index % COMPONENTS_PER_FEATURE === 0) {
        holder = `${Feature.slice(0, 24)}.${sha1(Feature).slice(0, 8)}.${index / COMPONENTS_PER_FEATURE}`
        const tied = Attributes | followParent | disallowAbsent
        database.add('Feature', { Feature: holder, Feature_Parent: Feature, Display: 0, Level, Attributes: tied })
      }
      database.add('FeatureComponents', { Feature_: holder, Component_: id })
      if (!featureOf.has(id)) featureOf.set(id, holder)
    }
    for (const child of childElements(element, 'Feature')) add(child, [...above, Feature])
  }
  for (const { element } of items) if (element.name === 'Feature') add(element, [])
  return featureOf
}

/** Windows knows where `DesktopFolder` and its like are, but wants a row for each that is used. */
function addStandardFolders(database: Database): void {
  const known = new Set(database.rows('Directory').map(({ Directory }) => Directory))
  for (const { Directory_: id } of database.tables.get('Shortcut') ?? []) {
    if (known.has(id) || !/^(Desktop|Favorites|Personal|ProgramMenu|SendTo|StartMenu|Startup)Folder$/.test(`${id}`))
      continue
    known.add(id)
    database.add('Directory', { Directory: id, Directory_Parent: ROOT, DefaultDir: '.' })
  }
}
