// Names for what a file is when it is not a WAV file that can be read.

export const CONVERT_HINT = 'convert it to PCM WAV, for example with `ffmpeg -i FILE new.wav`';

const SIGNATURES: [start: RegExp, kind: string][] = [
  [/^ID3/, 'an MP3 file'],
  [/^\xff[\xf0\xf1\xf8\xf9]/, 'an AAC file'],
  [/^\xff[\xe2-\xe7\xf2-\xf7\xfa-\xfd]/, 'an MP3 file'],
  [/^fLaC/, 'a FLAC file'],
  [/^OggS/, 'an Ogg file'],
  [/^FORM....AIF/s, 'an AIFF file'],
  [/^....ftyp/s, 'an MP4 or M4A file'],
  [/^caff/, 'a CAF file'],
  [/^riff/, 'a Wave64 file'],
  [/^\.snd/, 'an AU file'],
  [/^wvpk/, 'a WavPack file'],
  [/^.E\xdf\xa3/s, 'a Matroska or WebM file'],
  [/^RIFF....AVI /s, 'an AVI file'],
];

const CODECS = new Map([
  [0x02, 'Microsoft ADPCM'],
  [0x11, 'IMA ADPCM'],
  [0x31, 'GSM'],
  [0x50, 'MPEG audio'],
  [0x55, 'MP3'],
  [0xff, 'AAC'],
  [0x2000, 'AC-3'],
  [0xf1ac, 'FLAC'],
]);

/** Why a file with these first bytes, read as Latin-1, is refused. */
export function whyNotWav(start: string): string {
  if (start === '') return 'the file is empty';
  const kind = SIGNATURES.find(([signature]) => signature.test(start))?.[1];
  if (kind) return `this is ${kind}, not a WAV file: ${CONVERT_HINT}`;
  if (start.length < 12 && /^(RIF|RF6|BW6)/.test(start)) return 'the file is cut short inside its header';
  return 'this is not a WAV file: it does not begin with RIFF, RIFX or RF64, and then WAVE';
}

export const codecName = (tag: number): string => CODECS.get(tag) ?? `format 0x${tag.toString(16).padStart(4, '0')}`;
