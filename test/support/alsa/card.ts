import { createServer, type Server } from 'node:net';
import { join } from 'node:path';
import { type RoomOptions, SimulatedRoom } from '../../../dsp/room/room.ts';
import type { RoomSettings } from '../../../dsp/room/settings.ts';
import { QUANTUM } from '../../../dsp/stage.ts';
import { describeCards, noteStreamStart } from './card-files.ts';
import { CardStream } from './card-stream.ts';
import { joined, type Recording } from './recording.ts';

export interface CardOptions extends RoomOptions {
  room?: Partial<RoomSettings>;
  /** Sockets on each side. */
  channels?: number;
  /** The socket, counted from 1, from which the room is wired. */
  firstSocket?: number;
  /** Seconds of sound in a second, as far as the product follows. */
  speed?: number;
}

export const CARD = { name: 'Test Card', serial: 'A1', id: 'Test Card #A1' };
const SILENCE_QUANTA = 20;
const LONGEST_DEBT_MS = 20;
const pair = (): Float32Array[] => [new Float32Array(QUANTUM), new Float32Array(QUANTUM)];

/** The card's converters and the room between them. Its clock waits for the product, so it never drops out unasked. */
export class Card {
  private readonly room: SimulatedRoom;
  private readonly root: string;
  private readonly channels: number;
  private readonly first: number;
  private readonly quantumMs: number;
  private readonly inputs = pair();
  private readonly outputs = pair();
  private server: Server | null = null;
  private number = 0;
  private streams: { capture?: CardStream; playback?: CardStream } = {};
  private dueMs = performance.now();
  private owesRequest = false;
  private underruns = 0;
  private deaf = false;
  private quanta = 0;
  /** A stack, so that one recording may be made within another. */
  private readonly tapes: { lane: number; pieces: Recording[] }[] = [];
  private awaitedSound: { silentQuanta: number; ring(): void } | null = null;
  private alarms: { quanta: number; ring(): void }[] = [];

  constructor(root: string, { room, channels = 2, firstSocket = 1, speed = 1, ...options }: CardOptions) {
    this.room = new SimulatedRoom(room, options);
    [this.root, this.channels, this.first] = [root, channels, firstSocket - 1];
    this.quantumMs = (1000 * QUANTUM) / this.room.sampleRateHz / speed;
    describeCards(root, []);
    setInterval(() => this.run(), 1);
  }

  async plug(number: number = 1, serial: string = CARD.serial): Promise<void> {
    const { channels, root } = this;
    const server = createServer((socket) => {
      const side = (): 'capture' | 'playback' => (stream.capture ? 'capture' : 'playback');
      const opened = (): void => {
        this.streams[side()] = stream;
        if (stream.capture) this.deaf = false;
        noteStreamStart(root, number, stream.capture ? 'pcm0c' : 'pcm0p');
      };
      const stream = new CardStream(socket, channels, opened, () => this.run());
      socket.on('close', () => this.streams[side()] === stream && delete this.streams[side()]);
    });
    [this.server, this.number] = [server, number];
    await new Promise<void>((listening) => server.listen(join(root, `card${number}`), listening));
    const rates = `${this.room.sampleRateHz}`;
    describeCards(root, [{ number, name: CARD.name, serial, inputs: channels, outputs: channels, rates }]);
  }

  unplug(): void {
    describeCards(this.root, []);
    this.server?.close();
    for (const stream of Object.values(this.streams)) stream.end();
  }

  /** The output buffer runs dry, and ALSA has to start it again. */
  underrun(): void {
    this.underruns++;
  }

  /** The input stops without a word, until it is opened anew. */
  loseInput(): void {
    this.deaf = true;
  }

  change(patch: Partial<RoomSettings>): void {
    this.room.change(patch);
  }

  /** The room's true bare margin. The interface's own delay does not alter it. */
  marginDb(): number {
    return this.room.margin().marginDb;
  }

  /** Waits for this much of the card's own time. */
  pass(seconds: number): Promise<void> {
    const quanta = this.quanta + (seconds * this.room.sampleRateHz) / QUANTUM;
    return new Promise((ring) => this.alarms.push({ quanta, ring }));
  }

  /** Waits until the output has been silent for longer than any dropout, and sounds again. */
  soundAfterSilence(): Promise<void> {
    return new Promise((ring) => {
      this.awaitedSound = { silentQuanta: 0, ring };
    });
  }

  startTape(lane: number): void {
    this.tapes.push({ lane, pieces: [] });
  }

  stopTape(): Recording {
    return joined(this.tapes.pop()?.pieces ?? []);
  }

  private run(): void {
    const nowMs = performance.now();
    this.dueMs = Math.max(this.dueMs, nowMs - LONGEST_DEBT_MS);
    while (!this.streams.capture?.busy) {
      if (this.owesRequest) this.request();
      if (this.streams.playback?.busy || this.dueMs > nowMs) return;
      this.step();
    }
  }

  private request(): void {
    this.owesRequest = false;
    if (!this.streams.playback?.askForMore(this.underruns > 0) || this.underruns === 0) return;
    this.underruns--;
    noteStreamStart(this.root, this.number, 'pcm0p');
  }

  private step(): void {
    const { room, inputs, outputs, streams, first } = this;
    for (const lane of outputs) lane.fill(0);
    streams.playback?.play(outputs, first);
    room.capture(inputs);
    room.play(outputs);
    if (!this.deaf) streams.capture?.record(inputs, first);
    for (const { lane, pieces } of this.tapes)
      pieces.push({ source: room.source[lane].slice(), input: inputs[lane].slice(), output: outputs[lane].slice() });
    if (this.awaitedSound && outputs[0].every((sample) => sample === 0)) this.awaitedSound.silentQuanta++;
    else if (this.awaitedSound && this.awaitedSound.silentQuanta > SILENCE_QUANTA) this.awaitedSound.ring();
    this.owesRequest = true;
    this.dueMs += this.quantumMs;
    this.quanta++;
    for (const alarm of this.alarms) if (alarm.quanta <= this.quanta) alarm.ring();
    this.alarms = this.alarms.filter(({ quanta }) => quanta > this.quanta);
  }
}
