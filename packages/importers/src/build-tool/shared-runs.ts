import { setTimeout as delay } from 'node:timers/promises'

/** Long enough for projects that were started together to finish checking their inputs. */
const GATHERING_MS = 100

interface Batch {
  readonly wishes: unknown[]
  readonly results: Promise<readonly unknown[]>
}

const gathering = new Map<string, Batch>()
const lastInRoot = new Map<string, Promise<unknown>>()

/**
 * Several Lading projects can be modules of one build, whose tool must not run twice at once.
 * Runs in one `root` take turns, and callers that wait with the same `job` are served by one run, the first caller's.
 * `run` gives one result for each wish. A caller that `isAlone` expects no others, and so does not wait for them.
 */
export async function shareRun<Wish, Result>(
  {
    root,
    job,
    wish,
    isAlone,
  }: { readonly root: string; readonly job: unknown; readonly wish: Wish; readonly isAlone?: boolean },
  run: (wishes: readonly Wish[]) => Promise<readonly Result[]>,
): Promise<Result> {
  const id = JSON.stringify([root, job])
  let batch = gathering.get(id)
  if (!batch) {
    const wishes: Wish[] = []
    const results = Promise.allSettled([lastInRoot.get(root), delay(isAlone ? 0 : GATHERING_MS)]).then(() => {
      gathering.delete(id)
      return run(wishes)
    })
    batch = { wishes, results }
    gathering.set(id, batch)
    lastInRoot.set(root, results)
  }
  const index = batch.wishes.push(wish) - 1
  return (await batch.results)[index] as Result
}

const asking = new Map<string, Promise<unknown>>()

/** For a question with one answer for all. It starts at once, and callers join it while the tool is still starting. */
export function shareAnswer<Answer>(root: string, question: unknown, ask: () => Promise<Answer>): Promise<Answer> {
  const id = JSON.stringify([root, question])
  const known = asking.get(id)
  if (known) return known as Promise<Answer>
  const answer = Promise.allSettled([lastInRoot.get(root)]).then(() => {
    const asked = ask()
    void Promise.race([Promise.allSettled([asked]), delay(GATHERING_MS)]).then(() => asking.delete(id))
    return asked
  })
  asking.set(id, answer)
  lastInRoot.set(root, answer)
  return answer
}
