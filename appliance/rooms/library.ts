import { randomBytes } from 'node:crypto';
import { readdir, readFile } from 'node:fs/promises';
import { Type } from 'typebox';
import type { Box } from '../api/box.ts';
import { checked } from '../api/checked.ts';
import { ApiError } from '../api/errors.ts';
import { UNFINISHED_SUFFIX } from '../store/atomic-file.ts';
import type { Document } from '../store/document.ts';
import type { Stored } from './jobs.ts';
import { LIBRARY_LIMITS } from './limits.ts';
import { runJob, Turns } from './run-job.ts';
import { type Capture, type CaptureChange, capture } from './schemas.ts';

export interface CaptureWithFile {
  capture: Capture;
  wav: Uint8Array;
}

const FOLDER = 'captures';
const NO_CLEAN_UP = { rumble: false, gap: false, tail: false, normalise: false };
const fileOf = (id: string): string => `${FOLDER}/${id}.wav`;
const megabytes = (bytes: number): string => `${Number((bytes / 1e6).toFixed(1))} MB`;

export const readCaptures = (data: unknown): Capture[] =>
  checked(Type.Array(capture, { maxItems: LIBRARY_LIMITS.captures }), data);

/** The captures: a list, and for each a WAV file that never changes. Clean-up is applied on the way out. */
export class Library {
  /** Jobs and changes to the files take turns, which bounds memory and keeps the cap true. */
  readonly turns = new Turns();
  readonly closing: AbortSignal;
  private readonly box: Box;
  private readonly list: Document<Capture[]>;

  constructor(box: Box, closing: AbortSignal) {
    this.box = box;
    this.closing = closing;
    this.list = box.store.open({
      name: 'captures',
      title: 'captures',
      version: 1,
      read: readCaptures,
      empty: () => [],
    });
    void this.turns.insist(() => this.recover());
  }

  get captures(): Capture[] {
    return this.list.value;
  }

  get usedBytes(): number {
    return this.captures.reduce((sum, { bytes }) => sum + bytes, 0);
  }

  get(id: string): Capture {
    const found = this.captures.find((one) => one.id === id);
    if (!found) throw new ApiError(404, 'there is no such capture: it may have been deleted');
    return found;
  }

  stored(id: string, original: boolean = false): Stored {
    const { name, cleanUp } = this.get(id);
    const isCleaned = !original && Object.values(cleanUp).includes(true);
    return { path: this.box.store.pathOf(fileOf(id)), name, cleanUp: isCleaned ? cleanUp : null };
  }

  checkSpaceFor(bytes: number): void {
    const { captures, totalBytes } = LIBRARY_LIMITS;
    if (this.captures.length >= captures)
      throw new ApiError(507, `the library is full at ${captures} captures: delete one`);
    if (this.usedBytes + bytes <= totalBytes) return;
    const left = `${megabytes(totalBytes - this.usedBytes)} of its ${megabytes(totalBytes)} left`;
    throw new ApiError(507, `this takes ${megabytes(bytes)}, and the library has ${left}: delete a capture`);
  }

  /** Call in a turn. */
  async add(bytes: Uint8Array, name: string, source: Capture['source'], warnings: string[] = []): Promise<Capture> {
    const added = await this.describe(randomBytes(6).toString('hex'), bytes, name, source);
    added.warnings.push(...warnings);
    await this.box.store.writeFile(fileOf(added.id), bytes);
    await this.keep([added, ...this.captures]);
    return added;
  }

  async change(id: string, { name, cleanUp }: CaptureChange): Promise<Capture> {
    const old = this.get(id);
    const changed = { ...old, name: name?.trim() ?? old.name, cleanUp: { ...old.cleanUp, ...cleanUp } };
    await this.keep(this.captures.map((one) => (one === old ? changed : one)));
    return changed;
  }

  /** Call in a turn. The file goes first, since one that outlived its entry would be recovered. */
  async remove(id: string): Promise<void> {
    await this.box.store.removeFile(fileOf(this.get(id).id));
    await this.keep(this.captures.filter((one) => one.id !== id));
  }

  /** Call in a turn. */
  async replaceAll(next: CaptureWithFile[]): Promise<void> {
    const { store } = this.box;
    for (const { capture, wav } of next) await store.writeFile(fileOf(capture.id), wav);
    const gone = this.captures.filter(({ id }) => !next.some(({ capture }) => capture.id === id));
    await this.keep(next.map(({ capture }) => capture));
    for (const { id } of gone) await store.removeFile(fileOf(id));
  }

  private async describe(id: string, bytes: Uint8Array, name: string, source: Capture['source']): Promise<Capture> {
    this.checkSpaceFor(bytes.length);
    const facts = await runJob('describe', { bytes, name }, this.closing);
    return {
      id,
      name,
      createdAt: new Date().toISOString(),
      source,
      bytes: bytes.length,
      cleanUp: NO_CLEAN_UP,
      ...facts,
    };
  }

  private async keep(captures: Capture[]): Promise<void> {
    this.list.set(captures);
    this.box.live.changed('captures');
    await this.list.flush();
  }

  /** Takes in the files that a power cut or a damaged list left without an entry. */
  private async recover(): Promise<void> {
    const { store, log } = this.box;
    for (const file of await readdir(store.pathOf(FOLDER)).catch(() => [])) {
      try {
        if (file.endsWith(UNFINISHED_SUFFIX)) await store.removeFile(`${FOLDER}/${file}`);
        const id = /^([\w-]{1,64})\.wav$/.exec(file)?.[1];
        if (!id || this.captures.some((one) => one.id === id)) continue;
        const bytes = await readFile(store.pathOf(fileOf(id)));
        await this.keep([await this.describe(id, bytes, `Recovered ${id.slice(0, 12)}`, 'upload'), ...this.captures]);
      } catch (error) {
        if (this.closing.aborted) return;
        const message = `${FOLDER}/${file} is not in the library: ${(error as Error).message}`;
        log.add({ topic: 'system', level: 'warning', event: 'captureUnreadable', message });
      }
    }
  }
}
