import { mkdirSync, renameSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';

export interface CardFacts {
  number: number;
  name: string;
  serial?: string;
  usbSocket?: string;
  inputs: number;
  outputs: number;
  /** As the kernel words them. */
  rates: string;
}

function put(root: string, path: string, text: string): void {
  const file = join(root, path);
  mkdirSync(dirname(file), { recursive: true });
  writeFileSync(`${file}.new`, text);
  renameSync(`${file}.new`, file);
}

const side = (heading: string, channels: number, rates: string): string =>
  channels === 0
    ? ''
    : `\n${heading}:\n  Status: Stop\n  Interface 1\n    Altset 1\n    Format: S24_3LE\n    Channels: ${channels}\n` +
      `    Endpoint: 0x01 (1 OUT) (ASYNC)\n    Rates: ${rates}\n    Bits: 24\n`;

/** Describes USB cards under `root`, in the form of the kernel's /proc/asound and /sys/class/sound. */
export function describeCards(root: string, cards: CardFacts[]): void {
  let [list, pcms] = ['', ''];
  for (const { number, name, serial = '', usbSocket = '1.1', inputs, outputs, rates } of cards) {
    const details = `Acme ${name} at usb-0000:01:00.0-${usbSocket}, high speed`;
    const streams = `${side('Playback', outputs, rates)}${side('Capture', inputs, rates)}`;
    put(root, `proc/asound/card${number}/stream0`, `${details} : USB Audio\n${streams}`);
    put(root, `sys/class/sound/card${number}/device/id`, '');
    put(root, `sys/class/sound/card${number}/serial`, `${serial}\n`);
    list += `${`${number}`.padStart(2)} [${`USB_${number}`.padEnd(15)}]: USB-Audio - ${name}\n${' '.repeat(22)}${details}\n`;
    pcms += `${`${number}`.padStart(2, '0')}-00: USB Audio : USB Audio`;
    pcms += `${outputs > 0 ? ' : playback 1' : ''}${inputs > 0 ? ' : capture 1' : ''}\n`;
  }
  put(root, 'proc/asound/pcm', pcms);
  put(root, 'proc/asound/cards', list || '--- no soundcards ---\n');
}

export function noteStreamStart(root: string, number: number, stream: 'pcm0c' | 'pcm0p'): void {
  const status = `state: RUNNING\nowner_pid   : 1\ntrigger_time: ${process.uptime().toFixed(9)}\ntstamp      : 0.000000000\n`;
  put(root, `proc/asound/card${number}/${stream}/sub0/status`, status);
}
