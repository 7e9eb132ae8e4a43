import type { Build } from '../build.ts'
import { hiddenPluginLines } from './hidden-lines.ts'
import { confusableKeys } from './namesakes.ts'
import { linesOnShortForms, outrankedSettings } from './outranked.ts'
import { unreadSettings } from './unread.ts'

const CHECKS = [confusableKeys, hiddenPluginLines, outrankedSettings, linesOnShortForms, unreadSettings]

/** All that a build says to no effect. Call it once the command's keys are resolved. Nothing is evaluated. */
export function warningsAbout(build: Build): string[] {
  return [...new Set(CHECKS.flatMap((check) => check(build)))]
}
