// Installs the Debian packages that a command needs, where this user may do so without a password.
import { spawnSync } from 'node:child_process';
import { installCommand, missingPackages, type Purpose } from './tools.ts';

const APT_GET = ['env', 'DEBIAN_FRONTEND=noninteractive', 'apt-get', '-qq', '-o', 'DPkg::Lock::Timeout=300'];
const asRoot = process.getuid?.() === 0 ? APT_GET : ['sudo', '-n', ...APT_GET];

const aptGet = (args: string[], errors: 'inherit' | 'ignore'): boolean =>
  spawnSync(asRoot[0], [...asRoot.slice(1), ...args], { stdio: ['ignore', 'ignore', errors] }).status === 0;

const purpose = process.argv[2] as Purpose;
const wanted = missingPackages(purpose);
if (wanted.length > 0) {
  const allowed = aptGet(['--version'], 'ignore');
  if (allowed) {
    console.log(`Installing Debian packages: ${wanted.join(' ')}`);
    aptGet(['update'], 'inherit');
    aptGet(['install', '--yes', '--no-install-recommends', ...wanted], 'inherit');
  }
  const missing = missingPackages(purpose);
  if (missing.length > 0) {
    const cause = allowed ? 'The installation failed' : 'This user may not install Debian packages';
    console.log(`${cause}. For all that needs them, run: ${installCommand(missing)}`);
    // Where CI may install, a skipped test would hide a broken set-up.
    if (purpose.startsWith('package') || (allowed && process.env.CI)) process.exit(1);
  }
}
