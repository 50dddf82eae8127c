import { chmodSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterEach, beforeEach, expect, it, vi } from 'vitest';
import { SystemdNotifier } from './notify.ts';

let folder = '';
const said = () => readFileSync(join(folder, 'said'), 'utf8').split('\n').slice(0, -1);
const underSystemd = () => ({ PATH: folder, NOTIFY_SOCKET: join(folder, 'said'), WATCHDOG_USEC: '20000000' });

beforeEach(() => {
  vi.useFakeTimers({ toFake: ['setInterval', 'clearInterval'] });
  folder = mkdtempSync(join(tmpdir(), 'ringout-notify-'));
  writeFileSync(join(folder, 'said'), '');
  writeFileSync(join(folder, 'systemd-notify'), `#!/bin/sh\nprintf '%s\\n' "$1" >>"\${0%/*}/said"\n`);
  chmodSync(join(folder, 'systemd-notify'), 0o755);
});

afterEach(() => {
  vi.useRealTimers();
  vi.restoreAllMocks();
  rmSync(folder, { recursive: true });
});

it('feeds the watchdog only while the service is sound', async () => {
  const notifier = new SystemdNotifier(underSystemd());
  let sound = true;
  notifier.ready(() => sound);
  vi.advanceTimersByTime(10_000);
  sound = false;
  vi.advanceTimersByTime(60_000);
  await notifier.stopping();
  expect(said()).toEqual(['READY=1', 'WATCHDOG=1', 'WATCHDOG=1', 'STOPPING=1']);
});

it('says a status once, and keeps it to one line', async () => {
  const notifier = new SystemdNotifier(underSystemd());
  notifier.status('waiting for USB\nREADY=1');
  notifier.status('waiting for USB\nREADY=1');
  await notifier.stopping();
  expect(said()).toEqual(['STATUS=waiting for USB READY=1', 'STOPPING=1']);
});

it('says nothing outside systemd', async () => {
  const notifier = new SystemdNotifier({ PATH: folder });
  notifier.ready(() => true);
  await notifier.stopping();
  expect(said()).toEqual([]);
});

it('warns once, and goes on, when the tool is missing', async () => {
  const warn = vi.spyOn(console, 'error').mockImplementation(() => {});
  const notifier = new SystemdNotifier({ ...underSystemd(), PATH: join(folder, 'nowhere') });
  notifier.ready(() => true);
  await notifier.stopping();
  expect(warn).toHaveBeenCalledOnce();
});
