/**
 * A way in which today's packages differ from the release's on purpose. examples.test.ts prints each difference as
 * `<- or +> <example> <path of the package>: <fact>`, with `-` for the release and `+` for today.
 */
export interface IntendedDifference {
  /** Accepts the lines that it matches, in every example. */
  readonly lines: RegExp
  /** One example that shows it. When that no longer does, the row is stale and the test fails. */
  readonly seenIn: string
  /** Why no working build can depend on the released result. */
  readonly reason: string
}

// Such as { lines: /^[-+] \S+ \S+\.deb: Depends: /, seenIn: 'java-server', reason: '…' }
export const INTENDED: readonly IntendedDifference[] = [
  {
    lines:
      /^\+ \S+ \S+\.deb: control file \.\/(preinst|postinst|postrm)$|^[-+] \S+ \S+\.rpm: (P(re|ost)transProg: |Requires\(rpmlib\): rpmlib\(BuiltinLua)/,
    seenIn: 'linux-own-layout',
    reason: 'Any package may meet a version whose paths have other types, and these scripts do nothing otherwise.',
  },
  {
    lines: /^\+ \S+ \S+\.(deb|rpm): .*\/usr\/lib\/systemd\/system-preset\/|^\+ .*stage: .*system-preset\//,
    seenIn: 'java-server',
    reason: 'A first boot overturned serviceAutostart.',
  },
  {
    lines: /^[-+] \S+ \S+\.tar: (Env \[("(HOME=\/tmp|LANG=C\.UTF-8|PATH=[^"]*)",?)*\]|Entrypoint \["[^"]*java",.*)$/,
    seenIn: 'java-server',
    reason: 'Java had no locale, so it could not open a file whose name is not ASCII, and its home was "?".',
  },
  {
    lines: /^\+ \S+ \S+\.rpm: Provides: (user|group)\(/,
    seenIn: 'java-server',
    reason: 'The package always made the account. Now packages that require it can be installed.',
  },
  {
    lines: /^\+ jlink \S+\.(deb: Depends|rpm: Requires\(manual\)): (g?libc|lib\S+\.so)/,
    seenIn: 'jlink',
    reason: 'The bundled runtime always needed these libraries, and failed where they were missing.',
  },
  {
    lines: /^[-+] \S+ \S+\.msi: (Property SecureCustomProperties|\w+ PublishLocation)\|/,
    seenIn: 'windows',
    reason: 'A chosen folder could be lost on elevation, and Add/Remove Programs did not know the folder.',
  },
]
