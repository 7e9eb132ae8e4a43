import picomatch from 'picomatch'
import type { MergeFunction, MergeRule, MergeStrategyName } from './types.ts'

/** Merges that only the built-in rules choose. */
type KnownFormat = 'properties' | 'rankedProperties' | 'dataReaders' | 'paragraphs' | 'xmlChildren' | 'plexusComponents'

/** `shadow` is `first` with a warning. */
export type Strategy = MergeRule['strategy'] | KnownFormat | 'shadow'

/** The first match decides. */
const BUILT_IN: readonly (readonly [RegExp, MergeStrategyName | KnownFormat])[] = [
  // These describe one jar, and Java would refuse or misread the merged one because of them.
  [/^META-INF\/([^/]+\.(SF|DSA|RSA|EC)|SIG-[^/]+|INDEX\.LIST)$/i, 'discard'],
  [/^(META-INF\/versions\/\d+\/)?module-info\.class$/, 'discard'],
  [/(^|\/)package-info\.class$/, 'first'],
  [/\.(class|tasty)$/, 'deduplicate'],
  [/^META-INF\/(groovy|services)\/org\.codehaus\.groovy\.runtime\.ExtensionModule$/, 'propertyLists'],
  [/^META-INF\/(services|sisu)\/.|^META-INF\/spring\/[^/]+\.imports$/, 'services'],
  [/^META-INF\/(spring\.factories|spring\/aot\.factories|spring\.components)$/, 'propertyLists'],
  [/^META-INF\/spring(\.(handlers|schemas|tooling|binders|provides)|-autoconfigure-metadata\.properties)$/, 'concat'],
  [/^META-INF\/(spring\/[^/]+\.replacements|io\.netty\.versions\.properties|cxf\/bus-extensions\.txt)$/, 'concat'],
  [/^(reference|reference-overrides|application|version)\.conf$/, 'hocon'],
  [/^data_readers\.clj[cs]?$/, 'dataReaders'],
  [
    /^META-INF\/(annotations\/.|extensions\.idx$|groovy\/org\.codehaus\.groovy\.source\.Extensions$|smithy\/manifest$)/,
    'services',
  ],
  [
    /^META-INF\/(BenchmarkList|CompilerHints|dubbo\/.+|mailcap|mime\.types|registryFile\.jai(ext)?|kie\.conf)$/,
    'filterDistinctLines',
  ],
  [/^META-INF\/javamail\.(providers|address\.map|charset\.map)$|^play\.plugins$/, 'filterDistinctLines'],
  [/^META-INF\/hk2-locator\/./, 'paragraphs'],
  [/^META-INF\/(microprofile-config|openwebbeans\/openwebbeans)\.properties$/, 'rankedProperties'],
  [/^(META-INF\/spring-devtools|log4j2\.component|ContributorValidationMessages\w*)\.properties$/, 'properties'],
  [/^META-INF\/plexus\/components\.xml$/, 'plexusComponents'],
  [/^META-INF\/(cxf\/(bus-)?extensions|extensions|wsdl\.plugin|tools-plugin|axiom)\.xml$/, 'xmlChildren'],
  [/^play\/reference-overrides\.conf$/, 'hocon'],
  [/\/Log4j2Plugins\.dat$/, 'log4jPlugins'],
  [
    /(^|\/)([^/]*[-_.])?(LICEN[CS]ES?|NOTICES?|COPYING|COPYRIGHT)([-_.][^/]*)?(?<!\.properties|\.xml|\.json)$/i,
    'rename',
  ],
  [/^(META-INF\/)?(README[^/]*|DEPENDENCIES[^/]*|about\.html|licen[cs]es?\/.+)$/i, 'rename'],
  // Only other tools read these, so it is of no interest which copy is taken.
  [/^META-INF\/(maven|proguard|com\.android\.tools)\/|^(META-INF\/versions\/\d+\/)?OSGI-INF\//, 'first'],
  [
    /^META-INF\/(additional-)?spring-configuration-metadata\.json$|(^|\/)(package\.html|overview\.html|rootdoc\.txt|\.DS_Store)$/,
    'first',
  ],
]

/** A path in a multi-release jar, without the folder of its Java version. */
export function unversioned(path: string): string {
  return path.replace(/^META-INF\/versions\/\d+\//, '')
}

export function builtInStrategy(path: string): Exclude<Strategy, MergeFunction> {
  return BUILT_IN.find(([pattern]) => pattern.test(path))?.[1] ?? 'shadow'
}

/** Finds the strategy for each path, and remembers which of the user's rules ever matched. */
export class Rules {
  readonly #rules: readonly (MergeRule & { matches(path: string): boolean })[]
  readonly #matched = new Set<string>()

  constructor(rules: readonly MergeRule[]) {
    this.#rules = rules.map((rule) => ({ ...rule, matches: picomatch(rule.glob, { dot: true }) }))
  }

  strategyFor(path: string): Strategy {
    const matching = this.#rules.filter(({ matches }) => matches(path) || matches(unversioned(path)))
    for (const { glob } of matching) this.#matched.add(glob)
    const builtIn = builtInStrategy(path)
    const chosen = matching.at(-1)
    if (!chosen) return builtIn
    // A catch-all such as `**` is meant for clashes. It must not bring back a signature or lose a service.
    const isPick = chosen.strategy === 'first' || chosen.strategy === 'last'
    const isSettled = !['shadow', 'deduplicate', 'first'].includes(builtIn)
    return isPick && isSettled && /^(META-INF\/)?\*\*(\/\*)?$/.test(chosen.glob) ? builtIn : chosen.strategy
  }

  /** Whether a rule of the user's is for this very path. */
  names(path: string): boolean {
    return this.#rules.some(({ glob }) => glob === path)
  }

  get unusedGlobs(): string[] {
    return this.#rules.map(({ glob }) => glob).filter((glob) => !this.#matched.has(glob))
  }
}
