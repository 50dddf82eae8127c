import { Engine } from '../../../dsp/engine.ts';
import { createEngineMemory } from '../../../dsp/engine-memory.ts';
import { Random } from '../../../dsp/math/random.ts';
import type { Settings } from '../../../dsp/settings.ts';
import { QUANTUM } from '../../../dsp/stage.ts';

const QUANTA = 750;
/** A slow machine must not keep the room waiting. */
const LONGEST_MS = 250;
const ECHO_QUANTA = 5;
const pair = (): Float32Array[] => [new Float32Array(QUANTUM), new Float32Array(QUANTUM)];

/** Runs a throw-away engine in a loop that rises into a howl, so that the real one starts on compiled code. */
export function warmUp(settings: Settings): void {
  const channels = settings.channels.map((channel) => ({ ...channel, mute: false, bypass: false, trueBypass: false }));
  const engine = new Engine(createEngineMemory(), { ...settings, channels });
  const random = new Random(1);
  const noise = Float32Array.from({ length: 8192 }, () => 0.02 * (random.uniform() - 0.5));
  const inputs = pair();
  const echoes = Array.from({ length: ECHO_QUANTA }, pair);
  const endMs = performance.now() + LONGEST_MS;
  for (let quantum = 0; quantum < QUANTA && performance.now() < endMs; quantum++) {
    const outputs = echoes[quantum % ECHO_QUANTA];
    const loopGain = (3 * quantum) / QUANTA;
    for (let lane = 0; lane < 2; lane++) {
      const from = Math.floor(random.uniform() * (noise.length - QUANTUM));
      for (let i = 0; i < QUANTUM; i++) inputs[lane][i] = noise[from + i] + loopGain * outputs[lane][i];
    }
    engine.process(inputs, outputs, QUANTUM);
  }
  engine.receive({ type: 'settings', settings });
}
