import { bootImage } from './jib.ts'
import { lading } from './lading.ts'
import { mavenProject } from './maven.ts'
import type { Contender } from './measure.ts'
import { jars, nodeModules, onePackage, tenTimesJars } from './payloads.ts'
import { bareNode, dpkgDeb, gzip, nfpm, pigz, xz, zip } from './peers.ts'
import { coldSbt, warmSbt } from './sbt.ts'
import { faster, memoryAtMost, sizeWithin, type Target, timeWithin } from './targets.ts'

export interface Case {
  contenders: Contender[]
  targets: Target[]
}

const MOST_MEMORY = 200e6

export const CASES: Record<string, () => Case> = {
  jars() {
    const A = jars()
    const ours = (['zip', 'tgz', 'deb', 'rpm'] as const).map((format) => lading(A, format))
    const best = lading(A, 'tgz', 'empty cache', 'best')
    const peers = {
      pigz: pigz(A),
      gzip: gzip(A),
      zip: zip(A),
      dpkg: dpkgDeb(A),
      deb: nfpm(A, 'deb'),
      rpm: nfpm(A, 'rpm'),
      sbt: coldSbt(A),
      shell: warmSbt(A),
    }
    const targets = ours.flatMap((subject) => [
      faster(subject, peers.pigz, 2.5),
      faster(subject, peers.zip, 5),
      faster(subject, peers.dpkg, 5),
      // nfpm writes no zip or tgz, so those must beat both of the formats that it does write.
      ...(subject.name.includes('rpm') ? [] : [faster(subject, peers.deb, 1.5)]),
      ...(subject.name.includes('deb') ? [] : [faster(subject, peers.rpm, 1.5)]),
      faster(subject, peers.sbt, 10),
      sizeWithin(subject, peers.gzip, 5),
      memoryAtMost(subject, MOST_MEMORY),
    ])
    return {
      contenders: [...ours, best, ...Object.values(peers)],
      targets: [...targets, sizeWithin(best, peers.gzip, 1), memoryAtMost(best, MOST_MEMORY)],
    }
  },

  modules() {
    const B = nodeModules()
    const ours = [lading(B, 'tgz'), lading(B, 'deb')]
    const peers = { pigz: pigz(B), gzip: gzip(B), nfpm: nfpm(B, 'deb') }
    const targets = ours.flatMap((subject) => [
      faster(subject, peers.nfpm, 1),
      timeWithin(subject, peers.pigz, 1.3),
      sizeWithin(subject, peers.gzip, 3),
    ])
    return { contenders: [...ours, ...Object.values(peers)], targets }
  },

  changed() {
    const B = nodeModules()
    const ours = [lading(B, 'tgz', 'one file changed'), lading(B, 'deb', 'one file changed')]
    const peer = pigz(B)
    return { contenders: [...ours, peer], targets: ours.map((subject) => faster(subject, peer, 2)) }
  },

  unchanged() {
    const [subject, peer] = [lading(jars(), 'zip', 'nothing changed'), bareNode()]
    return { contenders: [subject, peer], targets: [timeWithin(subject, peer, 2.5)] }
  },

  scale() {
    const [small, large] = [lading(jars(), 'tgz'), lading(tenTimesJars(), 'tgz')]
    return { contenders: [small, large], targets: [memoryAtMost(large, MOST_MEMORY), timeWithin(large, small, 10)] }
  },

  maven: mavenProject,
  jib: bootImage,

  xz() {
    const part = onePackage()
    return { contenders: [lading(part, 'txz'), xz(part)], targets: [] }
  },
}
