import { defineBuildTool, toolDefaults } from '../build-tool/public.ts'
import { GRADLE } from './keys.ts'
export const GradlePlugin = defineBuildTool(GRADLE, toolDefaults(GRADLE))
