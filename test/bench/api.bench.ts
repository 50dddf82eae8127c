// What the API costs and how soon it saves, on the built product over loopback.
import { once } from 'node:events';
import { existsSync, readFileSync } from 'node:fs';
import type { Socket } from 'node:net';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { WebSocket } from 'ws';
import { Served } from '../support/serve.ts';
import { rawRequest } from '../support/test-server.ts';

const box = await new Served(['--simulate']).start();
const report = (what: string, figure: string): void => console.log(`${what.padEnd(50)}${figure}`);

function spread(timesMs: number[]): string {
  const sorted = timesMs.toSorted((a, b) => a - b);
  return `median ${sorted[sorted.length >> 1].toFixed(1)} ms, longest ${sorted.at(-1)?.toFixed(1)} ms`;
}

async function timed(count: number, act: (turn: number) => Promise<unknown>): Promise<string> {
  const timesMs: number[] = [];
  for (let turn = 0; turn < count; turn++) {
    await sleep(40);
    const startMs = performance.now();
    await act(turn);
    timesMs.push(performance.now() - startMs);
  }
  return spread(timesMs);
}

async function client(watch: object): Promise<{ socket: WebSocket; wire: Socket }> {
  const socket = new WebSocket(`${box.url}/api/live`, { headers: { cookie: box.cookie } });
  const [[response]] = await Promise.all([once(socket, 'upgrade'), once(socket, 'open')]);
  socket.on('error', () => {}).send(JSON.stringify({ type: 'watch', ...watch }));
  return { socket, wire: response.socket };
}

async function bytes(): Promise<void> {
  await box.set({ routing: 'independent' });
  const watches = {
    hidden: { hidden: true },
    'status alone': {},
    'with one spectrum': { spectra: [0] },
    'with both spectra': { spectra: [0, 1] },
    'listening to the simulation': { listen: true },
  };
  const clients = await Promise.all(Object.values(watches).map(client));
  await sleep(1000);
  const before = clients.map(({ wire }) => wire.bytesRead);
  await sleep(5000);
  for (const [index, name] of Object.keys(watches).entries()) {
    report(
      `a client of two channels, ${name}`,
      `${((clients[index].wire.bytesRead - before[index]) / 5000).toFixed(1)} kB/s`,
    );
    clients[index].socket.terminate();
  }
  await box.set({ routing: 'mono' });
}

async function saving(): Promise<void> {
  async function stored(name: string, text: string): Promise<void> {
    const path = join(box.stateDir, name);
    while (!existsSync(path) || !readFileSync(path, 'utf8').includes(text)) await sleep(2);
  }
  const change = (path: string, value: unknown): Promise<void> =>
    box.set({ [path]: value }).then(() => stored('settings.json', `"${path}": ${value},`));
  const notch = (frequencyHz: number): Promise<void> =>
    box
      .call('POST', '/api/channels/0/notches', { frequencyHz, depthDb: 6, widthOctaves: 0.05 })
      .then(() => stored('notches.json', `: ${frequencyHz},`));
  report('a mute to its file', await timed(10, (turn) => change('channels.0.mute', turn % 2 === 0)));
  report('another setting to its file', await timed(6, (turn) => change('channels.0.inputGainDb', -1 - turn)));
  report('a notch to its file', await timed(6, (turn) => notch(500 + 500 * turn)));
}

async function answering(): Promise<void> {
  const patch = (): Promise<string> => timed(60, (turn) => box.set({ 'channels.0.outputGainDb': -turn / 10 }));
  report('a change answered, alone', await patch());
  const clients = await Promise.all(Array.from({ length: 20 }, () => client({ spectra: [0] })));
  clients[0].socket.pause();
  report('  with 20 clients, one not reading', await patch());

  let guessing = true;
  let guesses = 0;
  const startMs = performance.now();
  const guessers = Array.from({ length: 8 }, async (_, guesser) => {
    const options = {
      method: 'POST',
      localAddress: `127.0.0.${10 + guesser}`,
      headers: { 'content-type': 'application/json' },
    };
    while (guessing && (await rawRequest(`${box.url}/api/login`, options, '{"secret":"a guess"}')).status === 401)
      guesses++;
  });
  report('  and 8 addresses guessing the secret', await patch());
  guessing = false;
  await Promise.all(guessers);
  report('guesses that were checked', `${((1000 * guesses) / (performance.now() - startMs)).toFixed(1)} a second`);
  for (const { socket } of clients) socket.terminate();
}

try {
  await box.playing();
  for (const part of [saving, bytes, answering]) await part();
} finally {
  await box.close();
}
