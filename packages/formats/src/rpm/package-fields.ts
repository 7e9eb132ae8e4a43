import { comparePaths } from '../entry.ts'
import { type Dependency, parseDependency } from './dependency.ts'
import { type Field, int32, string, strings, translated } from './header.ts'
import { RELATION_TAGS, SCRIPT_TAGS, TAG, TRIGGER_FLAGS } from './tags.ts'
import type { RpmMetadata, RpmOptions, RpmRelation, RpmScript, RpmScriptName, RpmTrigger } from './types.ts'

const INTERPRETER = 1 << 8
const RPMLIB = 1 << 24
const LUA = '<lua>'

/** The tags that do not describe files. */
export function packageFields(metadata: RpmMetadata, options: RpmOptions, hasLargeFiles: boolean): Field[] {
  const { name, version, release, changelog } = metadata
  return [
    strings(TAG.locales, ['C']),
    string(TAG.name, name),
    string(TAG.version, version),
    string(TAG.release, release),
    int32(TAG.epoch, metadata.epoch === null ? [] : [metadata.epoch]),
    translated(TAG.summary, metadata.summary),
    translated(TAG.description, metadata.description),
    translated(TAG.group, metadata.group),
    int32(TAG.buildTime, [options.mtime]),
    string(TAG.buildHost, 'localhost'),
    string(TAG.vendor, metadata.vendor),
    string(TAG.license, metadata.license),
    string(TAG.packager, metadata.packager),
    string(TAG.url, metadata.url),
    string(TAG.os, 'linux'),
    string(TAG.architecture, metadata.architecture),
    // rpm takes a package without this tag for a source package.
    string(TAG.sourceRpm, `${name}-${version}-${release}.src.rpm`),
    string(TAG.rpmVersion, '4.14.0'),
    strings(TAG.prefixes, metadata.prefix === null ? [] : [metadata.prefix]),
    string(TAG.payloadFormat, 'cpio'),
    string(TAG.payloadCompressor, options.codec),
    string(TAG.payloadFlags, String(options.level ?? 6)),
    string(TAG.encoding, 'utf-8'),
    int32(TAG.changelogTimes, column(changelog, 'time')),
    strings(TAG.changelogTitles, column(changelog, 'title')),
    strings(TAG.changelogTexts, column(changelog, 'text')),
    ...scriptsOf(metadata).flatMap(scriptFields),
    ...triggerFields(metadata.triggers ?? []),
    ...relationFields(metadata, neededFeatures(metadata, options, hasLargeFiles)),
  ]
}

export function column<T, K extends keyof T>(rows: readonly T[], key: K): T[K][] {
  return rows.map((row) => row[key])
}

function scriptsOf(metadata: RpmMetadata): [RpmScriptName, RpmScript][] {
  return Object.entries(metadata.scripts) as [RpmScriptName, RpmScript][]
}

function scriptFields([name, { interpreter, text }]: [RpmScriptName, RpmScript]): Field[] {
  const tags = SCRIPT_TAGS[name]
  const [program = null, ...options] = interpreter
  const field = options.length > 0 ? strings(tags.interpreter, interpreter) : string(tags.interpreter, program)
  return [string(tags.text, text), field]
}

function triggerFields(triggers: readonly RpmTrigger[]): Field[] {
  const conditions = triggers
    .flatMap(({ type, packages }, index) =>
      packages.map((text) => ({ ...parseDependency(text, TRIGGER_FLAGS[type]), index })),
    )
    .sort((a, b) => comparePaths(a.name, b.name))
  return [
    strings(TAG.triggerScripts, column(triggers, 'text')),
    strings(
      TAG.triggerInterpreters,
      triggers.map(({ interpreter: [program = LUA] }) => program),
    ),
    strings(TAG.triggerNames, column(conditions, 'name')),
    strings(TAG.triggerVersions, column(conditions, 'version')),
    int32(TAG.triggerFlags, column(conditions, 'flags')),
    int32(TAG.triggerIndexes, column(conditions, 'index')),
  ]
}

function interpreterRequirements({ interpreter: [program = LUA], needs = [] }: RpmScript, when = 0): Dependency[] {
  return [...new Set([program, ...needs])]
    .filter((name) => name !== LUA)
    .map((name) => parseDependency(name, INTERPRETER | when))
}

function relationFields(metadata: RpmMetadata, features: readonly string[]): Field[] {
  const { name, epoch, version, release, relations } = metadata
  const implied: Partial<Record<RpmRelation, Dependency[]>> = {
    provides: [parseDependency(`${name} = ${epoch === null ? '' : `${epoch}:`}${version}-${release}`)],
    requires: [
      // A scriptlet's requirement alone would not keep the other package installed.
      ...relations.prerequisites.flatMap((text) => [
        parseDependency(text),
        parseDependency(text, SCRIPT_TAGS.pre.need),
      ]),
      ...features.map((text) => parseDependency(text, RPMLIB)),
      ...scriptsOf(metadata).flatMap(([when, script]) => interpreterRequirements(script, SCRIPT_TAGS[when].need)),
      ...(metadata.triggers ?? []).flatMap((trigger) => interpreterRequirements(trigger)),
    ],
  }
  return (Object.keys(RELATION_TAGS) as RpmRelation[]).flatMap((relation) => {
    const tags = RELATION_TAGS[relation]
    const given = [...new Set(relations[relation])].map((text) => parseDependency(text))
    const all = [...given, ...(implied[relation] ?? [])].sort((a, b) => comparePaths(a.name, b.name))
    return [
      strings(tags.names, column(all, 'name')),
      strings(tags.versions, column(all, 'version')),
      int32(tags.flags, column(all, 'flags')),
    ]
  })
}

/** An rpm too old for one of these refuses the package, rather than misread it. */
function neededFeatures(metadata: RpmMetadata, { codec }: RpmOptions, hasLargeFiles: boolean): string[] {
  const texts = [metadata.version, metadata.release, ...Object.values(metadata.relations).flat()]
  const interpreters = column([...Object.values(metadata.scripts), ...(metadata.triggers ?? [])], 'interpreter')
  const features: [name: string, since: string, needed: boolean][] = [
    ['CompressedFileNames', '3.0.4', true],
    ['FileDigests', '4.6.0', true],
    ['PayloadFilesHavePrefix', '4.0', true],
    ['PayloadIsXz', '5.2', codec === 'xz'],
    ['PayloadIsZstd', '5.4.18', codec === 'zstd'],
    ['FileCaps', '4.6.1', Object.keys(metadata.capabilities ?? {}).length > 0],
    ['LargeFiles', '4.12.0', hasLargeFiles],
    ['TildeInVersions', '4.10.0', texts.some((text) => text.includes('~'))],
    ['CaretInVersions', '4.15.0', texts.some((text) => text.includes('^'))],
    ['RichDependencies', '4.12.0', texts.some((text) => text.startsWith('('))],
    ['BuiltinLuaScripts', '4.2.2', interpreters.some(([program]) => program === LUA)],
    ['ScriptletInterpreterArgs', '4.0.3', interpreters.some(({ length }) => length > 1)],
  ]
  return features.filter(([, , needed]) => needed).map(([name, since]) => `rpmlib(${name}) <= ${since}-1`)
}
