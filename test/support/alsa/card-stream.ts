import type { Socket } from 'node:net';
import { QUANTUM } from '../../../dsp/stage.ts';

const HEADER_BYTES = 16;
const SAMPLE_BYTES = 3;
const FULL_SCALE = 2 ** 23;

/** One direction of the test card, as `card.c` speaks it. */
export class CardStream {
  capture = false;
  periodQuanta = 1;
  /** Of the period under way. */
  private quantaDone = 0;
  private bufferBytes = 0;
  private started = false;
  private awaitsReceipt = false;
  private pending: Buffer = Buffer.alloc(0);
  private captured: Buffer[] = [];
  private readonly socket: Socket;
  private readonly channels: number;

  constructor(socket: Socket, channels: number, onHeader: () => void, onData: () => void) {
    this.socket = socket;
    this.channels = channels;
    socket.on('error', () => {});
    socket.on('data', (data: Buffer) => {
      this.pending = Buffer.concat([this.pending, data]);
      if (this.bufferBytes === 0) {
        this.capture = this.pending.readInt32LE(0) === 1;
        this.periodQuanta = this.pending.readInt32LE(8) / QUANTUM;
        this.bufferBytes = this.pending.readInt32LE(12) * channels * SAMPLE_BYTES;
        this.pending = this.pending.subarray(HEADER_BYTES);
        onHeader();
      }
      if (this.capture && this.pending.length > 0) [this.awaitsReceipt, this.pending] = [false, Buffer.alloc(0)];
      onData();
    });
  }

  /** The product has yet to take the last period, or to fill the buffer. */
  get busy(): boolean {
    if (this.capture) return this.awaitsReceipt;
    this.started ||= this.pending.length >= this.bufferBytes;
    return this.started && this.quantaDone === 0 && this.pending.length < this.bufferBytes;
  }

  /** Fills a quantum of the sockets from `first` on, counted from 0. */
  play(lanes: Float32Array[], first: number): void {
    if (!this.started) return;
    for (let lane = 0; lane < lanes.length && first + lane < this.channels; lane++) {
      for (let i = 0; i < QUANTUM; i++) {
        lanes[lane][i] = this.pending.readIntLE(this.offset(i, first + lane), SAMPLE_BYTES) / FULL_SCALE;
      }
    }
    this.pending = this.pending.subarray(this.offset(QUANTUM, 0));
    this.quantaDone = (this.quantaDone + 1) % this.periodQuanta;
  }

  /** Call once after each `play`, when capture has been handed on: a card has the input ready before it asks for more. */
  askForMore(underrun: boolean): boolean {
    if (!this.started || this.quantaDone !== 0) return false;
    this.socket.write(underrun ? 'x' : 'f');
    if (underrun) [this.started, this.pending] = [false, Buffer.alloc(0)];
    return true;
  }

  record(lanes: Float32Array[], first: number): void {
    const bytes = Buffer.alloc(this.offset(QUANTUM, 0));
    for (let lane = 0; lane < lanes.length && first + lane < this.channels; lane++) {
      for (let i = 0; i < QUANTUM; i++) {
        const sample = Math.min(FULL_SCALE - 1, Math.round(lanes[lane][i] * FULL_SCALE));
        bytes.writeIntLE(sample, this.offset(i, first + lane), SAMPLE_BYTES);
      }
    }
    if (this.captured.push(bytes) < this.periodQuanta) return;
    this.socket.write(Buffer.concat(this.captured.splice(0)));
    this.awaitsReceipt = true;
  }

  end(): void {
    this.socket.destroy();
  }

  private offset(frame: number, channel: number): number {
    return (frame * this.channels + channel) * SAMPLE_BYTES;
  }
}
