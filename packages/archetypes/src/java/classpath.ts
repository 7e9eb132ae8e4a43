import { from, inDependencies } from 'lading/plugin'
import { type Jar, jarAt, withDistinctNames } from './jars.ts'
import { appJar, appJarName, dependencyJars, libraryJars, runtimeClasspath } from './keys.ts'

/** All but the project's own jar. The code of the projects that it depends on comes before any library. */
export const dependencyClasspath = from(
  { dependencyJars, libraryJars, inherited: inDependencies(runtimeClasspath) },
  ({ dependencyJars, libraryJars, inherited }): Jar[] => [
    ...inherited.flatMap(leadingAppJars),
    ...dependencyJars,
    ...libraryJars,
    ...inherited.flat(),
  ],
)

export const wholeClasspath = from({ appJar, appJarName, rest: dependencyClasspath }, (values, ctx) => {
  const own = values.appJar === null ? [] : [jarAt(values.appJar, 'app', values.appJarName ?? undefined)]
  const given = [...own, ...values.rest]
  const jars = withDistinctNames(given)
  const wanted = new Map(given.toReversed().map(({ path, name }) => [path, name]))
  for (const { path, name } of jars) {
    if (wanted.get(path) !== name)
      ctx.log.info(`${path} is packaged as lib/${name}, since its own name is taken or unusable.`)
  }
  return jars
})

function leadingAppJars(jars: readonly Jar[]): readonly Jar[] {
  const firstLibrary = jars.findIndex(({ layer }) => layer !== 'app')
  return firstLibrary < 0 ? jars : jars.slice(0, firstLibrary)
}
