// What a group of processes takes from the machine.
import { readFileSync } from 'node:fs';

const TICKS_PER_SECOND = 100;

export function cpuSeconds(pids: number[]): number {
  const ticks = pids.flatMap((pid) =>
    readFileSync(`/proc/${pid}/stat`, 'utf8').split(') ')[1].split(' ').slice(11, 13),
  );
  return ticks.reduce((sum, count) => sum + Number(count), 0) / TICKS_PER_SECOND;
}

/**
 * Resident megabytes. `own` is what the processes wrote themselves, and `all` adds each mapped file once, whoever else
 * shares it. `summed` counts a shared file for each process, as `top` does. JACK's buffers are the rig's, and left out.
 */
export function memoryMb(pids: number[]): { own: number; all: number; summed: number } {
  let [ownKb, summedKb] = [0, 0];
  const filesKb = new Map<string, number>();
  for (const pid of pids) {
    for (const mapping of readFileSync(`/proc/${pid}/smaps`, 'utf8').split(/^(?=[0-9a-f]+-)/m)) {
      const [, , offset, , , path = ''] = mapping.slice(0, mapping.indexOf('\n')).split(/\s+/);
      if (path.startsWith('/dev/shm/jack')) continue;
      const [resident, own] = [/^Rss: +(\d+)/m, /^Anonymous: +(\d+)/m].map((field) => Number(field.exec(mapping)?.[1]));
      ownKb += own;
      summedKb += resident;
      filesKb.set(path + offset, Math.max(filesKb.get(path + offset) ?? 0, resident - own));
    }
  }
  const sharedKb = [...filesKb.values()].reduce((sum, kb) => sum + kb, 0);
  return { own: ownKb / 1024, all: (ownKb + sharedKb) / 1024, summed: summedKb / 1024 };
}
