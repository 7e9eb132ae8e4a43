import type { StartFailure } from 'lading/plugin'
export const JAVA_START_FAILURES: readonly StartFailure[] = [
  {
    pattern: /Could not find or load main class (\S+)(?!.*NoClassDefFoundError)/s,
    remedy: ([, name]) => `No packaged jar has ${name}. Set mainClass to one of "lading show discoveredMainClasses".`,
  },
  {
    pattern:
      /(?:NoClassDefFoundError|ClassNotFoundException): (?!Could not init)((?:java|jdk|sun|com[./]sun)[./][\w./$]+)/,
    remedy: ([, name = '']) =>
      `The runtime lacks ${name.replaceAll('/', '.')}. With JlinkPlugin, add its module to jlinkModules; otherwise use a Java that has it.`,
  },
  {
    pattern: /(?:NoClassDefFoundError|ClassNotFoundException): (?!Could not init)([\w./$]+)/,
    remedy: ([, name = '']) =>
      `No packaged jar has ${name.replaceAll('/', '.')}. Give its library runtime scope in the build tool, rather than provided, ` +
      'compileOnly or test, or add it to dependencyJars or libraryDependencies. With JlinkPlugin, it may be in a module that jlinkModules lacks.',
  },
  {
    pattern: /Unable to open DISPLAY|No X11 DISPLAY variable|Can't connect to X11/,
    remedy: () => 'The app opens a window, and there is no display. Run "xvfb-run lading smokeTest".',
  },
  {
    pattern: /does not ["']?(?:opens|exports?) (?:\S+ to)|InaccessibleObjectException/,
    remedy: () =>
      'A module keeps a package closed. Open it in module-info.java or with --add-opens in javaOptions, or add useModulePath.set(false).',
  },
  {
    pattern: /Module (\S+) not found/,
    remedy: ([, name]) =>
      `The module ${name} is not in the package. Give its library runtime scope, or with JlinkPlugin add it to jlinkModules.`,
  },
  {
    pattern: /UnsupportedClassVersionError|it needs Java \d+ or later/,
    remedy: () => "This machine's Java is too old for the app. Point JAVA_HOME at a newer one.",
  },
]
