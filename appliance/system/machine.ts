import { execFile } from 'node:child_process';
import { accessSync, constants, existsSync, readdirSync, readFileSync, statfsSync } from 'node:fs';
import { dirname, resolve } from 'node:path';

export interface Disk {
  totalBytes: number;
  freeBytes: number;
  readOnly: boolean;
  /** What is written there may not outlast a power cut. */
  volatile: boolean;
}

/** What the checks may ask of the computer. Whatever is missing or forbidden reads as `null`, or as empty. */
export interface Machine {
  /** Without the space around it. */
  read(path: string): string | null;
  list(folder: string): string[];
  /** What a program printed, if it succeeded. */
  run(program: string, ...args: string[]): Promise<string | null>;
  /** The disk that holds a folder, or would hold it. */
  disk(folder: string): Disk | null;
}

const GIVE_UP_MS = 3000;
const [TMPFS, OVERLAYFS] = [0x01021994, 0x794c7630];

function attempt<Value>(action: () => Value): Value | null {
  try {
    return action();
  } catch {
    return null;
  }
}

function isReadOnly(folder: string): boolean {
  try {
    accessSync(folder, constants.W_OK);
    return false;
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'EROFS';
  }
}

const nearestExisting = (path: string): string => (existsSync(path) ? path : nearestExisting(dirname(path)));

export const thisMachine: Machine = {
  read: (path) => attempt(() => readFileSync(path, 'utf8').replaceAll('\0', ' ').trim()),
  list: (folder) => attempt(() => readdirSync(folder)) ?? [],
  run: (program, ...args) =>
    new Promise((done) => {
      const env = { PATH: `${process.env.PATH}:/usr/sbin:/sbin`, LC_ALL: 'C' };
      execFile(program, args, { env, timeout: GIVE_UP_MS }, (error, stdout) => done(error ? null : stdout.trim()));
    }),
  disk: (folder) =>
    attempt(() => {
      const existing = nearestExisting(resolve(folder));
      const { bsize, blocks, bavail, type } = statfsSync(existing);
      const volatile = type === TMPFS || type === OVERLAYFS;
      return { totalBytes: bsize * blocks, freeBytes: bsize * bavail, readOnly: isReadOnly(existing), volatile };
    }),
};

/** The paths under `folder` whose steps match the patterns, one for each level. */
export const findPaths = (machine: Machine, folder: string, ...steps: RegExp[]): string[] =>
  steps.reduce(
    (paths, step) =>
      paths.flatMap((path) =>
        machine
          .list(path)
          .filter((name) => step.test(name))
          .map((name) => `${path}/${name}`),
      ),
    [folder],
  );
