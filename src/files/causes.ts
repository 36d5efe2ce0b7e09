/** What a failure means, for a message to the user. */

const CAUSES: Record<string, string> = {
  EACCES: 'permission denied',
  EEXIST: 'a file is in the way',
  EFBIG: 'the file is too large',
  EISDIR: 'it is a directory',
  ELOOP: 'too many levels of symbolic links',
  ENAMETOOLONG: 'the name is too long',
  ENOENT: 'no such file or directory',
  ENOSPC: 'no space left on the device',
  ENOTDIR: 'part of the path is not a directory',
  EPERM: 'permission denied',
  EROFS: 'the file system is read-only',
  ERR_FS_FILE_TOO_LARGE: 'the file is too large',
}

export const codeOf = (error: unknown): string | undefined => (error as NodeJS.ErrnoException | undefined)?.code

export const messageOf = (error: unknown): string => (error instanceof Error ? error.message : String(error))

/** Why a file operation failed, in plain words, without the code and the path that Node puts around them. */
export const causeOf = (error: unknown): string =>
  CAUSES[codeOf(error) ?? ''] ?? /^E[A-Z]+: ([^,]+)/.exec(messageOf(error))?.[1] ?? messageOf(error)
