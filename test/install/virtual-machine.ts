import { readdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { run } from '../../scripts/package/run.ts';
import { cached, DebianRoot, minimalDebian } from './debian-root.ts';

const SYSTEM = ['linux-image-amd64', 'tiny-initramfs', 'systemd-sysv', 'udev', 'kmod', 'dbus', 'procps', 'curl'];
const NETWORK = ['avahi-daemon', 'avahi-utils', 'iproute2', 'libnss-mdns'];
const CONSOLE = 'out/boot.log';
const LONGEST_RUN_MS = 1_200_000;

/** Debian with a kernel and systemd. */
export const bootableDebian = (): string =>
  cached('bootable-amd64', (folder) => {
    const root = new DebianRoot(minimalDebian(), folder);
    root.install([...SYSTEM, ...NETWORK], '--no-install-recommends');
    root.run(`
      version=$(ls /lib/modules)
      cd /lib/modules/$version/kernel
      rm -r drivers/{gpu,infiniband,media,net/ethernet,net/wireless,scsi,staging}
      depmod $version
      mktirfs -o /boot/initrd -m no -M no --include-modules=virtio_pci,virtio_blk,crc32c_generic,ext4 $version`);
  });

/** Boots the root in QEMU, with no network device, runs a script in it, and gives what the console showed. */
export function boot(root: DebianRoot, script: string): string {
  const units = join(root.folder, 'etc/systemd/system');
  const unit = `[Unit]\nAfter=multi-user.target\nSuccessAction=poweroff\nFailureAction=poweroff
[Service]\nType=oneshot\nExecStart=/bin/bash ${root.bring(script)}\nStandardOutput=tty\nTTYPath=/dev/ttyS0\n`;
  writeFileSync(join(units, 'trial.service'), unit);
  writeFileSync(join(units, 'trial.target'), '[Unit]\nWants=multi-user.target trial.service\n');
  symlinkSync('/dev/null', join(units, 'serial-getty@ttyS0.service'));
  rmSync(join(root.folder, 'usr/sbin/policy-rc.d'));
  const kernel = readdirSync(join(root.folder, 'boot')).find((name) => name.startsWith('vmlinuz')) ?? '';
  const disk = `${root.folder}.img`;
  try {
    run('mke2fs', ['-q', '-t', 'ext4', '-d', root.folder, disk, '2G']);
    const machine = '-cpu max -smp 2 -m 1024 -nic none -display none -monitor none -no-reboot'.split(' ');
    const start = ['-kernel', join(root.folder, 'boot', kernel), '-initrd', join(root.folder, 'boot/initrd')];
    const options = 'root=/dev/vda rootfstype=ext4 rw console=ttyS0 quiet panic=-1 systemd.unit=trial.target';
    const drive = ['-drive', `file=${disk},format=raw,if=virtio,cache=unsafe`];
    run('qemu-system-x86_64', [...machine, ...start, '-append', options, ...drive, '-serial', `file:${CONSOLE}`], {
      timeout: LONGEST_RUN_MS,
    });
    return readFileSync(CONSOLE, 'utf8').replaceAll('\r', '');
  } finally {
    rmSync(disk, { force: true });
  }
}
