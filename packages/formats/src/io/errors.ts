import { BuildError, codeOf } from '@lading/common'

const WRITE_FAILURES: Record<string, [reason: string, remedy: string]> = {
  ENOSPC: ['the disk is full', 'Free some space, or set `target` to a directory on another disk.'],
  EDQUOT: ['the disk quota is used up', 'Free some space, or set `target` to a directory on another disk.'],
  EFBIG: ['the file is larger than the system allows', 'Raise `ulimit -f`, or set `target` to another disk.'],
  EACCES: ['permission is denied', 'Check who owns the directory, or set `target` to one that you may write to.'],
  EPERM: ['the system does not permit it', 'Check who owns the file, and that no program has it open.'],
  EBUSY: ['it is in use', 'Close the program that has it open.'],
  EROFS: ['the file system is read-only', 'Set `target` to a directory that you may write to.'],
  EISDIR: ['a directory has that name', 'Remove the directory, or choose another name.'],
  ENOTDIR: ['a file stands where a directory is needed', 'Remove the file, or set `target` to another directory.'],
  EEXIST: ['another file is in the way', 'Remove that file, or set `target` to another directory.'],
  ENAMETOOLONG: ['the name is too long for this disk', 'Choose a shorter name.'],
}

/** Turns a failure of the system to write `file` into a BuildError. Any other error is returned as it is. */
export function explainWriteFailure(error: unknown, file: string): unknown {
  const known = WRITE_FAILURES[codeOf(error)]
  return known ? new BuildError(`Cannot write ${file}: ${known[0]}.`, { remedy: known[1], cause: error }) : error
}

export function changedWhileRead(file: string, what = 'changed'): BuildError {
  return new BuildError(`${file} ${what} while the package was being built.`, {
    remedy: 'Wait until whatever writes it has finished, then build again.',
  })
}

/** The counterpart of `explainWriteFailure` for a file that was there when it was listed. */
export function explainReadFailure(error: unknown, file: string): unknown {
  const code = codeOf(error)
  if (code === '') return error
  if (code === 'ENOENT' || code === 'ENOTDIR') return changedWhileRead(file, 'vanished')
  const reason = code === 'EACCES' ? 'permission is denied' : (error as Error).message
  return new BuildError(`Cannot read ${file}: ${reason}.`, {
    remedy: 'Make it readable, or leave it out of `mappings`.',
    cause: error,
  })
}
