import { readFileSync } from 'node:fs';

/** For the kernel's files: a card, a process or a thread can vanish between two reads. */
export function readOrEmpty(path: string): string {
  try {
    return readFileSync(path, 'utf8');
  } catch {
    return '';
  }
}
