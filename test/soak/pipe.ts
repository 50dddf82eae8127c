// Plays the same hour again and again through one `ringout pipe`, and fails if its memory or its figures drift.
import { SimulatedRoom } from '../../dsp/room/room.ts';
import type { RoomSettings } from '../../dsp/room/settings.ts';
import { playInRoom } from '../support/play-in-room.ts';
import { PipedBox } from './piped-box.ts';

const SHOW_DB = 10;
/** What happens in which minute of each hour. The fader moves at a hand's pace, and all else at once. */
const HOUR: Record<number, Partial<RoomSettings>> = {
  0: { programme: 'speech', faderDb: SHOW_DB },
  10: { warmerByC: 0.5 },
  15: { roundTripSamples: 384 },
  20: { warmerByC: 1 },
  25: { microphoneMuted: true },
  30: { microphoneMuted: false, warmerByC: 0.5 },
  35: { programme: 'silence' },
  40: { programme: 'music', faderDb: 3 },
  50: { programme: 'speech', movement: 'sway' },
  53: { movement: 'stand', warmerByC: 0 },
  55: { roundTripSamples: 256, faderDb: SHOW_DB },
};
/** A verdict needs this much of the performer's past, or it takes the room's echo for a howl. */
const UNJUDGED_SECONDS = 1.5;
/** How much worse the second half may be than the first, on average. Memory is counted from the first hour's end. */
const DRIFT = { residentMb: 5, howlSeconds: 3, blastSeconds: 0.5, lossDb: 1 };

type Figures = Record<keyof typeof DRIFT | 'cpuMsPerSecond' | 'events', number>;

function playHour(room: SimulatedRoom, box: PipedBox): Figures {
  const [cpuBefore, eventsBefore] = [box.cpuSeconds(), box.events().length];
  const sums = { howlSeconds: 0, blastSeconds: 0, lossDb: 0 };
  let soundingMinutes = 0;
  for (let minute = 0; minute < 60; minute++) {
    const { faderDb = room.settings.faderDb, ...changes } = HOUR[minute] ?? {};
    const take = playInRoom(room, box, 60, { cues: [[5, changes]], fader: { toDb: faderDb, fromSeconds: 9 } });
    if (!take.output[0].every((sample) => Math.abs(sample) <= 1)) throw new Error('a sample is past full scale');
    const { howlSeconds, blastSeconds, lossDb } = take.verdict(UNJUDGED_SECONDS);
    sums.howlSeconds += howlSeconds;
    sums.blastSeconds += blastSeconds;
    if (room.settings.microphoneMuted || room.settings.programme === 'silence') continue;
    sums.lossDb += lossDb;
    soundingMinutes++;
  }
  return {
    residentMb: box.residentMb(),
    cpuMsPerSecond: (box.cpuSeconds() - cpuBefore) / 3.6,
    ...sums,
    lossDb: sums.lossDb / soundingMinutes,
    events: box.events().length - eventsBefore,
  };
}

function drifts(hours: Figures[]): string[] {
  const half = Math.floor(hours.length / 2);
  return (Object.keys(DRIFT) as (keyof typeof DRIFT)[]).flatMap((name) => {
    const mean = (some: Figures[]): number => some.reduce((sum, hour) => sum + hour[name], 0) / some.length;
    const by = mean(hours.slice(-half)) - mean(hours.slice(0, half));
    return by > DRIFT[name] ? [`${name} rose by ${by.toFixed(2)}, and may by ${DRIFT[name]}`] : [];
  });
}

const hourCount = Number(process.argv[2] ?? 8);
if (!Number.isInteger(hourCount) || hourCount < 2) {
  console.error('Usage: npm run soak [HOURS], with a whole number of at least 2 hours');
  process.exit(2);
}
const room = new SimulatedRoom({ programme: 'silence', faderDb: -4, roundTripSamples: 256 });
const box = new PipedBox(['--calibrate']);
const hours: Figures[] = [];
try {
  playInRoom(room, box, 15);
  while (hours.length < hourCount) {
    const figures = playHour(room, box);
    const cells = Object.entries(figures).map(([name, value]) => `${name} ${Number(value.toFixed(2))}`);
    console.log(`hour ${hours.push(figures)}: ${cells.join(', ')}`);
  }
} finally {
  await box.close();
}
const faults = drifts(hours);
console.log(faults.length > 0 ? faults.join('\n') : 'No drift.');
process.exitCode = faults.length > 0 ? 1 : 0;
