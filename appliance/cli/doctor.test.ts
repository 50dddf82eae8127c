import { spawnSync } from 'node:child_process';
import { mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, it } from 'vitest';
import { startTestServer } from '../../test/support/test-server.ts';

const stateDir = mkdtempSync(join(tmpdir(), 'ringout-doctor-'));
afterAll(() => rmSync(stateDir, { recursive: true }));

const doctor = (...args) => spawnSync(process.execPath, ['dist/ringout.js', 'doctor', ...args], { encoding: 'utf8' });

it('judges the stored settings, says how to mend, and fails', async () => {
  const server = await startTestServer({ stateDir });
  await server.call('PATCH', '/api/settings', {
    'audio.device': 'Lost Card',
    routing: 'linked',
    'channels.0.mute': true,
  });
  await server.close();
  const { status, stdout } = doctor('--state', stateDir);
  expect(stdout).toMatch(/^FAIL +Interface: .*"Lost Card" is not connected\.\n +Plug it in/m);
  expect(stdout).toMatch(/Speed: The engine takes [1-9]\d*% of one core/);
  expect(status).toBe(1);
});

it('prints JSON, and makes no state where there is none', () => {
  const { checks } = JSON.parse(doctor('--json', '--state', join(stateDir, 'none')).stdout);
  const wanted = [
    'interface',
    'rate',
    'realTime',
    'governor',
    'power',
    'throttling',
    'soundServer',
    'wifi',
    'disk',
    'speed',
  ];
  expect(checks.map(({ id }) => id)).toEqual(expect.arrayContaining(wanted));
  expect(readdirSync(stateDir)).not.toContain('none');
});
