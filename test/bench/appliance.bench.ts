// The whole appliance over ALSA, beside a bare pass-through worklet.
import { setTimeout as sleep } from 'node:timers/promises';
import { prepareBareBox } from '../support/alsa/bare-box.ts';
import { JACK_DEVICE, type JackRig, startJackRig } from '../support/alsa/jack-rig.ts';
import { boxOnCard } from '../support/alsa/on-card.ts';
import { delaySamples, peakOf } from '../support/alsa/recording.ts';
import { Served, until } from '../support/serve.ts';
import { cpuSeconds, memoryMb } from '../support/usage.ts';

const REPEATS = 3;
const SETTLE_SECONDS = 5;
const CPU_SECONDS = 10;
const FADER_DB = -6;
/** Longer than any dropout, and shorter than any start. */
const SILENT_SAMPLES = 4800;

const median = (values: number[]): number => values.toSorted((a, b) => a - b)[values.length >> 1];

async function medianOf(measure: () => Promise<number>): Promise<number> {
  const values: number[] = [];
  while (values.length < REPEATS) values.push(await measure());
  return median(values);
}

/** From `cause` until the loudspeaker has been silent and sounds again. */
async function secondsToSound(rig: JackRig, cause: () => unknown): Promise<number> {
  let silentSamples = 0;
  let end = (): void => {};
  const startMs = performance.now();
  const heard = new Promise<number>((resolve) => {
    end = rig.listen(({ output }) => {
      if (peakOf(output) === 0) silentSamples += output.length;
      else if (silentSamples >= SILENT_SAMPLES) resolve((performance.now() - startMs) / 1000);
    });
  });
  const [seconds] = await Promise.all([heard, cause()]);
  end();
  return seconds;
}

async function cpuPercent(pids: number[]): Promise<number> {
  await sleep(1000 * SETTLE_SECONDS);
  const [before, startMs] = [cpuSeconds(pids), performance.now()];
  await sleep(1000 * CPU_SECONDS);
  return (100_000 * (cpuSeconds(pids) - before)) / (performance.now() - startMs);
}

const roundTripMs = (rig: JackRig): Promise<number> => medianOf(async () => delaySamples(await rig.record(0.4)) / 48);

function print(what: string, value: number, unit: string, bounds: string, bare?: number): void {
  const peer = bare === undefined ? '' : `bare ${bare.toFixed(2)}, ratio ${(value / bare).toFixed(2)}`;
  console.log(`${what.padEnd(44)}${value.toFixed(2).padStart(8)} ${unit.padEnd(4)}${bounds.padEnd(20)}${peer}`);
}

async function onJack(): Promise<void> {
  const startBare = prepareBareBox();
  const [rig, bareRig] = await Promise.all([startJackRig(FADER_DB), startJackRig(FADER_DB)]);
  const box = new Served(['--device', JACK_DEVICE], rig.env);
  const bareStart = await secondsToSound(bareRig, async () => (await startBare(bareRig)).close());
  const bare = await startBare(bareRig);
  try {
    await box.start();
    const start = await medianOf(() => box.stop().then(() => secondsToSound(rig, () => box.start())));
    print('process start to sound', start, 's', 'must 3, aim 1', bareStart);
    print('round trip', await roundTripMs(rig), 'ms', 'must 16, aim 8', await roundTripMs(bareRig));

    const phone = await box.phone();
    const pids = await box.pids();
    const [cpu, bareCpu, ...each] = await Promise.all([pids, [bare.pid], ...pids.map((pid) => [pid])].map(cpuPercent));
    print('CPU, one channel and one phone', cpu, '%', 'must 35, aim 15', bareCpu);
    console.log(`  supervisor, audio, web: ${each.map((percent) => percent.toFixed(1)).join(', ')}`);

    await box.set({ routing: 'independent' });
    await sleep(1000 * SETTLE_SECONDS);
    const { all, summed } = memoryMb(pids);
    print('memory, two channels and one phone', all, 'MB', 'must 300, aim 150', memoryMb([bare.pid]).all);
    console.log(`  written by supervisor, audio, web: ${pids.map((pid) => memoryMb([pid]).own.toFixed(0)).join(', ')}`);
    console.log(`  with shared files counted for each process: ${summed.toFixed(0)}`);
    phone.terminate();

    await box.set({ routing: 'mono' });
    for (const [fault, signal] of Object.entries({ crash: 'SIGKILL', hang: 'SIGSTOP' })) {
      const seconds = await secondsToSound(rig, () => box.replace('audio', (pid) => process.kill(pid, signal)));
      print(`${fault} of the audio process to sound`, seconds, 's', 'must 2');
    }
    console.log(
      `real-time priority: ${(await box.playing()).audio.realTime ? 'yes' : 'no, so these figures are poor'}`,
    );
  } finally {
    await Promise.all([box.close(), bare.close()]);
    await Promise.all([rig.close(), bareRig.close()]);
  }
}

async function onCard(): Promise<void> {
  const { box, card, record, close } = await boxOnCard();
  try {
    await (await box.start()).playing();
    await card.unplug();
    await box.statusWhen(({ audio }) => /not connected/.test(audio.problem ?? ''));
    const startMs = performance.now();
    await card.plug(2);
    await until(async () => peakOf((await record(0.01)).output) > 0);
    print('plugging in to sound', (performance.now() - startMs) / 1000, 's', 'must 3');
  } finally {
    await close();
  }
}

await onJack();
await onCard();
