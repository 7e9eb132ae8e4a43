import { defineBuildTool } from '../build-tool/public.ts'
import { MAVEN } from './keys.ts'
import { LibrariesPlugin } from './libraries.ts'

// The defaults of its command and arguments come with `libraryDependencies`, which every JVM project has.
export const MavenPlugin = defineBuildTool(MAVEN, [], [LibrariesPlugin])
