import { mkdir, open, rename, rm, stat } from 'node:fs/promises';
import { dirname } from 'node:path';

export const UNFINISHED_SUFFIX = '.unfinished';

/** A rename or a removal survives a power cut only once its directory is on the disk. */
export async function syncDirectory(directory: string): Promise<void> {
  const handle = await open(directory, 'r');
  try {
    await handle.sync();
  } finally {
    await handle.close();
  }
}

/** Whenever the power goes, the file is whole, old or new. One path takes one writer at a time. */
export async function writeAtomically(path: string, pieces: readonly Uint8Array[]): Promise<void> {
  const directory = dirname(path);
  const made = await mkdir(directory, { recursive: true, mode: 0o700 });
  if (made) await syncDirectory(dirname(made));
  const unfinished = path + UNFINISHED_SUFFIX;
  try {
    await rm(unfinished, { force: true });
    const handle = await open(unfinished, 'wx', 0o600);
    try {
      // What root writes from the command line must stay readable to the service's user. Not every disk knows owners.
      const { uid, gid } = await stat(directory);
      if (process.getuid?.() === 0 && uid !== 0) await handle.chown(uid, gid).catch(() => {});
      for (const piece of pieces) await handle.writeFile(piece);
      await handle.sync();
    } finally {
      await handle.close();
    }
    await rename(unfinished, path);
  } catch (error) {
    await rm(unfinished, { force: true }).catch(() => {});
    throw error;
  }
  await syncDirectory(directory);
}
