import { InputError } from '../../dsp/input-error.ts';
import { type Format, NewerVersionError, seal, unseal } from '../store/envelope.ts';
import { ApiError } from './errors.ts';
import type { Restored } from './wire.ts';

export const LARGEST_BACKUP_BYTES = 128 * 2 ** 20;

export interface RestoreContext {
  /** The backup was made with the interface that this box uses. The first part, the settings, finds that out. */
  sameInterface: boolean;
  /** Tells the user something that they must know or do now. */
  note(text: string): void;
}

export interface BackupPart<Value> extends Format<Value> {
  /** Plain data, which may hold `Uint8Array` and `Float32Array`. */
  save(): unknown;
  /** Called only when every part has been read without fault. Replaces what the box has. */
  restore(value: Value, context: RestoreContext): void | Promise<void>;
}

type Parts = Record<string, { version: number; data: unknown } | undefined>;

/** Everything as one file. Parts are restored in the order in which they were added. */
export class Backup {
  private readonly parts: BackupPart<unknown>[] = [];
  private restoring = false;
  private readonly format: Format<[BackupPart<unknown>, unknown][]> = {
    name: 'backup',
    version: 1,
    read: (data) => this.readParts(Object(data)),
  };

  add<Value>(part: BackupPart<Value>): void {
    this.parts.push(part);
  }

  /** The pieces of the file, in order. */
  async save(): Promise<Uint8Array[]> {
    const parts: Parts = {};
    for (const part of this.parts) parts[part.name] = { version: part.version, data: await part.save() };
    return seal(this.format, parts);
  }

  async restore(bytes: Uint8Array): Promise<Restored> {
    if (this.restoring) throw new ApiError(409, 'a backup is being restored: wait until it is done');
    const values = this.unpack(bytes);
    const parts: string[] = [];
    const notes: string[] = [];
    const context: RestoreContext = { sameInterface: false, note: (text) => notes.push(text) };
    this.restoring = true;
    try {
      for (const [part, value] of values) {
        try {
          await part.restore(value, context);
          parts.push(part.name);
        } catch (error) {
          // The parts before it have changed the box, so a bare refusal would be a lie.
          notes.push(`The part "${part.name}" could not be restored: ${(error as Error).message}`);
        }
      }
    } finally {
      this.restoring = false;
    }
    return { parts, notes };
  }

  private unpack(bytes: Uint8Array): [BackupPart<unknown>, unknown][] {
    try {
      return unseal(this.format, bytes);
    } catch (error) {
      const { message } = error as Error;
      if (!(error instanceof NewerVersionError)) throw new InputError(`this file cannot be restored: ${message}`);
      throw new InputError(`this backup is from a newer version of ringout (${message}): upgrade this box first`);
    }
  }

  private readParts(saved: Parts): [BackupPart<unknown>, unknown][] {
    const unknown = Object.keys(saved).find((name) => !this.parts.some((part) => part.name === name));
    if (unknown) throw new NewerVersionError(`it has a part called ${JSON.stringify(unknown.slice(0, 40))}`);
    if (!saved.settings) throw new Error('it holds no settings');
    return this.parts
      .filter(({ name }) => saved[name] !== undefined)
      .map((part) => {
        const { version, data } = Object(saved[part.name]);
        if (!Number.isInteger(version) || version < 1) throw new Error(`${part.name}: it has no version`);
        if (version > part.version) throw new NewerVersionError(`${part.name} has format ${version}`);
        try {
          return [part, part.read(data, version)];
        } catch (error) {
          throw new Error(`${part.name}: ${(error as Error).message}`);
        }
      });
  }
}
