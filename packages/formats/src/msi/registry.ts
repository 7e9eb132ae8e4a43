import { childElements, type WixElement } from '../wix/element.ts'
import { sha1 } from '../wix/guid.ts'
import type { Row } from './database.ts'
import { choice, innerText, isYes, required, sourceFault, USE_WIX } from './vocabulary.ts'

export const ROOTS = { HKCR: 0, HKCU: 1, HKLM: 2, HKU: 3 }
const PREFIXES = { string: '', integer: '#', binary: '#x', expandable: '#%', multiString: '' }

/** The values at or below a RegistryKey or a RegistryValue, each with its element. */
export function registryRows(
  element: WixElement,
  component: string,
  above: WixElement['attributes'] = {},
): [WixElement, Row<'Registry'>][] {
  const { Root = above.Root ?? required(element, 'Root'), Key: own, Name, Id } = element.attributes
  const Key = [above.Key, own].filter(Boolean).join('\\')
  if (element.name === 'RegistryKey') {
    return childElements(element).flatMap((child) => registryRows(child, component, { Root, Key }))
  }
  const row = {
    Registry: Id ?? derivedId(component, Root, Key, Name?.toLowerCase()),
    Root: choice({ ...element, attributes: { Root } }, 'Root', { ...ROOTS, HKMU: -1 }),
    Key,
    Name,
    Value: storedValue(element),
    Component_: component,
  }
  return [[element, row]]
}

/** The table tells a value's type by how it starts. */
function storedValue(element: WixElement): string {
  const { Value = '', Type = '' } = element.attributes
  const prefix = choice(element, 'Type', PREFIXES)
  if (prefix !== '') return Value.startsWith(prefix) ? Value : prefix + Value
  if (Type.toLowerCase() === 'string') return Value.replace(/^#/, '##')
  const items = [Value, ...childElements(element).map(innerText)].filter(Boolean).join('[~]')
  return items.includes('[~]') ? items : `[~]${items}[~]`
}

/** A kind of document, the extensions that mean it, and what opens it. */
export function associationRows(progId: WixElement, component: string): Row<'Registry'>[] {
  if (isYes(progId, 'Advertise')) throw sourceFault(progId, `is advertised. For that, ${USE_WIX}`)
  const kind = required(progId, 'Id')
  const value = (Key: string, Name: string | undefined, Value: string | undefined): Row<'Registry'> => {
    const Registry = derivedId(component, Key, Name)
    return { Registry, Root: ROOTS.HKCR, Key, Name, Value, Component_: component }
  }
  const rows = childElements(progId).flatMap((extension) => {
    const suffix = `.${required(extension, 'Id')}`
    const { ContentType } = extension.attributes
    const details = childElements(extension).flatMap((child) => {
      if (child.name === 'MIME') {
        return value(`MIME\\Database\\Content Type\\${required(child, 'ContentType')}`, 'Extension', suffix)
      }
      const { Command = 'Open', Argument = '' } = child.attributes
      const verb = `${kind}\\shell\\${required(child, 'Id')}`
      const command = `"[#${required(child, 'TargetFile')}]" ${Argument}`.trim()
      return [value(verb, undefined, Command), value(`${verb}\\command`, undefined, command)]
    })
    return [
      value(suffix, undefined, kind),
      ...(ContentType ? [value(suffix, 'Content Type', ContentType)] : []),
      ...details,
    ]
  })
  const all = [value(kind, undefined, progId.attributes.Description), ...rows]
  // Extensions of one kind may each name the same verb.
  return [...new Map(all.map((row) => [row.Registry, row])).values()]
}

function derivedId(...parts: (string | undefined)[]): string {
  const digest = sha1(parts.filter((part) => part !== undefined).join('|'))
  return `reg${digest.slice(0, 32).toUpperCase()}`
}
