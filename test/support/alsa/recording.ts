import { RealFft } from '../../../dsp/math/fft.ts';
import { judge, type Verdict } from '../verdicts.ts';

/** One lane of each: the performer alone, the box's input, and its output. */
export interface Recording {
  source: Float32Array;
  input: Float32Array;
  output: Float32Array;
}

export interface RigTake extends Recording {
  verdict(fromSeconds?: number, toSeconds?: number): Verdict;
}

export function joined(pieces: Recording[]): Recording {
  const track = (name: keyof Recording): Float32Array => {
    const whole = new Float32Array(pieces.reduce((length, piece) => length + piece[name].length, 0));
    let at = 0;
    for (const piece of pieces) {
      whole.set(piece[name], at);
      at += piece[name].length;
    }
    return whole;
  };
  return { source: track('source'), input: track('input'), output: track('output') };
}

export function takeOf(pieces: Recording[], sampleRateHz: number): RigTake {
  const recording = joined(pieces);
  let judged: RigTake['verdict'] | undefined;
  const verdict: RigTake['verdict'] = (fromSeconds, toSeconds) => {
    judged ??= judge(recording.source, recording.output, sampleRateHz);
    return judged(fromSeconds, toSeconds);
  };
  return { ...recording, verdict };
}

/** Samples from the box's input socket to its output socket, over a recording's last third of a second. */
export function delaySamples({ input, output }: Recording): number {
  const size = 16384;
  const fft = new RealFft(size);
  const [a, b] = [input, output].map((track) =>
    fft.forward(Float64Array.from(track.slice(-size)), fft.emptySpectrum()),
  );
  // Every frequency gets the same weight, so that a voice's own periods make no false peaks.
  for (let k = 0; k < a.re.length; k++) {
    const phase = Math.atan2(b.im[k], b.re[k]) - Math.atan2(a.im[k], a.re[k]);
    [a.re[k], a.im[k]] = [Math.cos(phase), Math.sin(phase)];
  }
  const correlation = fft.inverse(a, new Float64Array(size)).slice(32, size / 2);
  return 32 + correlation.indexOf(Math.max(...correlation));
}

export const peakOf = (samples: Float32Array): number => samples.reduce((peak, x) => Math.max(peak, Math.abs(x)), 0);
