/** What stands in for the keys of sbt-native-packager that Lading does not have. Each completes "In Lading, ". */
const ADVICE: readonly (readonly [keys: string, advice: string])[] = [
  ['scriptClasspathOrdering', 'use packagedClasspath for the jars, and scriptClasspath for their order'],
  ['projectDependencyArtifacts', 'use runtimeClasspath'],
  ['jlinkBundledJvmLocation', 'use bundledJvmLocation'],
  ['bashScriptDefines', 'use bashScriptExtraDefines, or a bash-template'],
  ['bashForwarderTemplateLocation', 'put the template in src/templates/bash-forwarder-template'],
  ['batForwarderTemplateLocation', 'put the template in src/templates/bat-forwarder-template'],
  ['linuxMakeStartScript', 'use linuxStartScriptTemplate'],
  ['makeEtcDefault', 'use linuxEtcDefaultTemplate'],
  ['systemdIsServiceFileConfig', 'a unit is never a configuration file: change it with "systemctl edit"'],
  ['rpmDaemonLogFile', 'use daemonStdoutLogFile.in(Rpm)'],
  ['generateManPages', 'map a page into man/, and it is compressed and linked'],
  [
    'debianMaintainerScripts debianMakePreinstScript debianMakePostinstScript debianMakePrermScript debianMakePostrmScript ' +
      'rpmPretrans rpmPre rpmPost rpmPreun rpmPostun rpmPosttrans rpmVerifyscript rpmScripts',
    "use maintainerScripts, as in maintainerScripts.append({ postinst: '…', post: '…' })",
  ],
  ['debianControlScriptsDirectory', 'the scripts are in DEBIAN below sourceDirectory.in(Debian)'],
  ['rpmScriptsDirectory', 'the scripts are in scriptlets below sourceDirectory.in(Rpm)'],
  [
    'debianPackageInfo debianPackageMetadata debianControlFile',
    'each field has a key: see the debian keys in the reference',
  ],
  ['rpmDescription rpmDependencies rpmSpecConfig', 'each tag has a key: see the rpm keys in the reference'],
  ['debianConffilesFile', 'map a file with { config: true }'],
  ['debianLinksfile', 'use linuxPackageSymlinks'],
  ['debianMakeChownReplacements', 'map a file with { user, group }'],
  ['debianZippedMappings debianCombinedMappings', 'use linuxPackageMappings.in(Debian)'],
  ['debianUpstartFile', "use serverLoading.set('upstart')"],
  ['debianMD5sumsFile debianPackageInstallSize', 'it is always computed'],
  ['debianNativeBuildOptions', 'dpkg-deb is never run: use debianCompression'],
  ['debianSign debianSignRole', 'use signingKey'],
  ['rpmPackager', 'use maintainer.in(Rpm)'],
  ['rpmSetarch', 'use packageArchitecture.in(Rpm)'],
  ['rpmAutoprov rpmAutoreq', 'nothing is found automatically: use rpmProvides and rpmRequirements'],
  ['rpmBrpJavaRepackJars', 'jars are never repacked'],
  ['rpmOs rpmDistribution rpmIcon', 'an rpm has no such setting'],
  ['dockerAlias', 'use dockerAliases'],
  ['dockerUsername', 'make it the end of dockerRepository'],
  ['dockerBuildxPlatforms', 'use dockerPlatforms'],
  ['dockerLayerGrouping dockerLayerMappings', 'use dockerGroupLayers'],
  ['dockerGenerateConfig', 'run Docker/stage'],
  ['dockerBuildCommand dockerRmiCommand', 'use dockerExecCommand and dockerBuildOptions'],
  ['dockerBuildEnvVars dockerBuildkitEnabled', 'set such variables where lading runs'],
  ['dockerBuildInit', 'give --init to "docker run"'],
  [
    'dockerPermissionStrategy dockerChmodType dockerAdditionalPermissions',
    "map files with { mode } and { user: 'app' }",
  ],
  ['dockerVersion dockerApiVersion dockerAutoremoveMultiStageIntermediateImages', 'an image is built with no engine'],
  [
    'graalVMNativeImageOptions graalVMNativeImageGraalVersion graalVMNativeImageCommand containerBuildImage',
    'there is no native image',
  ],
  [
    'jdkPackagerToolkit antPackagerTasks antBuildDefn writeAntBuild antExtraClasspath',
    'jpackage runs, and not Ant: use jdkPackagerArguments',
  ],
  ['JavaAppPackaging AshScriptPlugin BashStartScriptPlugin BatStartScriptPlugin', 'use the plugin JavaApp'],
  ['JavaServerAppPackaging', 'use the plugin JavaServer'],
  ['SystemdPlugin SystemVPlugin UpstartPlugin', 'use the plugin JavaServer, and serverLoading'],
  ['JDebPackaging', 'a deb is always written in-process'],
]

export function adviceOnPackagerName(name: string): string | undefined {
  const [, advice] = ADVICE.find(([keys]) => keys.split(' ').includes(name)) ?? []
  return advice && `In Lading, ${advice}.`
}
