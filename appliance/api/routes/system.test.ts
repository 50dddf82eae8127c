import { readdirSync, readFileSync } from 'node:fs';
import { totalmem } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { startTestServer } from '../../../test/support/test-server.ts';
import { formatMetrics } from '../../system/metrics.ts';

let server: Awaited<ReturnType<typeof startTestServer>>;
beforeAll(async () => {
  server = await startTestServer({ room: { faderDb: -20 } });
  server.link.advance(1.5);
});
afterAll(() => server.close());

/** By the grammar of the text format: any other line throws. */
function parseMetrics(text) {
  const label = String.raw`\w+="(?:[^"\\\n]|\\["\\n])*"`;
  const sample = new RegExp(String.raw`^(([a-z_]+)(?:\{${label}(?:,${label})*\})?) (-?[\d.]+(?:e[+-]\d+)?)$`);
  const lines = text.split('\n').slice(0, -1);
  const samples = lines.filter((line) => !/^# (HELP \w+ .+|TYPE \w+ (gauge|counter))$/.test(line));
  return Object.fromEntries(
    samples.map((line) => {
      const [, series, name, value] = line.match(sample);
      expect(text).toContain(`# TYPE ${name} `);
      return [series, Number(value)];
    }),
  );
}

it('describes the machine', async () => {
  const { body } = await server.call('GET', '/api/system');
  expect(body).toMatchObject({ nodeVersion: process.versions.node, memoryTotalBytes: totalmem() });
  expect(body.cpuLoad).toBeGreaterThanOrEqual(0);
  expect(body.cpuLoad).toBeLessThanOrEqual(1);
  expect(body.diskFreeBytes).toBeLessThan(body.diskTotalBytes);
});

it("gives an operator the doctor's checks, with a mend for each fault", async () => {
  const { checks } = (await (await server.as('operator'))('GET', '/api/system/doctor')).body;
  const byId = Object.fromEntries(checks.map((check) => [check.id, check]));
  expect(byId.interface).toMatchObject({ result: 'skipped', finding: expect.stringContaining('simulated') });
  expect(byId.speed.finding).toMatch(/takes \d+% of one core/);
  for (const { result, mend } of checks) expect(Boolean(mend)).toBe(result === 'warning' || result === 'failure');
});

describe('metrics', () => {
  const scrape = async () => parseMetrics((await (await server.as('operator'))('GET', '/metrics')).body);

  it('need a token', async () => {
    expect((await (await server.as(null))('GET', '/metrics')).status).toBe(401);
  });

  it('follow the box', async () => {
    const before = await scrape();
    expect(before).toMatchObject({ ringout_audio_running: 1, ringout_saving: 1, 'ringout_muted{channel="0"}': 0 });
    expect(before['ringout_events_total{event="guardEngaged"}']).toBe(0);
    expect(before).not.toHaveProperty(['ringout_muted{channel="1"}']);
    await server.call('PATCH', '/api/settings', { routing: 'independent', 'channels.1.mute': true });
    server.link.advance(0.5);
    expect(await scrape()).toMatchObject({
      'ringout_muted{channel="1"}': 1,
      'ringout_output_peak_dbfs{channel="1"}': expect.toSatisfy((db) => db < -100),
    });
  });

  it("keep a device's name as text, and leave out what is unknown", () => {
    const audio = { ...server.box.status().audio, phase: 'noDevice', device: 'a"} 1\n\\' };
    const status = { audio, engine: null, notices: [{ kind: 'notSaving' }] };
    const system = { version: '1.2.3', temperatureC: null, memoryFreeBytes: 5, diskFreeBytes: Number.NaN };
    const settings = server.box.settings.current;
    const series = parseMetrics(formatMetrics({ status, settings, system, phones: 2, events: new Map([['howl', 3]]) }));
    expect(series).toEqual({
      'ringout_info{version="1.2.3",back_end="simulated",device="a\\"} 1\\n\\\\"}': 1,
      ringout_audio_running: 0,
      ringout_audio_real_time: 0,
      ringout_dropouts_total: 0,
      'ringout_events_total{event="howl"}': 3,
      ringout_saving: 0,
      ringout_phones: 2,
      ringout_memory_free_bytes: 5,
    });
  });
});

it('the support bundle holds the state of the box, and no secret, token or hash', async () => {
  await server.call('PUT', '/api/access/secrets/operator', { secret: 'the choir knows this' });
  await (await server.as(null))('POST', '/api/login', { secret: 'a mistyped secret' });
  const { token } = (await server.call('POST', '/api/access/tokens', { name: 'desk', role: 'installer' })).body;
  await server.call('PATCH', '/api/settings', { 'channels.0.name': 'Lectern' });
  const { body, bytes, headers } = await server.call('GET', '/api/system/support-bundle');
  expect(headers.get('content-disposition')).toContain('attachment');
  expect(body.settings.channels[0].name).toBe('Lectern');
  expect(body.checks.map(({ id }) => id)).toContain('disk');
  expect(body.log.map(({ topic }) => topic)).toContain('change');

  const loginFiles = readdirSync(server.stateDir).filter((name) => /^login.*json$/.test(name));
  const hashes = loginFiles.flatMap((name) => readFileSync(join(server.stateDir, name), 'utf8').match(/[\w+/-]{32,}/g));
  expect(hashes.length).toBeGreaterThan(3);
  for (const secret of [server.secret, server.token, token, 'choir knows', 'mistyped', ...hashes]) {
    expect(bytes.includes(secret)).toBe(false);
  }
  expect((await (await server.as('operator'))('GET', '/api/system/support-bundle')).status).toBe(403);
});
