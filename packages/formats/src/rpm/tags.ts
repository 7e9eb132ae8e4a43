// The numbers are those that `rpm --querytags --verbose` prints.

export const TAG = {
  locales: 100,
  name: 1000,
  version: 1001,
  release: 1002,
  epoch: 1003,
  summary: 1004,
  description: 1005,
  buildTime: 1006,
  buildHost: 1007,
  size: 1009,
  vendor: 1011,
  license: 1014,
  packager: 1015,
  group: 1016,
  url: 1020,
  os: 1021,
  architecture: 1022,
  fileSizes: 1028,
  fileModes: 1030,
  fileRdevs: 1033,
  fileTimes: 1034,
  fileDigests: 1035,
  fileLinks: 1036,
  fileFlags: 1037,
  fileUsers: 1039,
  fileGroups: 1040,
  sourceRpm: 1044,
  fileVerifyFlags: 1045,
  rpmVersion: 1064,
  triggerScripts: 1065,
  triggerNames: 1066,
  triggerVersions: 1067,
  triggerFlags: 1068,
  triggerIndexes: 1069,
  changelogTimes: 1080,
  changelogTitles: 1081,
  changelogTexts: 1082,
  triggerInterpreters: 1092,
  fileDevices: 1095,
  fileInodes: 1096,
  fileLanguages: 1097,
  prefixes: 1098,
  directoryIndexes: 1116,
  baseNames: 1117,
  directoryNames: 1118,
  payloadFormat: 1124,
  payloadCompressor: 1125,
  payloadFlags: 1126,
  longFileSizes: 5008,
  longSize: 5009,
  fileCapabilities: 5010,
  fileDigestAlgorithm: 5011,
  encoding: 5062,
  payloadDigest: 5092,
  payloadDigestAlgorithm: 5093,
} as const

export const SIGNATURE_TAG = {
  sha1: 269,
  longSize: 270,
  longPayloadSize: 271,
  sha256: 273,
  size: 1000,
  md5: 1004,
  payloadSize: 1007,
} as const

export const RELATION_TAGS = {
  requires: { names: 1049, versions: 1050, flags: 1048 },
  provides: { names: 1047, versions: 1113, flags: 1112 },
  conflicts: { names: 1054, versions: 1055, flags: 1053 },
  obsoletes: { names: 1090, versions: 1115, flags: 1114 },
  recommends: { names: 5046, versions: 5047, flags: 5048 },
  suggests: { names: 5049, versions: 5050, flags: 5051 },
} as const

/** `need` marks a requirement as that scriptlet's. */
export const SCRIPT_TAGS = {
  pretrans: { text: 1151, interpreter: 1153, need: 1 << 7 },
  pre: { text: 1023, interpreter: 1085, need: 1 << 9 },
  post: { text: 1024, interpreter: 1086, need: 1 << 10 },
  preun: { text: 1025, interpreter: 1087, need: 1 << 11 },
  postun: { text: 1026, interpreter: 1088, need: 1 << 12 },
  posttrans: { text: 1152, interpreter: 1154, need: 1 << 5 },
  verifyscript: { text: 1079, interpreter: 1091, need: 1 << 13 },
} as const

export const TRIGGER_FLAGS = {
  triggerprein: 1 << 25,
  triggerin: 1 << 16,
  triggerun: 1 << 17,
  triggerpostun: 1 << 18,
} as const

/** OpenPGP's number for the algorithm. */
export const SHA256 = 8
