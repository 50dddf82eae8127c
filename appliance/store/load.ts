import { existsSync, linkSync, readFileSync, renameSync } from 'node:fs';
import { type Format, NewerVersionError, unseal } from './envelope.ts';

export const COPY_SUFFIX = '.copy';

export type Loaded<Value> =
  | { state: 'missing' }
  | { state: 'whole'; value: Value }
  | { state: 'damaged' | 'newer' | 'unreadable'; cause: string };

export function load<Value>(path: string, format: Format<Value>): Loaded<Value> {
  try {
    return { state: 'whole', value: unseal(format, readFileSync(path)) };
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    if (code === 'ENOENT' || code === 'ENOTDIR') return { state: 'missing' };
    if (code === 'EACCES' || code === 'EPERM') return { state: 'unreadable', cause: 'permission is denied' };
    return { state: error instanceof NewerVersionError ? 'newer' : 'damaged', cause: message };
  }
}

/** Keeps a damaged file under a name that no write will touch. */
export function keepAside(path: string): void {
  if (!existsSync(path)) return;
  let number = 1;
  while (existsSync(`${path}.damaged-${number}`)) number++;
  // A file is linked, not moved: a power cut now must not leave the next start with no file and no warning.
  try {
    linkSync(path, `${path}.damaged-${number}`);
  } catch {
    renameSync(path, `${path}.damaged-${number}`);
  }
}
