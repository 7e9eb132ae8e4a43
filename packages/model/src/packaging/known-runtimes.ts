import type { Runtime } from '../runtime.ts'
import type { RuntimeRequirement } from './app-keys.ts'

// A build can set `runtimeRequirement` with no archetype, so what its two names mean stands here.

/** Only long-term releases keep getting fixes, and distributions keep only those. */
const LASTING_JAVA = [8, 11, 17, 21, 25]
const LASTING_NODE = [20, 22, 24, 26]

export function runtimeOf({ runtime, version }: RuntimeRequirement): Runtime {
  return runtime === 'java' ? java(version) : node(version)
}

function java(version: number): Runtime {
  const oldest = Math.max(version, 8)
  return {
    name: 'java',
    version,
    dependencies: {
      // Every Java package, Debian's or a vendor's, provides `javaN-runtime-headless` for the versions that it can run.
      debian: [`default-jre-headless (>= 2:1.${oldest}) | java${oldest}-runtime-headless`],
      rpm: [javaForRpm(oldest)],
      arch: [`java-runtime-headless>=${oldest}`],
    },
    baseImage: `eclipse-temurin:${imageVersion(version, LASTING_JAVA, 21)}-jre`,
    versionVariable: 'JAVA_VERSION',
  }
}

/**
 * Every build provides `jre-N-headless` for its own version alone. Fedora and RHEL give the open-ended `jre-headless`
 * only to the system's default Java, and with epoch 1, so that a bare `>= 17` would accept their Java 8. SUSE gives it
 * to all, with no epoch.
 */
function javaForRpm(oldest: number): string {
  const spelled = (version: number): string => (version === 8 ? '1.8.0' : `${version}`)
  const versions = [oldest, ...LASTING_JAVA.filter((version) => version > oldest)]
  const choices = [
    `jre-headless >= 1:${spelled(oldest)}`,
    `(jre-headless >= ${spelled(oldest)} with jre-headless < 1:0)`,
    ...versions.map((version) => `jre-${spelled(version)}-headless`),
  ]
  return `(${choices.join(' or ')})`
}

function node(version: number): Runtime {
  const isAny = version === 0
  return {
    name: 'node',
    version,
    dependencies: {
      debian: [isAny ? 'nodejs' : `nodejs (>= ${version})`],
      // The distributions provide `nodejs(engine)`, with no epoch. NodeSource's package is `nodejs`, with epoch 2.
      rpm: [isAny ? '(nodejs(engine) or nodejs)' : `(nodejs(engine) >= ${version} or nodejs >= 2:${version})`],
      arch: [isAny ? 'nodejs' : `nodejs>=${version}`],
    },
    baseImage: `node:${imageVersion(version, LASTING_NODE, 24)}-slim`,
    versionVariable: 'NODE_VERSION',
  }
}

/** `usual` is for an app that names no version. */
function imageVersion(oldest: number, lasting: readonly number[], usual: number): number {
  return oldest === 0 ? usual : (lasting.find((major) => major >= oldest) ?? oldest)
}
