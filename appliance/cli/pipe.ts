import { readSync, writeSync } from 'node:fs';
import { InlineBox } from '../../dsp/control/inline-box.ts';
import { InputError } from '../../dsp/input-error.ts';
import { parseAssignment, type SettingsPatch } from '../../dsp/schema/values.ts';
import { changeSettings, defaultSettings, type Settings, settingsSchema } from '../../dsp/settings.ts';
import { readArguments } from './arguments.ts';

export const help = `Usage: ringout pipe [--preset speech|music] [--calibrate] [--no-canceller] [--set PATH=VALUE]...

Reads mono 48 kHz 32-bit little-endian floats on stdin, and answers each chunk at once with as many
samples on stdout. Events are JSON lines on stderr.

  --preset NAME     speech (the default) or music
  --calibrate       measure the loop during the first 15 s at most, apply the result, then go live
  --no-canceller    notches and guard alone, with no frequency shift
  --set PATH=VALUE  any setting, such as highPassHz=80; "channels.0." may be left out`;

const OPTIONS = {
  preset: { type: 'string' },
  calibrate: { type: 'boolean' },
  'no-canceller': { type: 'boolean' },
  set: { type: 'string', multiple: true },
} as const;

const [STDIN, STDOUT, STDERR] = [0, 1, 2];
const CHUNK_SAMPLES = 16384;
const SAMPLE_BYTES = 4;
const CLOSED_CODES = ['EPIPE', 'ECONNRESET', 'EOF'];
const napCell = new Int32Array(new SharedArrayBuffer(4));

function settingsFrom(assignments: string[]): Settings {
  const patch: SettingsPatch = {};
  for (const assignment of assignments) {
    const fromRoot = Object.hasOwn(settingsSchema.properties, assignment.split(/[.=]/)[0].trim());
    Object.assign(patch, parseAssignment(settingsSchema, fromRoot ? assignment : `channels.0.${assignment}`));
  }
  const settings = changeSettings(defaultSettings(), patch);
  if (settings.routing !== 'mono') throw new InputError('pipe carries one channel: routing must be mono');
  return settings;
}

/** Blocking transfers answer sooner than streams. Gives 0 once the other side has closed. */
function transfer(move: () => number): number {
  for (;;) {
    try {
      return move();
    } catch (error) {
      const { code = '' } = error as NodeJS.ErrnoException;
      if (CLOSED_CODES.includes(code)) return 0;
      if (code !== 'EAGAIN') throw error;
      Atomics.wait(napCell, 0, 0, 0.2);
    }
  }
}

function writeAll(descriptor: number, bytes: Uint8Array, length: number): boolean {
  for (let sent = 0; sent < length; ) {
    const moved = transfer(() => writeSync(descriptor, bytes, sent, length - sent));
    if (moved === 0) return false;
    sent += moved;
  }
  return true;
}

function pump(box: InlineBox): void {
  const inputs = [new Float32Array(CHUNK_SAMPLES)];
  const outputs = [new Float32Array(CHUNK_SAMPLES)];
  const inputBytes = new Uint8Array(inputs[0].buffer);
  const outputBytes = new Uint8Array(outputs[0].buffer);
  // A chunk may end in the middle of a sample.
  let heldBytes = 0;
  for (;;) {
    const received = transfer(() => readSync(STDIN, inputBytes, heldBytes, inputBytes.length - heldBytes, null));
    if (received === 0) return;
    const count = Math.floor((heldBytes + received) / SAMPLE_BYTES);
    box.process(inputs, outputs, count);
    if (!writeAll(STDOUT, outputBytes, count * SAMPLE_BYTES)) return;
    inputBytes.copyWithin(0, count * SAMPLE_BYTES, heldBytes + received);
    heldBytes = (heldBytes + received) % SAMPLE_BYTES;
  }
}

export async function run(args: string[]): Promise<void> {
  const { values } = readArguments(args, OPTIONS);
  const settings = settingsFrom([
    ...(values.preset === undefined ? [] : [`preset=${values.preset}`]),
    ...(values['no-canceller'] ? ['canceller.mode=off'] : []),
    ...(values.set ?? []),
  ]);
  const box = new InlineBox(settings, (event) => {
    const line = Buffer.from(`${JSON.stringify(event)}\n`);
    writeAll(STDERR, line, line.length);
  });
  if (values.calibrate) box.controller.measurer.calibrateUnattended();
  pump(box);
}
