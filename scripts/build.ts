import { chmodSync, existsSync, readdirSync, rmSync } from 'node:fs';
import { basename, join } from 'node:path';
import { build as bundle } from 'esbuild';
import packageJson from '../package.json' with { type: 'json' };
import { buildKernels } from './build-kernels.ts';

const ENTRY_SUFFIX = '.entry.ts';
/** Loading its hundreds of small modules one by one would cost a third of the web server's start and memory. */
const BUNDLED = ['typebox'];

/** Every `appliance/**\/NAME.entry.ts` starts a process or thread, and becomes `dist/NAME.js`. */
async function buildAppliance(): Promise<void> {
  const entries = readdirSync('appliance', { recursive: true, encoding: 'utf8' }).filter((path) =>
    path.endsWith(ENTRY_SUFFIX),
  );
  for (const name of existsSync('dist') ? readdirSync('dist') : []) {
    if (name.endsWith('.js')) rmSync(join('dist', name));
  }
  await bundle({
    entryPoints: entries.map((path) => ({ in: join('appliance', path), out: basename(path, ENTRY_SUFFIX) })),
    outdir: 'dist',
    bundle: true,
    splitting: true,
    format: 'esm',
    platform: 'node',
    target: 'node20.19',
    external: Object.keys(packageJson.dependencies).filter((name) => !BUNDLED.includes(name)),
    logLevel: 'warning',
  });
  chmodSync('dist/ringout.js', 0o755);
}

async function buildPanel(): Promise<void> {
  if (!existsSync('web-admin/vite.config.ts')) return;
  const { build } = await import('vite');
  await build({ configFile: 'web-admin/vite.config.ts', logLevel: 'warn' });
}

await buildKernels();
await buildAppliance();
if (!process.argv.includes('--no-panel')) await buildPanel();
