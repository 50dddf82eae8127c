import { sharedFloat64, sharedInt32 } from './math/shared-memory.ts';

/** What the audio thread can report, with the names of the figures that come with it. */
const EVENT_FIELDS = {
  howl: ['frequencyHz', 'levelDbfs'],
  notchAdded: ['frequencyHz', 'depthDb'],
  notchDeepened: ['frequencyHz', 'depthDb'],
  notchMoved: ['frequencyHz', 'fromHz'],
  notchReleased: ['frequencyHz'],
  notchGivenUp: ['frequencyHz'],
  notchBankFull: ['frequencyHz'],
  guardEngaged: ['reductionDb'],
  guardReleased: [],
  gainHeld: ['reductionDb'],
  gainRestored: [],
  roundTripJumped: ['bySamples'],
  modelShortened: ['modelSeconds'],
  badInput: [],
} as const;

export type EngineEventName = keyof typeof EVENT_FIELDS;
export type EngineEvent = {
  [Name in EngineEventName]: { event: Name; channel: number; atSeconds: number } & Record<
    (typeof EVENT_FIELDS)[Name][number],
    number
  >;
}[EngineEventName];

const NAMES = Object.keys(EVENT_FIELDS) as EngineEventName[];
const CAPACITY = 256;
const RECORD_LENGTH = 5;
const WRITTEN = 0;
const READ = 1;

/** A queue from one writer to one reader. */
export interface EventQueue {
  counters: Int32Array;
  records: Float64Array;
}

export const createEventQueue = (): EventQueue => ({
  counters: sharedInt32(2),
  records: sharedFloat64(CAPACITY * RECORD_LENGTH),
});

/** The audio thread's end. A full queue drops the new event, since the sound cannot wait. */
export class EventWriter {
  private readonly queue: EventQueue;
  private readonly quanta = new Float64Array(1);

  constructor(queue: EventQueue) {
    this.queue = queue;
  }

  tick(): void {
    this.quanta[0] += 1;
  }

  report(name: EngineEventName, channel: number, first = 0, second = 0): void {
    const { counters, records } = this.queue;
    const written = Atomics.load(counters, WRITTEN);
    if (((written - Atomics.load(counters, READ)) | 0) >= CAPACITY) return;
    const at = (written & (CAPACITY - 1)) * RECORD_LENGTH;
    records[at] = NAMES.indexOf(name);
    records[at + 1] = channel;
    records[at + 2] = this.quanta[0];
    records[at + 3] = first;
    records[at + 4] = second;
    Atomics.store(counters, WRITTEN, written + 1);
  }
}

/** The control side's end: takes all that is waiting. */
export function drainEvents({ counters, records }: EventQueue, quantumSeconds: number): EngineEvent[] {
  const events: EngineEvent[] = [];
  const written = Atomics.load(counters, WRITTEN);
  for (let next = Atomics.load(counters, READ); next !== written; next = (next + 1) | 0) {
    const at = (next & (CAPACITY - 1)) * RECORD_LENGTH;
    const event = NAMES[records[at]];
    const figures = EVENT_FIELDS[event].map((field, index) => [field, records[at + 3 + index]]);
    const atSeconds = records[at + 2] * quantumSeconds;
    events.push({ event, channel: records[at + 1], atSeconds, ...Object.fromEntries(figures) });
  }
  Atomics.store(counters, READ, written);
  return events;
}
