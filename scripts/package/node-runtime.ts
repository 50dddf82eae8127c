import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { run } from './run.ts';

export const NODE_VERSION = '22.24.0';

/** By Debian's name. The hashes are those of the npm packages `node-linux-CPU`, which hold Node's own builds. */
export const ARCHITECTURES = {
  arm64: {
    cpu: 'arm64',
    sha512: '+QnrFxw9BR1/ucZqYz0vDhgTJ3twG6NC0w3zzOVRdeJvSGgE09t+FWRzTz2IRL2eNUkYx22WFoA28DKqe9mLHg==',
  },
  amd64: {
    cpu: 'x64',
    sha512: 'vZYPlB3Ivt4JXaj4/JyQy3FOgL8BrEwEoNMhjDA5NgzfkuuoYq3alI41jqdAMjOXbTp1Uc4mLtkU4YJFeVkKIw==',
  },
};

export type Architecture = keyof typeof ARCHITECTURES;

/** Gives a folder that holds `bin/node` and `LICENSE`. It is fetched once. */
export function fetchNode(architecture: Architecture, cache: string): string {
  const { cpu, sha512 } = ARCHITECTURES[architecture];
  const folder = join(cache, `node-linux-${cpu}-${NODE_VERSION}`);
  if (existsSync(folder)) return folder;
  mkdirSync(cache, { recursive: true });
  run('npm', ['pack', '--pack-destination', cache, `node-linux-${cpu}@${NODE_VERSION}`]);
  const tarball = `${folder}.tgz`;
  const found = createHash('sha512').update(readFileSync(tarball)).digest('base64');
  if (found !== sha512) throw new Error(`${tarball} has the SHA-512 ${found}, not ${sha512}`);
  run('tar', ['-xzf', tarball, '-C', cache, '--no-same-owner', 'package/bin/node', 'package/LICENSE']);
  renameSync(join(cache, 'package'), folder);
  rmSync(tarball);
  return folder;
}
