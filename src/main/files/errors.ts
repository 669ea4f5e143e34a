import { InputError } from '../../core/errors.ts'

const NOT_ALLOWED = 'permission is denied. Check that it, and its folder, are not read-only.'

const CAUSES: Record<string, string> = {
  ENOENT: 'there is no such file or folder.',
  ENOTDIR: 'a part of its path is a file, not a folder.',
  EEXIST: 'a part of its path is a file, not a folder.',
  EISDIR: 'it is a folder.',
  EACCES: NOT_ALLOWED,
  EPERM: NOT_ALLOWED,
  EROFS: 'the disk is read-only.',
  ENOSPC: 'the disk is full. Free some space and try again.',
  EDQUOT: 'your disk quota is used up. Free some space and try again.',
  EFBIG: 'the disk has no room for a file of this size.',
  EBUSY: 'another program has it open.',
  ENAMETOOLONG: 'its name is too long.',
  ELOOP: 'its path has a loop of links.',
}

/** An `InputError` that names the cause, for a failure that the user can mend; else the same error. */
export function explainFileError(error: unknown, verb: string, path: string): unknown {
  const cause = CAUSES[(error as NodeJS.ErrnoException).code ?? '']
  return cause ? new InputError(`Cannot ${verb} ${path}: ${cause}`) : error
}
