import { Build, defineBuild, Invocation } from '@lading/engine'

/** Loads a build in this process. Each `run` is an invocation of its own, and takes key paths in order. */
export async function load(definition, options = {}) {
  const build = await Build.load(defineBuild(definition), { root: process.cwd(), version: 'test', ...options })
  const events = []
  const reporter = {
    log: (level, message) => events.push(`${level}: ${message}`),
    started: ({ label }, reason) => events.push(`${label} runs: ${reason}`),
    progressed() {},
    finished: ({ label }, { status }) => events.push(`${label} ${status}`),
  }
  async function runAll(...paths) {
    const invocation = new Invocation(build, { reporter, signal: options.signal })
    try {
      const steps = paths
        .map((path) => path.split(' '))
        .map(([key, ...args]) => build.select(key).map((request) => build.resolver.resolve(request, args)))
      invocation.expect(steps)
      const values = []
      for (const step of steps) values.push(...(await invocation.run(step)))
      return values
    } finally {
      invocation.close()
    }
  }
  return { build, events, runAll, run: async (path) => (await runAll(path))[0] }
}

/** The problems of a rejection, however it was raised. */
export async function problems(promise) {
  const error = await promise.then(
    (value) => Promise.reject(new Error(`Expected a failure, but got ${value}`)),
    (rejection) => rejection,
  )
  return error.failures ?? error.problems
}

export function gate() {
  let open: () => void
  const opened = new Promise<void>((resolve) => {
    open = resolve
  })
  return { open, opened }
}

/** The lines as if Lading's own code had written them: with no place in a user's file. */
export function asBuiltIn(...settings) {
  return settings.map((setting) => ({ '~setting': { ...setting['~setting'], position: {} } }))
}
