import {
  BuildError,
  didYouMean,
  type Placeholders,
  requiredStartFacilities,
  systemdSuccessExitStatus,
} from 'lading/plugin'

// systemd passes over what it cannot read, with a line in the journal, and runs the service all the same.

const UNIT = /^[\w:.\\@-]+\.(service|socket|target|mount|automount|swap|path|timer|device|slice|scope)$/

/** The LSB's facilities, as systemd.special(7) has them. The journal is always there. */
const FACILITIES: Readonly<Record<string, string>> = {
  $local_fs: 'local-fs.target',
  $named: 'nss-lookup.target',
  $network: 'network-online.target',
  $portmap: 'rpcbind.target',
  $remote_fs: 'remote-fs.target',
  $syslog: '',
  $time: 'time-sync.target',
}

function unitOf(word: string): string | undefined {
  if (UNIT.test(word)) return word
  if (word.startsWith('$')) return FACILITIES[word]
  const isUpstarts = /^(start(ed|ing)|stopp(ed|ing)|runlevel|and|or)$/.test(word)
  return /^[\w:.@-]+$/.test(word) && !isUpstarts ? `${word}.service` : undefined
}

/** What is written as a unit is required. What had to be translated is only wanted: this host may have no such unit. */
export function dependenciesOf(start: string, stop: string): Placeholders {
  const wordsOf = (text: string): string[] => text.match(/[^\s,]+/g) ?? []
  const unknown = wordsOf(start).find((word) => unitOf(word) === undefined)
  if (unknown) {
    throw new BuildError(`systemd would ignore the "${unknown}" of requiredStartFacilities.`, {
      key: requiredStartFacilities,
      remedy: `Name units, such as postgresql.service, or any of ${Object.keys(FACILITIES).join(', ')}.`,
    })
  }
  const units = wordsOf(start).flatMap((word) => unitOf(word) || [])
  const required = start.split(/\s+/).filter((word) => UNIT.test(word))
  // Units stop in the reverse of their order. An upstart event has no such meaning.
  const outlasting = wordsOf(stop).map(unitOf)
  const earlier = [...units, ...(outlasting.includes(undefined) ? [] : outlasting)]
  const listed = (names: readonly (string | undefined)[]): string =>
    [...new Set(names)].filter((name) => name && name !== FACILITIES.$network).join(' ')
  return {
    start_facilities: units.join(' '),
    required_units: required.join(' '),
    wanted_units: listed(units.filter((unit) => !required.includes(unit))),
    earlier_units: listed(earlier),
  }
}

const SIGNALS =
  `HUP INT QUIT ILL TRAP ABRT BUS FPE KILL USR1 SEGV USR2 PIPE ALRM TERM STKFLT CHLD CONT STOP TSTP TTIN TTOU
  URG XCPU XFSZ VTALRM PROF WINCH IO PWR SYS RTMIN RTMAX`.split(/\s+/)

/** What `systemd-analyze exit-status` lists. */
const STATUSES = `SUCCESS FAILURE INVALIDARGUMENT NOTIMPLEMENTED NOPERMISSION NOTINSTALLED NOTCONFIGURED NOTRUNNING
  USAGE DATAERR NOINPUT NOUSER NOHOST UNAVAILABLE SOFTWARE OSERR OSFILE CANTCREAT IOERR TEMPFAIL
  PROTOCOL NOPERM CONFIG CHDIR NICE FDS EXEC MEMORY LIMITS OOM_ADJUST SIGNAL_MASK STDIN STDOUT CHROOT
  IOPRIO TIMERSLACK SECUREBITS SETSCHEDULER CPUAFFINITY GROUP USER CAPABILITIES CGROUP SETSID CONFIRM
  STDERR PAM NETWORK NAMESPACE NO_NEW_PRIVILEGES SECCOMP SELINUX_CONTEXT PERSONALITY APPARMOR
  ADDRESS_FAMILIES RUNTIME_DIRECTORY CHOWN SMACK_PROCESS_LABEL KEYRING STATE_DIRECTORY CACHE_DIRECTORY
  LOGS_DIRECTORY CONFIGURATION_DIRECTORY NUMA_POLICY CREDENTIALS BPF EXCEPTION`.split(/\s+/)

export function exitStatusesOf(given: string): string {
  const known = [...STATUSES, ...SIGNALS, ...SIGNALS.map((name) => `SIG${name}`)]
  const spelled = (word: string): string => {
    const name = word.toUpperCase().replace(/^EX(IT)?_/, '')
    if (known.includes(name)) return name
    if (/^(\d+|0X[\dA-F]+)$/.test(name) && Number(name) <= 255) return `${Number(name)}`
    throw new BuildError(`systemd would ignore the "${word}" of systemdSuccessExitStatus.`, {
      key: systemdSuccessExitStatus,
      remedy: `${didYouMean(name, known)}Give a number up to 255, or the name of a signal or of a status.`,
    })
  }
  return (given.match(/\S+/g) ?? []).map(spelled).join(' ')
}
