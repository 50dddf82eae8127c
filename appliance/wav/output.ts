import { constants, fstatSync, rmSync, type Stats } from 'node:fs';
import { access, type FileHandle, open, realpath, rename, stat } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { InputError } from '../../dsp/input-error.ts';
import { fileError } from './file-error.ts';
import { isStandardInput } from './source.ts';

/** Where bytes go. A file appears whole under its name, or not at all. */
export interface Output {
  append(bytes: Uint8Array): Promise<void>;
  /** Puts `header` over the first bytes, unless they have already gone down a pipe, and closes. */
  commit(header: Uint8Array): Promise<void>;
  discard(): Promise<void>;
}

export interface OutputOptions {
  /** Paths that are being read. The output may not be one of them, under any name. */
  inputs?: string[];
  /** What messages call it, if not by its path. */
  name?: string;
}

interface Scratch {
  path: string;
  remove(): void;
}

const UNFINISHED_SUFFIX = '.part';

const unfinished = new Set<string>();

/** For a process that is about to die by a signal. Any other end does this by itself. */
export function removeUnfinishedOutputs(): void {
  for (const path of unfinished) rmSync(path, { force: true });
}
process.on('exit', removeUnfinishedOutputs);

export const isStandardOutput = (path: string): boolean => path === '-' || path === '/dev/stdout';

const statOrNothing = (path: string): Promise<Stats | undefined> => stat(path).catch(() => undefined);

async function writeAll(handle: FileHandle, bytes: Uint8Array, position: number | null): Promise<void> {
  for (let done = 0; done < bytes.length; ) {
    const at = position === null ? null : position + done;
    done += (await handle.write(bytes, done, bytes.length - done, at)).bytesWritten;
  }
}

function standardOutput(): Output {
  // The failure reaches the write's callback; without a listener it would also be thrown.
  process.stdout.on('error', () => {});
  return {
    append: (bytes: Uint8Array): Promise<void> =>
      new Promise((resolve, reject) => process.stdout.write(bytes, (error) => (error ? reject(error) : resolve()))),
    async commit(): Promise<void> {},
    async discard(): Promise<void> {},
  };
}

async function deviceOutput(path: string): Promise<Output> {
  const handle = await open(path, 'w');
  return {
    append: (bytes: Uint8Array): Promise<void> => writeAll(handle, bytes, null),
    commit: (): Promise<void> => handle.close(),
    discard: (): Promise<void> => handle.close(),
  };
}

/** A new name beside `path`, which is removed when the process ends unless it is released first. */
function scratchBeside(path: string): Scratch {
  const scratch = join(
    dirname(path),
    `.ringout-${process.pid}-${Math.random().toString(36).slice(2)}${UNFINISHED_SUFFIX}`,
  );
  unfinished.add(scratch);
  return {
    path: scratch,
    remove(): void {
      unfinished.delete(scratch);
      rmSync(scratch, { force: true });
    },
  };
}

/** A place for work on the way to an output: on its disk, or among the temporary files if it is a pipe or device. */
export async function scratchFor(output: string): Promise<Scratch> {
  const isStream = isStandardOutput(output) || (await statOrNothing(output))?.isFile() === false;
  return scratchBeside(isStream ? join(tmpdir(), 'stream') : output);
}

async function fileOutput(path: string, existing: Stats | undefined): Promise<Output> {
  const target = existing ? await realpath(path) : path;
  if (existing) await access(target, constants.W_OK);
  const scratch = scratchBeside(target);
  const handle = await open(scratch.path, 'wx', existing?.mode).catch((error) => {
    unfinished.delete(scratch.path);
    throw error;
  });
  return {
    append: (bytes: Uint8Array): Promise<void> => writeAll(handle, bytes, null),
    async commit(header: Uint8Array): Promise<void> {
      await writeAll(handle, header, 0);
      await handle.close();
      await rename(scratch.path, target);
      unfinished.delete(scratch.path);
    },
    async discard(): Promise<void> {
      scratch.remove();
      await handle.close();
    },
  };
}

/** Refuses an output that is one of the inputs, by any path or link. */
export async function checkNotAnInput(path: string, inputs: string[]): Promise<void> {
  const output = isStandardOutput(path) ? fstatSync(1) : await statOrNothing(path);
  if (!output?.isFile()) return;
  for (const input of inputs) {
    const stats = isStandardInput(input) ? fstatSync(0) : await statOrNothing(input);
    if (stats?.dev === output.dev && stats.ino === output.ino) {
      throw new InputError(`the output ${path} is the same file as the input ${input}: choose another name`);
    }
  }
}

/** `-` is standard output. */
export async function openOutput(path: string, options: OutputOptions): Promise<Output> {
  const { inputs = [], name = isStandardOutput(path) ? 'standard output' : path } = options;
  await checkNotAnInput(path, inputs);
  const explain = (error: unknown): never => {
    throw fileError('write', name, error);
  };
  const existing = await statOrNothing(path);
  const output = isStandardOutput(path)
    ? standardOutput()
    : await (existing && !existing.isFile() ? deviceOutput(path) : fileOutput(path, existing)).catch(explain);
  return {
    append: (bytes: Uint8Array): Promise<void> => output.append(bytes).catch(explain),
    commit: (header: Uint8Array): Promise<void> => output.commit(header).catch(explain),
    discard: output.discard,
  };
}
