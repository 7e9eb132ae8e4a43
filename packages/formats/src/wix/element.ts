/**
 * An element of WiX source. Lading escapes its text for XML, but not for WiX: `$(var.X)` and `[PROPERTY]` keep their
 * meaning. A name such as `?define` is a processing instruction, whose one child is its text.
 */
export interface WixElement {
  readonly name: string
  readonly attributes: Readonly<Record<string, string>>
  readonly children: readonly (WixElement | string)[]
}

/** Makes an element. Attributes that are `null` or `undefined` are left out. */
export function wixElement(
  name: string,
  attributes: Readonly<Record<string, string | number | null | undefined>> = {},
  children: readonly (WixElement | string)[] = [],
): WixElement {
  const present = Object.entries(attributes).filter(([, value]) => value !== null && value !== undefined)
  return { name, attributes: Object.fromEntries(present.map(([key, value]) => [key, String(value)])), children }
}

/** An action in a sequence, or an event. WiX 3 has its condition as text, and later versions as an attribute. */
export function scheduled(
  name: string,
  attributes: Readonly<Record<string, string | number | undefined>>,
  Condition: string,
  schema: 3 | 4,
): WixElement {
  return schema === 3 ? wixElement(name, attributes, [Condition]) : wixElement(name, { ...attributes, Condition })
}

/** All of them, or those of one name. */
export function childElements({ children }: WixElement, name?: string): WixElement[] {
  return children.filter(
    (child): child is WixElement => typeof child !== 'string' && child.name === (name ?? child.name),
  )
}

/** The element and all below it, in document order. */
export function descendants(element: WixElement): WixElement[] {
  return [element, ...childElements(element).flatMap(descendants)]
}

/** All the attribute values and text at or below the element. */
export function textOf(element: WixElement): string {
  const children = element.children.map((child) => (typeof child === 'string' ? child : textOf(child)))
  return [...Object.values(element.attributes), ...children].join(' ')
}
