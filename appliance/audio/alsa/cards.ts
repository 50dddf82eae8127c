// Sound cards as the kernel describes them. Reading these files opens no device.
import type { AudioDevice } from '../link.ts';
import { readOrEmpty } from '../read-or-empty.ts';

const COMMON_RATES_HZ = [8000, 16000, 22050, 32000, 44100, 48000, 88200, 96000, 176400, 192000];
const CARD_ENTRY = /^ *(\d+) \[(\S+) *\]: .*? - (.*)\n(.*)/gm;
const PCM_ENTRY = /^(\d+)-(\d+):(.*)/gm;

export interface Card extends AudioDevice {
  kind: 'card';
  /** Its identity while it has a twin. */
  idAtSocket: string;
  /** Valid until the next unplug. */
  number: number;
  /** ALSA's own short name, which different makes share. */
  alsaId: string;
  capturePcm: number;
  playbackPcm: number;
}

interface Side {
  channels: number | null;
  ratesHz: number[] | null;
}

function firstPcm(table: string, card: number, direction: 'capture' | 'playback'): number | undefined {
  const rows = [...table.matchAll(PCM_ENTRY)];
  const row = rows.find(([, number, , rest]) => Number(number) === card && rest.includes(` : ${direction} `));
  return row && Number(row[2]);
}

function ratesOf(line: string): number[] {
  const numbers = (line.match(/\d+/g) ?? []).map(Number);
  return line.includes('continuous') ? COMMON_RATES_HZ.filter((hz) => hz >= numbers[0] && hz <= numbers[1]) : numbers;
}

/** Only USB cards have a stream file. Of the others, only opening them would tell. */
function sideOf(folder: string, pcm: number | undefined, heading: 'Capture' | 'Playback'): Side {
  if (pcm === undefined) return { channels: 0, ratesHz: null };
  const sections = readOrEmpty(`${folder}/stream${pcm}`).split(/^(?=\w+:$)/m);
  const section = sections.find((text) => text.startsWith(`${heading}:`)) ?? '';
  const counts = [...section.matchAll(/Channels: (\d+)/g)].map(([, count]) => Number(count));
  const rates = [...section.matchAll(/Rates: (.*)/g)].flatMap(([, line]) => ratesOf(line));
  return {
    channels: counts.length > 0 ? Math.max(...counts) : null,
    ratesHz: rates.length > 0 ? [...new Set(rates)].sort((a, b) => a - b) : null,
  };
}

function problemOf(input: Side, output: Side, ratesHz: number[] | null): string | null {
  if (input.channels === 0) return 'it has no input, and input and output must be one interface';
  if (output.channels === 0) return 'it has no output, and input and output must be one interface';
  return ratesHz?.every((hz) => hz !== 48000 && hz !== 44100) ? 'it runs at neither 48000 nor 44100 Hz' : null;
}

const tidy = (text: string): string => text.replace(/[\s\p{Cc}]+/gu, ' ').trim();

/** A card's identity is its name and serial number. Only twins that have none are told apart by their USB socket. */
export function listCards(root = ''): Card[] {
  const entries = [...readOrEmpty(`${root}/proc/asound/cards`).matchAll(CARD_ENTRY)];
  const pcmTable = readOrEmpty(`${root}/proc/asound/pcm`);
  const cards = entries.map(([, number, alsaId, title, details]): Card => {
    const folder = `${root}/proc/asound/card${number}`;
    const capturePcm = firstPcm(pcmTable, Number(number), 'capture');
    const playbackPcm = firstPcm(pcmTable, Number(number), 'playback');
    const [input, output] = [sideOf(folder, capturePcm, 'Capture'), sideOf(folder, playbackPcm, 'Playback')];
    const ratesHz = input.ratesHz?.filter((hz) => output.ratesHz?.includes(hz) ?? true) ?? output.ratesHz;
    const name = tidy(title) || alsaId;
    const serial = tidy(readOrEmpty(`${root}/sys/class/sound/card${number}/device/../serial`)).slice(0, 64);
    const id = serial ? `${name} #${serial}` : name;
    return {
      id,
      idAtSocket: `${id} @${/ at (usb-[^\s,]+)/.exec(details)?.[1] ?? alsaId}`,
      name,
      kind: 'card',
      inputs: input.channels,
      outputs: output.channels,
      sampleRatesHz: ratesHz,
      problem: problemOf(input, output, ratesHz),
      number: Number(number),
      alsaId,
      capturePcm: capturePcm ?? 0,
      playbackPcm: playbackPcm ?? 0,
    };
  });
  const hasTwin = (card: Card): boolean => cards.some((other) => other !== card && other.id === card.id);
  return cards.map((card) => (hasTwin(card) ? { ...card, id: card.idAtSocket } : card));
}

/** When each of a card's streams last started. It changes with every overrun and underrun. Empty where unknown. */
export function streamStarts({ number, capturePcm, playbackPcm }: Card): string {
  const startOf = (stream: string): string =>
    /^trigger_time: *(\S+)/m.exec(readOrEmpty(`/proc/asound/card${number}/${stream}/sub0/status`))?.[1] ?? '';
  return `${startOf(`pcm${capturePcm}c`)} ${startOf(`pcm${playbackPcm}p`)}`.trim();
}
