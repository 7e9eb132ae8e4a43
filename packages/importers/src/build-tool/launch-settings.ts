import { baseDirectory, type Computation, NoConfig, type Setting } from 'lading/plugin'
import type { BuildTool } from './tool.ts'

export function toolDefaults(tool: BuildTool): Setting[] {
  return [tool.command.set(null), tool.args.set([])]
}

/** One run of the tool serves every configuration, so none of them can have options of its own. */
export function launchChoices(tool: BuildTool): {
  baseDirectory: Computation<string>
  command: Computation<string | null>
  args: Computation<readonly string[]>
} {
  return { baseDirectory, command: tool.command.in(NoConfig), args: tool.args.in(NoConfig) }
}
