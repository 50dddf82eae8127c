import { type ChildProcess, fork, type StdioOptions } from 'node:child_process';
import type { Readable } from 'node:stream';
import { readOrEmpty } from '../read-or-empty.ts';
import { type Line, type Message, unpackError } from './messages.ts';
import { BEAT_MS } from './parent.ts';

const CHECK_MS = 100;
/** For a start, and for the disk. */
const LONGEST_WAIT_MS = 30_000;
const LONGEST_STOP_MS = 6000;

export interface ChildPlan {
  /** As the log calls it: "the audio process". */
  title: string;
  /** The name of a `NAME.entry.ts`. */
  entry: string;
  args: string[];
  nodeOptions: string[];
  stdio: StdioOptions;
  /** How long it may go without a beat. */
  patienceMs(): number;
}

/** Time that a process's main thread has spent waiting for a core. Zero where the system does not tell. */
const queuedMs = (pid?: number): number => Number(readOrEmpty(`/proc/${pid}/schedstat`).split(' ')[1]) / 1e6 || 0;

const awaitsDisk = (pid?: number): boolean => readOrEmpty(`/proc/${pid}/stat`).includes(') D ');

/** Neither child opens a connection, and reading extra certificates would delay every start. */
const { NODE_EXTRA_CA_CERTS: _, ...environment } = process.env;

/** One life of a supervised process. It is killed when its heart stops beating. */
export class Child implements Line {
  /** Why it ended. */
  readonly ended: Promise<Error>;
  private readonly process: ChildProcess;
  private readonly plan: ChildPlan;
  private failure: Error | null = null;
  private risk: Error | null = null;
  private ready = false;
  private silentMs = 0;
  private queuedBeforeMs = 0;

  constructor(plan: ChildPlan) {
    this.plan = plan;
    const { entry, args, nodeOptions, stdio } = plan;
    const module = new URL(`./${entry}.js`, import.meta.url);
    this.process = fork(module, args, { serialization: 'advanced', execArgv: nodeOptions, stdio, env: environment });
    const watch = setInterval(() => this.checkPulse(), CHECK_MS);
    this.listen((message) => {
      this.silentMs = 0;
      if (message.kind === 'ready') this.ready = true;
      if (message.kind === 'risk') this.risk = message.error && unpackError(message.error);
      if (message.kind === 'failed') this.kill(unpackError(message.error));
    });
    this.ended = new Promise<Error>((resolve) => {
      this.process.on('error', (error) => resolve(new Error(`${plan.title} could not start: ${error.message}`)));
      this.process.on('close', (code, signal) => {
        resolve(this.failure ?? this.risk ?? new Error(`${plan.title} ended with ${signal ?? `status ${code}`}`));
      });
    }).finally(() => clearInterval(watch));
  }

  get stderr(): Readable | null {
    return this.process.stderr;
  }

  send(message: Message, done: () => void = () => {}): void {
    if (this.process.connected) this.process.send(message, done);
    else done();
  }

  listen(listener: (message: Message) => void): void {
    this.process.on('message', listener);
  }

  /** Lets it finish in its own way, within reason. */
  async stop(): Promise<void> {
    this.process.kill('SIGTERM');
    const timer = setTimeout(() => this.process.kill('SIGKILL'), LONGEST_STOP_MS);
    await this.ended;
    clearTimeout(timer);
  }

  private kill(failure: Error): void {
    this.failure ??= failure;
    this.process.kill('SIGKILL');
  }

  /** Counts ticks, and leaves out waits for a core or the disk, so that a busy or paused machine is no hang. */
  private checkPulse(): void {
    const { pid } = this.process;
    this.silentMs += CHECK_MS;
    if (this.silentMs === BEAT_MS + CHECK_MS) this.queuedBeforeMs = queuedMs(pid);
    const patienceMs = this.ready ? this.plan.patienceMs() : LONGEST_WAIT_MS;
    if (this.silentMs <= patienceMs) return;
    if (this.silentMs < LONGEST_WAIT_MS && awaitsDisk(pid)) return;
    const excusedMs = queuedMs(pid) - this.queuedBeforeMs;
    if (this.silentMs - excusedMs > patienceMs) this.kill(new Error(`${this.plan.title} stopped answering`));
  }
}
