import { beforeAll, expect, it } from 'vitest';
import { packagePath } from '../../scripts/package/debian.ts';
import { DebianRoot } from './debian-root.ts';
import { boot, bootableDebian } from './virtual-machine.ts';

let found = {};

beforeAll(() => {
  const root = new DebianRoot(bootableDebian());
  try {
    root.install([packagePath('amd64')], '--no-install-recommends');
    root.run(`echo raspberrypi >/etc/hostname
      mkdir /boot/firmware
      echo 'from the boot partition' >/boot/firmware/ringout-secret.txt`);
    const shown = boot(root, 'test/install/guest.sh');
    found = Object.fromEntries([...shown.matchAll(/^@(\w+) (.*)$/gm)].map(([, name, value]) => [name, value.trim()]));
  } finally {
    root.remove();
  }
});

it('starts with no network and no interface, as its own user, on port 80', () => {
  expect(found).toMatchObject({ state: 'active 0', user: 'ringout' });
  expect(JSON.parse(found.withoutCard).ok).toBe(false);
});

it('takes its secret from the boot partition', () => {
  expect(JSON.parse(found.login).role).toBe('installer');
});

it('answers to ringout.local once a network comes', () => {
  expect(found.name).toBe('192.0.2.7 200');
  expect(found.advert).toMatch(/ringout.*raspberrypi/);
});

it('opens a sound card that comes later, from inside its sandbox, with real-time priority', () => {
  expect(JSON.parse(found.withCard).audio).toBe('running');
  expect(found.realTime).toMatch(/FF +cpal_alsa_in/);
  const results = Object.fromEntries(JSON.parse(found.checks).checks.map(({ id, result }) => [id, result]));
  expect(results).toMatchObject({
    service: 'ok',
    soundServer: 'ok',
    realTime: 'ok',
    disk: 'ok',
    bootSecret: 'warning',
  });
});

it('feeds the watchdog, which restarts it when it hangs', () => {
  expect(found).toMatchObject({ fed: '0', afterHang: 'active 1', kept: '"periodSamples":1024' });
});

it('stops cleanly', () => {
  expect(found.stopped).toBe('success 0');
});
