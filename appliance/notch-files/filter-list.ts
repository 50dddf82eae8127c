import { InputError } from '../../dsp/input-error.ts';
import { clamp } from '../../dsp/math/units.ts';
import {
  DEEPEST_NOTCH_DB,
  HIGHEST_NOTCH_HZ,
  LOWEST_NOTCH_HZ,
  MOST_NOTCHES,
  NARROWEST_NOTCH_OCTAVES,
  type NotchShape,
  USUAL_DEPTH_DB,
  USUAL_WIDTH_OCTAVES,
  WIDEST_NOTCH_OCTAVES,
} from '../../dsp/notches/notch.ts';
import { qToWidth } from '../../dsp/notches/shape.ts';
import { quote } from './text.ts';

const MOST_NOTES = 40;
/** A width that was rounded on its way through a file is not worth a note. */
const ROUNDING = 1.02;
const BELLS = /^(pk|peq|modal|peak|peaking|bell|parametric)$/i;
const NOTCHES = /^(no|notch)$/i;

/** A bell as a file gives it. */
export interface Filter {
  frequencyHz: number;
  depthDb?: number;
  widthOctaves?: number;
  q?: number;
}

/** Gathers the notches of a file, and a note for everything that is not taken as it stands. */
export class FilterList {
  readonly notches: NotchShape[] = [];
  readonly notes: string[] = [];
  /** The line that is being read. */
  line = 0;
  private readonly sampleRateHz: number;

  constructor(sampleRateHz: number) {
    this.sampleRateHz = sampleRateHz;
  }

  refuse(reason: string): never {
    throw new InputError(`line ${this.line}: ${reason}`);
  }

  note(words: string): void {
    if (this.notes.length < MOST_NOTES) this.notes.push(`Line ${this.line}: ${words}.`);
    else this.notes[MOST_NOTES] = 'There are more such lines.';
  }

  /** Reads a figure, or refuses the file with an example of one. */
  figure(name: string, text: string, read: (text: string) => number, example: string): number {
    const value = read(text);
    if (Number.isFinite(value)) return value;
    return this.refuse(`the ${name} ${quote(text)} is not a clear number: write it like ${example}`);
  }

  /** `null`, with a note, for a type of filter that no notch can stand for. */
  typeOf(type: string): 'bell' | 'notch' | null {
    if (BELLS.test(type)) return 'bell';
    if (NOTCHES.test(type)) return 'notch';
    if (!/^none$/i.test(type)) this.note(`left out, since a filter of type ${quote(type)} is not a notch`);
    return null;
  }

  add({ frequencyHz, depthDb, widthOctaves, q }: Filter): void {
    if (depthDb !== undefined && depthDb < 0) return void this.note('left out, since it is a boost');
    if (frequencyHz < LOWEST_NOTCH_HZ || frequencyHz > HIGHEST_NOTCH_HZ) {
      this.refuse(`the frequency must be from ${LOWEST_NOTCH_HZ} to ${HIGHEST_NOTCH_HZ} Hz, not ${frequencyHz}`);
    }
    if ((widthOctaves ?? q ?? 1) <= 0) this.refuse(`the width and Q must be above 0, not ${widthOctaves ?? q}`);
    if (depthDb === 0) return void this.note('left out, since it cuts nothing');
    if (this.notches.length === MOST_NOTCHES) this.refuse(`a channel holds ${MOST_NOTCHES} notches: shorten the file`);

    const octaves = widthOctaves ?? (q && qToWidth(q, frequencyHz, this.sampleRateHz));
    if (depthDb === undefined) this.note(`no depth is given, so it is ${USUAL_DEPTH_DB} dB`);
    else if (depthDb > DEEPEST_NOTCH_DB) this.note(`${depthDb} dB became ${DEEPEST_NOTCH_DB} dB, the deepest notch`);
    if (octaves === undefined) this.note(`no width is given, so it is 1/${1 / USUAL_WIDTH_OCTAVES} octave`);
    else if (octaves > WIDEST_NOTCH_OCTAVES * ROUNDING) {
      this.note(`narrowed from ${octaves.toFixed(2)} to 1/${1 / WIDEST_NOTCH_OCTAVES} octave, the widest notch`);
    } else if (octaves < NARROWEST_NOTCH_OCTAVES / ROUNDING) {
      this.note(`widened to 1/${1 / NARROWEST_NOTCH_OCTAVES} octave, the narrowest notch`);
    }
    this.notches.push({
      frequencyHz,
      depthDb: Math.min(DEEPEST_NOTCH_DB, depthDb ?? USUAL_DEPTH_DB),
      widthOctaves: clamp(octaves ?? USUAL_WIDTH_OCTAVES, NARROWEST_NOTCH_OCTAVES, WIDEST_NOTCH_OCTAVES),
    });
  }
}
