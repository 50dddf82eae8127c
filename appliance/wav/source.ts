import { type FileHandle, open } from 'node:fs/promises';
import { fileError } from './file-error.ts';

/** Bytes from a file, a pipe or memory. */
export interface ByteSource {
  /** Null for a pipe, which can only be read forwards. */
  readonly size: number | null;
  /** Fills `into` from `position`, and gives a smaller count only at the end. */
  read(into: Uint8Array, position: number): Promise<number>;
  close(): Promise<void>;
}

/** How far a pipe can be wound back, so that a header can be looked at before it is taken. */
const REWIND_BYTES = 64;
const PIPE_READ_BYTES = 1 << 16;

export const isStandardInput = (path: string): boolean => path === '-' || path === '/dev/stdin';

export function memorySource(bytes: Uint8Array): ByteSource {
  return {
    size: bytes.length,
    async read(into: Uint8Array, position: number): Promise<number> {
      const part = bytes.subarray(position, position + into.length);
      into.set(part);
      return part.length;
    },
    async close(): Promise<void> {},
  };
}

export function pipeSource(pieces: AsyncIterable<Uint8Array>): ByteSource {
  const iterator = pieces[Symbol.asyncIterator]();
  let held: Uint8Array = new Uint8Array(0);
  let heldFrom = 0;
  return {
    size: null,
    async read(into: Uint8Array, position: number): Promise<number> {
      if (position < heldFrom) throw new Error('a pipe cannot be read twice');
      for (let count = 0; ; ) {
        const from = position + count - heldFrom;
        const part = held.subarray(from, from + into.length - count);
        into.set(part, count);
        count += part.length;
        const next = count < into.length ? await iterator.next() : undefined;
        if (!next || next.done) return count;
        const kept = held.subarray(-REWIND_BYTES);
        heldFrom += held.length - kept.length;
        held = Buffer.concat([kept, next.value]);
      }
    },
    async close(): Promise<void> {
      await iterator.return?.();
    },
  };
}

/** Reads only when asked: a read left waiting on a pipe would keep the process from ending. */
async function* piecesOf(handle: FileHandle): AsyncGenerator<Uint8Array> {
  try {
    const piece = new Uint8Array(PIPE_READ_BYTES);
    for (;;) {
      const { bytesRead } = await handle.read(piece, 0, piece.length, null);
      if (bytesRead === 0) return;
      yield piece.subarray(0, bytesRead);
    }
  } finally {
    await handle.close();
  }
}

function fileSource(handle: FileHandle, size: number, name: string): ByteSource {
  return {
    size,
    async read(into: Uint8Array, position: number): Promise<number> {
      let count = 0;
      while (count < into.length && position + count < size) {
        const { bytesRead } = await handle.read(into, count, into.length - count, position + count).catch((error) => {
          throw fileError('read', name, error);
        });
        if (bytesRead === 0) break;
        count += bytesRead;
      }
      return count;
    },
    close: (): Promise<void> => handle.close(),
  };
}

/** `-` is standard input. */
export async function openSource(path: string, name: string): Promise<ByteSource> {
  if (isStandardInput(path)) return pipeSource(process.stdin);
  const handle = await open(path, 'r').catch((error) => {
    throw fileError('read', name, error);
  });
  const stats = await handle.stat();
  if (stats.isDirectory()) {
    await handle.close();
    throw fileError('read', name, { code: 'EISDIR' });
  }
  return stats.isFile() ? fileSource(handle, stats.size, name) : pipeSource(piecesOf(handle));
}
