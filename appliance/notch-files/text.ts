import { InputError } from '../../dsp/input-error.ts';

const SNIFFED_BYTES = 200;
const LONGEST_QUOTE = 40;

function encodingOf(bytes: Uint8Array): string {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return 'utf-16le';
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return 'utf-16be';
  // Without its mark, UTF-16 still shows by a zero in every other byte.
  const head = bytes.subarray(0, SNIFFED_BYTES);
  const zerosAt = (parity: number): number => head.filter((byte, at) => byte === 0 && at % 2 === parity).length;
  if (zerosAt(1) > head.length / 4) return 'utf-16le';
  if (zerosAt(0) > head.length / 4) return 'utf-16be';
  return 'utf-8';
}

/** A file as plain text with `\n` for every line's end. All that counts in it is ASCII, so a code page does no harm. */
export function decodeText(bytes: Uint8Array): string {
  if (bytes[0] === 0x50 && bytes[1] === 0x4b && bytes[2] === 3) {
    throw new InputError('this is a workbook or a ZIP file: save the sheet as CSV, and import that');
  }
  const encoding = encodingOf(bytes);
  let text = new TextDecoder(encoding).decode(bytes);
  if (encoding === 'utf-8' && text.includes('\ufffd')) {
    // In the code pages of Windows these bytes are the no-break space and the dashes.
    text = Buffer.from(bytes)
      .toString('latin1')
      .replace(/[\x96\x97]/g, '-');
  }
  if (/\0[^\0]/.test(text)) throw new InputError('this is not a text file: import CSV or Equalizer APO text');
  return text
    .normalize('NFKC')
    .replace(/\r+\n|[\r\u2028\u2029]/g, '\n')
    .replace(/[\u2010-\u2015\u2212]/g, '-')
    .replaceAll('\u2044', '/')
    .replace(/[^\P{C}\t\n]/gu, '');
}

/** A piece of the user's file, short enough for a message. */
export const quote = (text: string): string =>
  JSON.stringify(text.length > LONGEST_QUOTE ? `${text.slice(0, LONGEST_QUOTE)}…` : text);
