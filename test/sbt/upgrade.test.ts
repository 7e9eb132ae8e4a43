import { copyFileSync, readFileSync, writeFileSync } from 'node:fs'
import { basename, join } from 'node:path'
import { afterAll, beforeAll, describe, expect, test, vi } from 'vitest'
import { tempDirectory } from '#support/files.ts'
import { BOOT_TOOLS, bootRoot } from '#support/linux-root.ts'
import { describeWith, run } from '#support/tools.ts'
import { FORMATS, type Format } from '../linux/support.ts'
import { PACKAGER, SBT_TOOLS, sbtBuild } from './support.ts'

const SERVICES = { shop: 'SystemdPlugin', till: 'SystemVPlugin' }

const buildOf = (version: string) => `
ThisBuild / version := "${version}"
ThisBuild / organization := "org.example"
val common = Seq(
  autoScalaLibrary := false,
  crossPaths := false,
  Compile / javaSource := (ThisBuild / baseDirectory).value / "java",
  Compile / packageDoc / publishArtifact := false,
  maintainer := "Ops <ops@example.org>",
  rpmVendor := "example",
  rpmLicense := Some("MIT"),
  Linux / daemonUser := "clerk",
  Universal / javaOptions ++= Seq("-J-Xmx48m", "-J-XX:TieredStopAtLevel=1", "-Dbuild=${version}")
)
${Object.entries(SERVICES)
  .map(
    ([name, plugin]) => `lazy val ${name} = project.enablePlugins(JavaServerAppPackaging, ${plugin}).settings(common)`,
  )
  .join('\n')}
`

const MAIN = `import java.nio.file.*;
public class Main {
  static void note(String line) {
    try {
      Files.writeString(Path.of("logs/seen"), line + "\\n", StandardOpenOption.CREATE, StandardOpenOption.APPEND);
    } catch (Exception e) { throw new RuntimeException(e); }
  }
  public static void main(String[] args) throws Exception {
    sun.misc.Signal.handle(new sun.misc.Signal("HUP"), signal -> note("reloaded"));
    String jar = Main.class.getProtectionDomain().getCodeSource().getLocation().getPath().replaceAll(".*/", "");
    note(String.join(" ", jar, System.getProperty("build"), System.getProperty("a"), System.getProperty("b"), System.getenv("COLOUR")));
    Thread.sleep(Long.MAX_VALUE);
  }
}`

/** The little of Red Hat's library that the old rpm's init script calls, which a Debian root lacks. */
const INIT_FUNCTIONS = `
daemon() { runuser -s /bin/bash "$4" -c "$7" >/dev/null 2>&1; }
killproc() { kill "$(cat "$2")"; rm -f "$2"; }
status() { [ -f "$2" ] && kill -0 "$(cat "$2")"; }`

const INSTALL = { deb: 'dpkg -i', rpm: 'rpm -U --nodeps' }

describeWith([...BOOT_TOOLS, ...SBT_TOOLS, 'rpmbuild', 'fakeroot'], "an upgrade from sbt-native-packager's", () => {
  const built: Record<'old' | 'new' | 'next', string[]> = { old: [], new: [], next: [] }

  beforeAll(() => {
    const build = sbtBuild({ 'build.sbt': buildOf('1.0'), 'project/plugins.sbt': PACKAGER, 'java/Main.java': MAIN })
    const keep = (files: string) => {
      const kept = tempDirectory()
      return files
        .trim()
        .split('\n')
        .map((file) => {
          copyFileSync(file, join(kept, basename(file)))
          return join(kept, basename(file))
        })
    }
    build.sbt(...Object.keys(SERVICES).flatMap((name) => [`${name}/Debian/packageBin`, `${name}/Rpm/packageBin`]))
    built.old = keep(run('find', [build.dir, '-name', '*.deb', '-o', '-name', '*.rpm']))
    writeFileSync(join(build.dir, 'build.sbt'), buildOf('1.1'))
    build.lading('init')
    const tasks = Object.keys(SERVICES).flatMap((name) => [`${name}/Debian/packageBin`, `${name}/Rpm/packageBin`])
    built.new = keep(build.lading('all', ...tasks))
    const config = join(build.dir, 'build.config.ts')
    expect(readFileSync(config, 'utf8')).toContain("daemonUser.set('clerk')")
    const bumps = Object.keys(SERVICES).flatMap((name) => ['--set', `${name}/Linux/version=1.2`])
    built.next = keep(build.lading(...bumps, 'all', ...tasks))
  }, 1_800_000)

  describe.each(FORMATS)('%s', (format: Format) => {
    let root: Awaited<ReturnType<typeof bootRoot>>
    beforeAll(async () => {
      root = await bootRoot()
      root.sh('rm -f /usr/sbin/policy-rc.d; mkdir -p /etc/rc.d/init.d /etc/sysconfig /var/lock/subsys')
      writeFileSync(join(root.dir, 'etc/rc.d/init.d/functions'), INIT_FUNCTIONS)
    })
    afterAll(() => root?.stop())

    describe.each(Object.keys(SERVICES))('of %s', (name) => {
      const installing = (version: keyof typeof built) => {
        const file = built[version].find((path) => basename(path).startsWith(name) && path.endsWith(format))
        return `${INSTALL[format]} ${root.add(file as string)} </dev/null 2>&1`
      }
      const seen = () => root.attempt(`cat /var/log/${name}/seen`).stdout.trim().split('\n')
      const sees = (line: string) =>
        vi.waitFor(() => expect(seen().at(-1)).toBe(line), { timeout: 60_000, interval: 300 })
      const expectOneEnabled = () => {
        expect(root.sh(`pgrep -u clerk -f /usr/share/${name}/`).split('\n')).toHaveLength(1)
        expect(root.sh(`systemctl is-active ${name}`)).toBe('active')
        root.sh(name === 'shop' ? 'systemctl is-enabled shop' : 'ls /etc/rc3.d/S??till')
      }
      const jar = (version: string) => `org.example.${name}-${version}.jar`
      const installOld = async () => {
        root.attempt(
          `${format === 'deb' ? 'dpkg -P' : 'rpm -e'} ${name}; rm -rf /usr/share/${name} /var/log/${name} /etc/default/${name}*`,
        )
        root.attempt(`rm -f /etc/rc?.d/[SK]??${name}; systemctl daemon-reload`)
        root.sh(installing('old'))
        await sees(`${jar('1.0')} 1.0 null null null`)
      }

      test('that nobody edited runs with the new options', async () => {
        await installOld()
        root.sh(installing('new'))
        await sees(`${jar('1.1')} 1.1 null null null`)
        expectOneEnabled()
        expect(
          root.sh(
            `find /etc /usr/share/${name} /usr/lib/systemd /var/lib/misc /run -maxdepth 2 -name '*${name}.*' -regextype egrep -regex '.*(dpkg-.*|rpm(save|new)|takeover|held|moves)'`,
          ),
        ).toBe('')
        if (name === 'shop') {
          root.sh('systemctl reload shop')
          await sees('reloaded')
        } else if (format === 'rpm') {
          root.sh('rm /var/log/till/seen; systemctl reload till')
          await sees(`${jar('1.1')} 1.1 null null null`)
          expectOneEnabled()
        }
      })

      test("keeps the administrator's edits, through the next upgrade too", async () => {
        await installOld()
        root.sh(`printf '\\n-Da=1 -Db=2\\n' >>/etc/${name}/application.ini
          echo '${name === 'till' ? 'export ' : ''}COLOUR=green' >>/etc/default/${name}; chmod 600 /etc/default/${name}`)
        const said = root.sh(installing('new'))
        expect(said).toContain('application.ini stays in force')
        expect(said).toContain(`The group clerk may now read /etc/default/${name}`)
        await sees(`${jar('1.1')} 1.0 1 2 green`)
        expectOneEnabled()
        root.sh(`grep -q 'Settings of the' /etc/default/${name}.${format === 'deb' ? 'dpkg-dist' : 'rpmnew'}`)
        // The new version never ran without them.
        expect(seen()).toHaveLength(2)

        root.sh(`rm /var/log/${name}/seen`)
        expect(root.sh(installing('next'))).not.toContain('application.ini')
        await sees(`${jar('1.1')} 1.0 1 2 green`)
        expectOneEnabled()
      })

      test('that fails leaves the old one running as it was', async () => {
        await installOld()
        const files = `/etc/${name}/application.ini /etc/default/${name} ${name === 'till' ? '/etc/init.d/till' : '/lib/systemd/system/shop.service'}`
        root.sh(`printf '\\n-Da=1\\n' >>/etc/${name}/application.ini; echo COLOUR=green >>/etc/default/${name}`)
        const before = root.sh(`md5sum ${files}`)
        const full = `/usr/share/${name}/libexec`
        root.sh(`mkdir ${full}; mount -t tmpfs -o ro none ${full}`)
        const { status } = root.attempt(installing('new'))
        root.sh(`umount ${full}; rmdir ${full}`)
        expect(status).not.toBe(0)
        expect(root.sh(`md5sum ${files}`)).toBe(before)
        await vi.waitFor(() => root.sh(`pgrep -u clerk -f ${jar('1.0')}`), { timeout: 60_000, interval: 300 })
      })
    })
  })
})
