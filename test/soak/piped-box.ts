import { type ChildProcess, execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, mkdtempSync, openSync, readFileSync, readSync, rmSync, writeSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Processor } from '../support/play-in-room.ts';

/** The box answers a block at a time, as behind a sound card, so this adds to the room's round trip. */
const BLOCK = 512;

/** `ringout pipe` in a process of its own, on named pipes so that a test can talk to it without awaiting. */
export class PipedBox implements Processor {
  private readonly folder = mkdtempSync(join(tmpdir(), 'ringout-soak-'));
  private readonly child: ChildProcess;
  private readonly toBox: number;
  private readonly fromBox: number;
  private readonly heard = new Float32Array(BLOCK);
  private readonly answer = new Float32Array(BLOCK);
  private filled = 0;

  constructor(args: string[]) {
    const [input, output, events] = ['in', 'out', 'events'].map((name) => join(this.folder, name));
    execFileSync('mkfifo', [input, output]);
    const script = 'i=$1 o=$2 e=$3; shift 3; exec "$@" <"$i" >"$o" 2>"$e"';
    const command = [process.execPath, 'dist/ringout.js', 'pipe', ...args];
    this.child = spawn('sh', ['-c', script, 'sh', input, output, events, ...command], { stdio: 'ignore' });
    this.toBox = openSync(input, 'w');
    this.fromBox = openSync(output, 'r');
  }

  process([input]: Float32Array[], [output]: Float32Array[], count: number): void {
    this.heard.set(input, this.filled);
    output.set(this.answer.subarray(this.filled, this.filled + count));
    this.filled = (this.filled + count) % BLOCK;
    if (this.filled > 0) return;
    writeSync(this.toBox, this.heard);
    for (let got = 0; got < this.answer.byteLength; ) {
      const received = readSync(this.fromBox, this.answer, got, this.answer.byteLength - got, null);
      if (received === 0) throw new Error(`ringout pipe ended: ${this.events().slice(-10).join('\n')}`);
      got += received;
    }
  }

  events(): string[] {
    return readFileSync(join(this.folder, 'events'), 'utf8').split('\n').filter(Boolean);
  }

  residentMb(): number {
    return Number(readFileSync(`/proc/${this.child.pid}/status`, 'utf8').match(/VmRSS:\s*(\d+)/)?.[1]) / 1000;
  }

  /** Of the thread that runs the engine. */
  cpuSeconds(): number {
    return Number(readFileSync(`/proc/${this.child.pid}/schedstat`, 'utf8').split(' ')[0]) / 1e9;
  }

  async close(): Promise<void> {
    closeSync(this.toBox);
    closeSync(this.fromBox);
    await once(this.child, 'exit');
    rmSync(this.folder, { recursive: true });
  }
}
