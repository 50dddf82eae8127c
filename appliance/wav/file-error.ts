const CAUSES = new Map([
  ['ENOENT', 'there is no such file or folder'],
  ['ENOTDIR', 'a part of the path is not a folder'],
  ['EISDIR', 'it is a folder, so name a file'],
  ['EACCES', 'permission is denied'],
  ['EPERM', 'permission is denied'],
  ['EROFS', 'the disk is read-only'],
  ['ENOSPC', 'the disk is full, so free some space or choose another disk'],
  ['EDQUOT', 'the disk quota is full, so free some space or choose another disk'],
  ['EFBIG', 'the file is too large for this disk or for the file size limit'],
  ['ENAMETOOLONG', 'the name is too long'],
  ['EPIPE', 'the program that was reading it has stopped'],
]);

/** The system's error in plain words. It keeps its `code`. */
export function fileError(verb: 'read' | 'write', name: string, error: unknown): NodeJS.ErrnoException {
  const { code, message } = error as NodeJS.ErrnoException;
  return Object.assign(new Error(`cannot ${verb} ${name}: ${CAUSES.get(code ?? '') ?? message}`), { code });
}
