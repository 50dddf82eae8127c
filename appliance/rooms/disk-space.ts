import { statfs } from 'node:fs/promises';
import { ApiError } from '../api/errors.ts';

/** The settings and the log must always find room. */
const SPARE_BYTES = 100e6;

export async function checkDiskHas(bytes: number, folder: string): Promise<void> {
  const { bavail, bsize } = await statfs(folder);
  if (bavail * bsize >= bytes + SPARE_BYTES) return;
  const needed = Math.ceil((bytes + SPARE_BYTES) / 1e6);
  throw new ApiError(
    507,
    `this needs ${needed} MB free on the box's disk: use a shorter recording, or free some space`,
  );
}
