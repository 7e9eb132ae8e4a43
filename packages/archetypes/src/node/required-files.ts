import { join, posix } from 'node:path'
import {
  type Computation,
  type Mapping,
  mappings,
  type ValidationProblem,
  type Validator,
  validator,
} from 'lading/plugin'
import { findScript } from './entry-points.ts'
import { APP_FOLDER } from './keys.ts'
import { exportedPaths, MANIFEST, type Manifest, peekManifest } from './manifest.ts'
import { builtApp } from './source-tree.ts'

/** The app's `exports`, and the `main` and `exports` of its workspace's packages, must lead to files that ship. */
export const requireExportedFiles = validator({ mappings, app: builtApp }, ({ mappings, app }): ValidationProblem[] => {
  if (app.isAlone) return []
  const own = mappings.filter(({ layer, to }) => layer !== 'dependencies' && to.startsWith(`${APP_FOLDER}/`))
  const isPackageRoot = new RegExp(`^${APP_FOLDER}(/node_modules/(@[^/]+/)?[^/]+)*/package\\.json$`)
  return own.flatMap(({ from, to }) => {
    const isApp = to === `${APP_FOLDER}/${MANIFEST}`
    if (!isPackageRoot.test(to) || (from === undefined && !isApp)) return []
    const directory = isApp ? app.directory : join(from ?? '', '..')
    const manifest = peekManifest(directory)
    const targets = [...exportedPaths(manifest), ...(isApp ? [] : mainOf(manifest))]
    const missing = targets.filter((target) => !isPackaged(posix.join(posix.dirname(to), target), own))
    if (missing.length === 0) return []
    return {
      // npm would publish such a package too, and an app that never loads the file works.
      severity: app.rules === 'git' ? 'error' : 'warning',
      message: `${join(directory, MANIFEST)} leads to ${[...new Set(missing)].join(', ')}, which the package does not hold.`,
      remedy: 'Have its build script write that, keep it in nodeAppFiles and mappings, or correct package.json.',
    }
  })
})

/** `exports` overrules it. "npm init" writes index.js whether or not the package has any code. */
function mainOf({ main, exports, scripts }: Manifest): string[] {
  return typeof main === 'string' && main !== '' && !exports && (main !== 'index.js' || scripts?.build) ? [main] : []
}

function isPackaged(path: string, files: readonly Mapping[]): boolean {
  const [start = '', end] = path.endsWith('/') ? [path, ''] : path.split('*')
  if (end === undefined) return findScript(path, files) !== undefined || files.some(({ to }) => to === `${path}.json`)
  return files.some(({ to }) => to.startsWith(start))
}

/** `entryPoints` has found each among the app's files, and a later line may have taken it out again. */
export function requireScripts(scripts: Computation<readonly string[]>): Computation<Validator> {
  return validator({ mappings, scripts }, (values) =>
    values.scripts
      .filter((script) => !values.mappings.some(({ to }) => to === `${APP_FOLDER}/${script}`))
      .map((script) => ({
        message: `The app starts from ${APP_FOLDER}/${script}, which the package does not hold.`,
        remedy: 'Keep it in mappings, or set nodeMainScript or nodeExtraScripts to a file that is there.',
        key: mappings,
      })),
  )
}
