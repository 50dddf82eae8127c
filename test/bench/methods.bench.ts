// Added gain on speech for each way of fighting feedback, in the simulated rooms. An argument picks methods by name.
import { SimulatedRoom } from '../../dsp/room/room.ts';
import type { RoomKind, RoomSettings } from '../../dsp/room/settings.ts';
import { ClosedLoop } from '../support/closed-loop.ts';
import { emptyRoom, measure, NOTCHES_ALONE } from '../support/measuring.ts';
import { type Processor, playInRoom, WIRE } from '../support/play-in-room.ts';
import { LmsCanceller, TAPS } from './lms-canceller.ts';

const ROOMS: RoomKind[] = ['small', 'wedge', 'dry', 'boomy', 'reverberant'];
const START_DB = -4;
const DB_PER_SECOND = 2;
const HOLD_SECONDS = 8;
const HOWL_SHARE = 0.03;

type Method = (room: Partial<RoomSettings>) => { room: SimulatedRoom; box: Processor };

const plain =
  (make: (room: SimulatedRoom) => Processor): Method =>
  (settings) => {
    const room = new SimulatedRoom(settings);
    return { room, box: make(room) };
  };
const cold =
  (settings = {}): Method =>
  (room) =>
    new ClosedLoop({ room, settings });
const calibrated =
  (settings = {}, layout: RoomSettings['layout'] = 'single'): Method =>
  (room) => {
    const loop = emptyRoom({ room: { ...room, layout }, settings });
    measure(loop, 'unattended');
    loop.room.change({ programme: 'speech' });
    return loop;
  };

const METHODS: [string, Method, mostDb: number][] = [
  ['plain wire', plain(() => WIRE), 12],
  ['FIR by LMS', plain((room) => new LmsCanceller(room, 0)), 12],
  ['IIR by LMS', plain((room) => new LmsCanceller(room, TAPS)), 12],
  ['live notches', cold(NOTCHES_ALONE), 12],
  ['calibrated notches', calibrated(NOTCHES_ALONE), 12],
  ['ringout, never calibrated', cold(), 28],
  ['ringout', calibrated(), 28],
  ['ringout, stereo pair', calibrated({ routing: 'linked' }, 'stereo'), 28],
  ['ringout, two wedges', calibrated({ routing: 'independent' }, 'twoWedges'), 28],
];

/** The fader less what the box took away, or `null` if the show was not clean. */
function show(method: Method, kind: RoomKind, faderDb: number): number | null {
  const { room, box } = method({ room: kind, faderDb: START_DB });
  const holdFrom = 4 + (faderDb - START_DB) / DB_PER_SECOND;
  const fader = { toDb: faderDb, dbPerSecond: DB_PER_SECOND, fromSeconds: 4 };
  const take = playInRoom(room, box, holdFrom + HOLD_SECONDS, { fader });
  const lanes = room.settings.layout === 'single' ? [0] : [0, 1];
  const verdicts = lanes.map((lane) => take.verdict(holdFrom, Infinity, lane));
  if (verdicts.some(({ howlSeconds, blastSeconds }) => howlSeconds > HOWL_SHARE * HOLD_SECONDS || blastSeconds > 0))
    return null;
  return faderDb - Math.max(0, ...verdicts.map(({ lossDb }) => lossDb));
}

function addedDb(method: Method, kind: RoomKind, mostDb: number): number {
  let best = START_DB;
  for (let [low, high] = [START_DB, mostDb]; high - low > 1; ) {
    const faderDb = (low + high) / 2;
    const added = show(method, kind, faderDb);
    best = Math.max(best, added ?? best);
    if (added !== null && added > faderDb - 3) low = faderDb;
    else high = faderDb;
  }
  return best;
}

const print = (name: string, cells: string[]): void =>
  console.log(name.padEnd(28) + cells.map((cell) => cell.padStart(12)).join(''));

print('added gain in dB', ROOMS);
for (const [name, method, mostDb] of METHODS) {
  if (!name.includes(process.argv[2] ?? '')) continue;
  print(
    name,
    ROOMS.map((kind) => addedDb(method, kind, mostDb).toFixed(1)),
  );
}
