import { bootImage } from './jib.ts'
import { lading, RELEASE } from './lading.ts'
import { mavenProject } from './maven.ts'
import type { Contender } from './measure.ts'
import { jars, nodeModules, onePackage, smallFiles, tenTimesJars } from './payloads.ts'
import { bareNode, crane, dpkgDeb, nfpm, pigz, sevenZip, xz, zip, zstd } from './peers.ts'
import { coldSbt, warmSbt } from './sbt.ts'
import { faster, memoryAtMost, sizeWithin, type Target, timeWithin } from './targets.ts'

export interface Case {
  contenders: Contender[]
  targets: Target[]
}

function caseOf(...targets: Target[]): Case {
  return { contenders: [...new Set(targets.flatMap(({ subject, peer }) => [subject, peer]))], targets }
}

export const CASES: Record<string, () => Case> = {
  jars() {
    const A = jars()
    const [asZip, tgz, deb, rpm, image] = RELEASE.map((format) => lading(A, format))
    const gzipped = pigz(A)
    return caseOf(
      faster(asZip, sevenZip(A), 2.5),
      faster(asZip, zip(A), 5),
      faster(asZip, coldSbt(A), 10),
      faster(asZip, warmSbt(A), 5),
      faster(tgz, gzipped, 2.5),
      sizeWithin(tgz, gzipped, 5),
      faster(deb, nfpm(A, 'deb'), 1.5),
      faster(deb, dpkgDeb(A), 5),
      faster(rpm, nfpm(A, 'rpm'), 1.5),
      faster(image, crane(A), 2.5),
      timeWithin(lading(A, RELEASE), tgz, 2.5),
    )
  },

  modules() {
    const B = nodeModules()
    const [asZip, tgz, deb, rpm, image] = RELEASE.map((format) => lading(B, format))
    const tzst = lading(B, 'tzst')
    const peers = { zip: sevenZip(B), pigz: pigz(B), zstd: zstd(B) }
    return caseOf(
      faster(asZip, peers.zip, 1.2),
      sizeWithin(asZip, peers.zip, 0),
      ...[tgz, deb].flatMap((ours) => [faster(ours, peers.pigz, 1.7), sizeWithin(ours, peers.pigz, 4)]),
      faster(deb, nfpm(B, 'deb'), 1),
      faster(rpm, nfpm(B, 'rpm'), 1),
      faster(image, crane(B), 1.5),
      timeWithin(tzst, peers.zstd, 1.6),
      sizeWithin(tzst, peers.zstd, 3),
      timeWithin(lading(B, RELEASE), tgz, 2.5),
    )
  },

  xz: () => caseOf(timeWithin(lading(onePackage(), 'txz'), xz(onePackage()), 1.3)),

  changed: () => caseOf(faster(lading(nodeModules(), 'deb', 'one file changed'), pigz(nodeModules()), 2)),

  unchanged() {
    const node = bareNode()
    return caseOf(
      timeWithin(lading(jars(), 'zip', 'nothing changed'), node, 2.5),
      timeWithin(lading(nodeModules(), 'zip', 'nothing changed'), node, 8),
    )
  },

  scale: () =>
    caseOf(
      memoryAtMost(lading(tenTimesJars(), 'tgz'), 200e6),
      ...RELEASE.map((format) => memoryAtMost(lading(smallFiles(), format), 300e6)),
    ),

  maven: mavenProject,
  jib: bootImage,
}
