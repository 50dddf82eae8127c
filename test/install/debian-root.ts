import {
  copyFileSync,
  existsSync,
  lstatSync,
  mkdirSync,
  mkdtempSync,
  renameSync,
  rmSync,
  unlinkSync,
  writeFileSync,
} from 'node:fs';
import { basename, join, resolve } from 'node:path';
import { run } from '../../scripts/package/run.ts';

const SUITE = 'bookworm';
const CACHE = resolve('out/cache');
const DOWNLOADS = join(CACHE, 'apt');
const ENVIRONMENT = { PATH: '/usr/sbin:/usr/bin:/sbin:/bin', DEBIAN_FRONTEND: 'noninteractive', LC_ALL: 'C.UTF-8' };
/** Runs in a mount namespace of its own, so nothing stays mounted. */
const ENTER = `mount -t proc proc "$1/proc" && mount --bind "$2" "$1/var/cache/apt/archives" &&
  exec chroot "$1" /bin/bash --norc -euo pipefail -c "$3"`;

/** Makes a folder once, and keeps it for later runs. A build that is cut off leaves nothing that looks whole. */
export function cached(name: string, build: (folder: string) => void): string {
  const folder = join(CACHE, name);
  if (existsSync(folder)) return folder;
  const partial = `${folder}.partial`;
  mkdirSync(DOWNLOADS, { recursive: true });
  rmSync(partial, { recursive: true, force: true });
  build(partial);
  renameSync(partial, folder);
  return folder;
}

export function debootstrap(folder: string, ...options: string[]): void {
  if (process.getuid?.() !== 0) throw new Error('debootstrap needs root: run sudo npm run check-package');
  run('debootstrap', ['--variant=minbase', `--cache-dir=${DOWNLOADS}`, ...options, SUITE, folder]);
  // In a container its first stage leaves a link to the host's /proc, which leads any tool that walks the cache astray.
  const proc = join(folder, 'proc');
  if (lstatSync(proc).isSymbolicLink()) unlinkSync(proc);
}

export const minimalDebian = (): string => cached(`${SUITE}-amd64`, debootstrap);

/** A copy of a Debian tree, to do anything in. */
export class DebianRoot {
  readonly folder: string;

  constructor(original: string, folder = mkdtempSync(join(CACHE, 'root-'))) {
    this.folder = folder;
    run('cp', ['-aT', original, folder]);
    for (const name of ['/etc/hosts', '/etc/resolv.conf']) copyFileSync(name, join(folder, name));
    // With no init here, nothing would ever stop a daemon that an installation started.
    writeFileSync(join(folder, 'usr/sbin/policy-rc.d'), '#!/bin/sh\nexit 101\n', { mode: 0o755 });
    writeFileSync(join(folder, 'etc/dpkg/dpkg.cfg.d/quick'), 'force-unsafe-io\n');
  }

  /** Runs a script with no network but a loopback of its own. Whatever it starts ends with it. */
  run(script: string): string {
    return this.enter(['--net'], script);
  }

  /** Takes names of packages, and paths of `.deb` files. Only the download has a network. */
  install(packages: string[], ...options: string[]): string {
    const names = packages.map((name) => (name.endsWith('.deb') ? this.bring(name) : name));
    const command = `apt-get install --yes ${[...options, ...names].join(' ')}`;
    this.enter([], `${command} --download-only`);
    return this.run(command);
  }

  /** Copies a file in, and gives its path there. */
  bring(path: string): string {
    copyFileSync(path, join(this.folder, 'opt', basename(path)));
    return `/opt/${basename(path)}`;
  }

  remove(): void {
    run('rm', ['-rf', '--one-file-system', this.folder]);
  }

  private enter(namespaces: string[], script: string): string {
    const isolated = ['--mount', '--pid', '--kill-child', ...namespaces];
    return run('unshare', [...isolated, 'sh', '-c', ENTER, 'sh', this.folder, DOWNLOADS, script], { env: ENVIRONMENT });
  }
}
