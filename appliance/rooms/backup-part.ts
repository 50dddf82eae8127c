import { readFile } from 'node:fs/promises';
import type { BackupPart } from '../api/backup.ts';
import { type CaptureWithFile, type Library, readCaptures } from './library.ts';
import { LIBRARY_LIMITS } from './limits.ts';

function read(data: unknown): CaptureWithFile[] {
  if (!Array.isArray(data)) throw new Error('it is not a list');
  const captures = readCaptures(data.map((item) => item?.capture));
  if (new Set(captures.map(({ id }) => id)).size < captures.length) throw new Error('two captures have the same id');
  if (captures.reduce((sum, { bytes }) => sum + bytes, 0) > LIBRARY_LIMITS.totalBytes) {
    throw new Error(`they take more than ${LIBRARY_LIMITS.totalBytes / 1e6} MB`);
  }
  return captures.map((capture, index) => {
    const { wav } = data[index];
    if (wav instanceof Uint8Array && wav.length === capture.bytes) return { capture, wav };
    throw new Error(`the file of ${JSON.stringify(capture.name)} is not whole`);
  });
}

async function save(library: Library): Promise<CaptureWithFile[]> {
  const saved: CaptureWithFile[] = [];
  for (const capture of library.captures) {
    // A file that has been lost must not keep the rest from being saved.
    const wav = await readFile(library.stored(capture.id).path).catch(() => null);
    if (wav?.length === capture.bytes) saved.push({ capture, wav });
  }
  return saved;
}

export const capturesPart = (library: Library): BackupPart<CaptureWithFile[]> => ({
  name: 'captures',
  version: 1,
  read,
  save: () => library.turns.insist(() => save(library)),
  restore: (captures) => library.turns.insist(() => library.replaceAll(captures)),
});
