import { describe, expect, it } from 'vitest';
import { createEventQueue, drainEvents, EventWriter } from '../events.ts';
import { Random } from '../math/random.ts';
import { changeSettings, defaultSettings } from '../settings.ts';
import { QUANTUM } from '../stage.ts';
import { notchCurve } from './shape.ts';
import { createNotchMemory, NotchSuppressor, readNotches } from './suppressor.ts';

/** One resonance of a loop. It grows by what is left of its excess after the notches, once in each turn. */
interface Mode {
  hz: number;
  excessDb: number;
  levelDb?: number;
  phase?: number;
}

const TURN_SECONDS = 0.06;
const NOISE_DB = -75;

function rig(settings: Record<string, unknown> = {}, { sampleRateHz = 48000, antiphase = false } = {}) {
  const [queue, memory] = [createEventQueue(), createNotchMemory()];
  const events = new EventWriter(queue);
  const suppressor = new NotchSuppressor({ sampleRateHz, channel: 0, events }, memory);
  const patch = Object.entries(settings).map(([path, value]) => [`channels.0.${path}`, value]);
  suppressor.configure(changeSettings(defaultSettings(), Object.fromEntries(patch)).channels[0]);
  const lanes = Array.from({ length: antiphase ? 2 : 1 }, () => new Float32Array(QUANTUM));
  const random = new Random(1);
  let clock = 0;
  /** Gives the highest level that any mode reached. */
  function play(seconds: number, modes: Mode[], programme = (_seconds: number) => 0): number {
    let highestDb = NOISE_DB;
    for (const end = clock + seconds * sampleRateHz; clock < end; clock += QUANTUM) {
      const gainDb = notchCurve(readNotches(memory), sampleRateHz);
      for (let i = 0; i < QUANTUM; i++) lanes[0][i] = programme((clock + i) / sampleRateHz) + 1e-4 * random.uniform();
      for (const mode of modes) {
        const stepDb = ((mode.excessDb + gainDb(mode.hz)) * QUANTUM) / sampleRateHz / TURN_SECONDS;
        mode.levelDb = Math.min(-3, Math.max(NOISE_DB, (mode.levelDb ?? NOISE_DB) + stepDb));
        highestDb = Math.max(highestDb, mode.levelDb);
        const size = Math.SQRT2 * 10 ** (mode.levelDb / 20);
        for (let i = 0; i < QUANTUM; i++) {
          mode.phase = (mode.phase ?? 0) + (2 * Math.PI * mode.hz) / sampleRateHz;
          lanes[0][i] += size * Math.sin(mode.phase);
        }
      }
      if (antiphase) lanes[1].set(lanes[0].map((sample) => -sample));
      suppressor.listen(lanes, 0, QUANTUM);
      suppressor.tick();
      events.tick();
    }
    return highestDb;
  }
  return {
    suppressor,
    play,
    notches: () => readNotches(memory),
    events: () => drainEvents(queue, QUANTUM / sampleRateHz),
  };
}

const note = (hz: number, partials: number[]) => (seconds: number) =>
  partials.reduce((sum, size, n) => sum + size * Math.sin(2 * Math.PI * hz * (n + 1) * seconds), 0);

describe('a howl', () => {
  it.each([
    [40, 48000],
    [131.7, 44100],
    [300, 48000],
    [2417, 48000],
    [16000, 44100],
  ])('at %d Hz gets one notch within 1 Hz, at a rate of %d', (hz, sampleRateHz) => {
    const { play, notches } = rig({}, { sampleRateHz });
    expect(play(3, [{ hz, excessDb: 1.5 }])).toBeLessThan(-40);
    expect(notches()).toMatchObject([{ kind: 'live', frequencyHz: expect.closeTo(hz, -0.3) }]);
    expect(notches()[0].depthDb).toBeLessThan(6);
  });

  it('is heard in a stereo pair whose lanes cancel', () => {
    expect(rig({}, { antiphase: true }).play(3, [{ hz: 900, excessDb: 2 }])).toBeLessThan(-40);
  });

  it('is caught with three others, and under a held chord', () => {
    const { play, notches } = rig({ preset: 'music' });
    const modes = [97, 731, 1873, 5210].map((hz) => ({ hz, excessDb: 2 }));
    expect(play(4, modes, note(220, [0.03, 0.02, 0.01, 0.01]))).toBeLessThan(-30);
    expect(notches().map(({ frequencyHz }) => Math.round(frequencyHz))).toEqual([97, 731, 1873, 5210]);
  });

  it('deepens its notch while it lasts, and no further', () => {
    const { play, notches, events } = rig();
    const mode = { hz: 1000, excessDb: 8 };
    play(3, [mode]);
    expect(events()[0]).toMatchObject({ event: 'notchAdded', depthDb: expect.toSatisfy((db) => db < 5) });
    expect(notches()).toMatchObject([{ depthDb: expect.toSatisfy((db) => db > 8 && db < 14), state: 'holding' }]);
    expect(play(2, [mode])).toBe(NOISE_DB);
  });

  it('that drifts is followed by its notch', () => {
    const { play, notches } = rig();
    for (const hz of [1000, 1015, 1030]) play(2.5, [{ hz, excessDb: 3 }]);
    expect(notches()).toMatchObject([{ frequencyHz: expect.toSatisfy((hz) => hz > 1005) }]);
    expect(play(1, [{ hz: 1030, excessDb: 3 }])).toBe(NOISE_DB);
  });

  it('that comes back keeps its notch from lifting', () => {
    const { play, notches } = rig({ 'notches.liftAfterSeconds': 5 });
    expect(play(14, [{ hz: 700, excessDb: 2.2 }])).toBeLessThan(-40);
    expect(notches()).toHaveLength(1);
  });

  it('never changes a fixed or a manual notch', () => {
    const { suppressor, play, notches } = rig();
    const given = [500, 2000].map((frequencyHz, n) => ({
      frequencyHz,
      depthDb: 1,
      widthOctaves: 0.1,
      kind: n ? ('fixed' as const) : ('manual' as const),
    }));
    suppressor.receive({ type: 'notches.add', channel: 0, notches: given });
    play(
      3,
      [501, 2025].map((hz) => ({ hz, excessDb: 3 })),
    );
    expect(notches().filter(({ kind }) => kind !== 'live')).toMatchObject(given);
    expect(notches()).toHaveLength(4);
  });

  it('is left to the guard beyond the deepest notch allowed', () => {
    const { suppressor, play, notches } = rig({ 'notches.deepestDb': 4, 'notches.widestOctaves': 0.02 });
    play(1.2, [{ hz: 1000, excessDb: 6 }]);
    expect(notches()).toMatchObject([{ depthDb: 4, widthOctaves: 0.02 }]);
    expect(suppressor.alarm.wantedDb).toBeGreaterThan(0);
  });

  it('is caught sooner at a higher sensitivity', () => {
    const [low, high] = [0, 10].map((sensitivity) =>
      rig({ 'detector.sensitivity': sensitivity }).play(4, [{ hz: 1000, excessDb: 1.5 }]),
    );
    expect(high).toBeLessThan(low - 6);
  });
});

describe('a held note', () => {
  it.each(['speech', 'music'])('with overtones is never cut by the preset %s, even as it swells', (preset) => {
    const { play, events } = rig({ preset });
    const flute = note(880, [0.1, 0.02, 0.01]);
    play(4, [], (seconds) => flute(seconds) * 10 ** (Math.min(0, seconds - 2) / 2));
    expect(events()).toEqual([]);
  });

  it('that is a pure tone is tried once, by less than 3 dB, and let go', () => {
    const { play, notches, events } = rig();
    play(4, [], note(1000, [0.1]));
    expect(events()).toMatchObject([{ event: 'notchAdded', depthDb: 2.5 }, { event: 'notchGivenUp' }]);
    expect(notches()).toEqual([]);
  });
});
