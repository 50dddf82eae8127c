import { InputError } from '../../dsp/input-error.ts';
import type { WrittenEncoding } from '../wav/format.ts';
import { type WavReader, withWav } from '../wav/reader.ts';
import { isStandardInput } from '../wav/source.ts';

/** What `--depth` takes. */
export const DEPTHS: Record<string, WrittenEncoding> = {
  16: 'pcm16',
  24: 'pcm24',
  32: 'pcm32',
  float: 'float32',
  double: 'float64',
};

/** The key of `choices` that an option names. */
export function choiceOf<Key extends string>(option: string, text: string, choices: Record<Key, unknown>): Key {
  if (Object.hasOwn(choices, text)) return text as Key;
  throw new InputError(`--${option} must be one of ${Object.keys(choices).join(', ')}, not ${JSON.stringify(text)}`);
}

export function withTwoWavs<Result>(
  first: string,
  second: string,
  use: (first: WavReader, second: WavReader) => Promise<Result>,
): Promise<Result> {
  if (isStandardInput(first) && isStandardInput(second)) {
    throw new InputError('only one of the two files can come from standard input');
  }
  return withWav(first, (a) => withWav(second, (b) => use(a, b)));
}
