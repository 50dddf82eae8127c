import { chmodSync, copyFileSync, mkdirSync } from 'node:fs';
import { dirname, join } from 'node:path';

/** The files of `systemd/`, and where they go. */
const PROGRAMS = {
  ringout: 'usr/bin/ringout',
  'ringout-hotspot': 'usr/sbin/ringout-hotspot',
  'publish-name': 'usr/lib/ringout/publish-name',
  'debian/postinst': 'DEBIAN/postinst',
  'debian/prerm': 'DEBIAN/prerm',
  'debian/postrm': 'DEBIAN/postrm',
};
const TEXTS = {
  'ringout.service': 'usr/lib/systemd/system/ringout.service',
  'ringout-governor.service': 'usr/lib/systemd/system/ringout-governor.service',
  'ringout-name.service': 'usr/lib/systemd/system/ringout-name.service',
  'wifi-power.conf': 'usr/lib/NetworkManager/conf.d/ringout-wifi-power.conf',
  'avahi-service.xml': 'etc/avahi/services/ringout.service',
  defaults: 'etc/default/ringout',
};

/** What an upgrade must not overwrite once the owner has changed it. */
export const CONFIGURATION_FILES = Object.values(TEXTS).filter((path) => path.startsWith('etc/'));

export function place(from: string, to: string, mode: number): void {
  mkdirSync(dirname(to), { recursive: true });
  copyFileSync(from, to);
  chmodSync(to, mode);
}

export function placeSystemFiles(root: string): void {
  for (const [from, to] of Object.entries(PROGRAMS)) place(join('systemd', from), join(root, to), 0o755);
  for (const [from, to] of Object.entries(TEXTS)) place(join('systemd', from), join(root, to), 0o644);
}
