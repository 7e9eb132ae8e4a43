import { inspect, isDeepStrictEqual } from 'node:util'
import { BuildError } from '@lading/common'
import { recipeOf } from '../declare/computation.ts'
import type { KeyInfo, SchemaResult } from '../declare/key.ts'
import type { Assignment } from '../declare/setting.ts'
import type { Context } from './context.ts'

/** Turns what a definition computed into the key's value. For `append` and `remove`, `computed` is the items. */
export async function valueOfDefinition(
  { key, operation }: Assignment,
  computed: unknown,
  previous: unknown,
  ctx: Context,
): Promise<unknown> {
  if (recipeOf(computed)) {
    throw new BuildError('The function returned a key or a computation, which does not run it.', {
      remedy: 'List it among the dependencies, or use dynamic() in place of from().',
    })
  }
  if (operation === 'set' || operation === 'update') return accept(key, computed, ctx, previous)
  if (!Array.isArray(previous)) {
    throw new BuildError(`${operation}() needs a list, but ${key.name} is ${preview(previous)}.`, {
      remedy: 'Use set() or update() for a key that is not a list.',
    })
  }
  const { normalize, identify = (item: unknown): unknown => item } = key.options
  // Normalizing can read the disk, so it is not repeated for the items already in the list.
  const items = (normalize ? await accept(key, computed, ctx) : computed) as unknown[]
  if (operation === 'append') return normalize ? previous.concat(items) : accept(key, previous.concat(items), ctx)
  const removed = items.map(identify)
  return previous.filter((item) => !removed.some((other) => isDeepStrictEqual(identify(item), other)))
}

async function accept(key: KeyInfo, given: unknown, ctx: Context, previous?: unknown): Promise<unknown> {
  const result = (await key.schema?.['~standard'].validate(given)) ?? { value: given }
  if (result.issues) {
    throw new BuildError(`${key.name} cannot be ${preview(given)}: ${describeIssues(result.issues)}`, {
      remedy:
        typeof given === 'function'
          ? `A function is not called. To compute the value, write ${key.name}.set(from({}, () => ...)).`
          : `Give it a value that fits. ${key.name}: ${key.description}`,
    })
  }
  return key.options.normalize
    ? key.options.normalize(result.value, ctx, previous as unknown[] | undefined)
    : result.value
}

export function describeIssues(issues: NonNullable<SchemaResult<unknown>['issues']>): string {
  const described = issues.slice(0, 5).map(({ message, path = [] }) => {
    const steps = path.map((step) => (typeof step === 'object' && step !== null && 'key' in step ? step.key : step))
    const where = steps.map((step) => (typeof step === 'number' ? `item ${step + 1}` : String(step))).join(', ')
    const what = message.replace(/^Invalid (input|option): /, '').replace(/^Invalid input$/, 'it is of the wrong type')
    return where ? `${where}: ${what}` : what
  })
  return described.join('; ')
}

function preview(value: unknown): string {
  const text = inspect(value, { depth: 1, breakLength: Number.POSITIVE_INFINITY, maxArrayLength: 5 })
  return text.length > 120 ? `${text.slice(0, 117)}...` : text
}
