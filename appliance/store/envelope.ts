// The one form of every stored file and of a backup: JSON and, if the data holds arrays of bytes or samples, a zero
// byte and those arrays. docs/formats.md describes it.
import { createHash } from 'node:crypto';
import packageJson from '../../package.json' with { type: 'json' };
import { nestsDeeperThan } from './nesting.ts';

const LONGEST_JSON_BYTES = 32 * 2 ** 20;
const DEEPEST_NESTING = 32;

export interface Format<Value> {
  name: string;
  version: number;
  /** Checks data of this version or an older one, and gives it in today's form. Throws if it is not whole. */
  read(data: unknown, version: number): Value;
  /** The data to store, where that is not the value itself. */
  write?(value: Value): unknown;
}

export class NewerVersionError extends Error {
  override readonly name = 'NewerVersionError';
}

function checksumOf(data: unknown, arrays: readonly Uint8Array[]): string {
  const hash = createHash('sha256').update(JSON.stringify(data));
  for (const array of arrays) hash.update(array);
  return hash.digest('hex');
}

/** The pieces of the file, in order. They share memory with the value's arrays. */
export function seal({ name, version, write }: Format<unknown>, value: unknown): Uint8Array[] {
  const arrays: Uint8Array[] = [];
  let offset = 0;
  const lift = (part: unknown): unknown => {
    if (part instanceof Uint8Array || part instanceof Float32Array) {
      arrays.push(new Uint8Array(part.buffer, part.byteOffset, part.byteLength));
      offset += part.byteLength;
      return { [part instanceof Uint8Array ? '$bytes' : '$float32']: [offset - part.byteLength, offset] };
    }
    if (typeof part !== 'object' || part === null) return part;
    if (Array.isArray(part)) return part.map(lift);
    return Object.fromEntries(Object.entries(part).map(([key, member]) => [key, lift(member)]));
  };
  const data = lift(write ? write(value) : value);
  const head = { format: `ringout/${name}`, version, release: packageJson.version, sha256: checksumOf(data, arrays) };
  const json = Buffer.from(`${JSON.stringify({ ...head, data }, null, arrays.length > 0 ? 0 : 1)}\n`);
  return arrays.length > 0 ? [json, Uint8Array.of(0), ...arrays] : [json];
}

function restoreArrays(data: unknown, tail: Uint8Array): unknown {
  let next = 0;
  const lower = (part: unknown): unknown => {
    if (typeof part !== 'object' || part === null) return part;
    if (Array.isArray(part)) return part.map(lower);
    const { $bytes, $float32 } = part as Record<string, [number, number] | undefined>;
    const span = $bytes ?? $float32;
    if (!span) return Object.fromEntries(Object.entries(part).map(([key, member]) => [key, lower(member)]));
    // Spans follow each other, so a small file can never unfold into a large one.
    if (span[0] !== next || !(span[1] >= next && span[1] <= tail.length)) throw new Error('it is cut short');
    const bytes = tail.subarray(next, span[1]);
    next = span[1];
    return $bytes ? bytes : new Float32Array(new Uint8Array(bytes).buffer);
  };
  return lower(data);
}

function parseHead(bytes: Uint8Array): Record<string, unknown> {
  if (bytes.length === 0) throw new Error('it is empty');
  if (bytes.length > LONGEST_JSON_BYTES) throw new Error('it is not a ringout file');
  const text = new TextDecoder().decode(bytes);
  if (nestsDeeperThan(text, DEEPEST_NESTING)) throw new Error(`it nests more than ${DEEPEST_NESTING} deep`);
  try {
    return Object(JSON.parse(text));
  } catch {
    throw new Error('it is cut short, or not a ringout file');
  }
}

/** Throws `NewerVersionError`, or an error that says in a few words how the file is damaged. */
export function unseal<Value>(format: Format<Value>, bytes: Uint8Array): Value {
  const zero = bytes.indexOf(0);
  const tail = zero < 0 ? new Uint8Array() : bytes.subarray(zero + 1);
  const { format: name, version, release, sha256, data } = parseHead(zero < 0 ? bytes : bytes.subarray(0, zero));
  if (name !== `ringout/${format.name}`) throw new Error(`it is not a ringout ${format.name} file`);
  if (typeof version !== 'number' || !Number.isInteger(version) || version < 1) throw new Error('it has no version');
  if (version > format.version) {
    throw new NewerVersionError(`it has format ${version}, and this release reads up to ${format.version}`);
  }
  if (data === undefined) throw new Error('it holds no data');
  if (sha256 !== undefined && sha256 !== checksumOf(data, [tail])) throw new Error('its checksum does not match');
  try {
    return format.read(restoreArrays(data, tail), version);
  } catch (error) {
    // A later release may add a setting or widen a range and keep the format. That is no damage.
    const later =
      typeof release === 'string' && release.localeCompare(packageJson.version, 'en', { numeric: true }) > 0;
    throw later ? new NewerVersionError(`release ${release.slice(0, 20)} wrote it`) : error;
  }
}
