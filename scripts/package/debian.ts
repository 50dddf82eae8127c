import { cpSync, existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import packageJson from '../../package.json' with { type: 'json' };
import { CONFIGURATION_FILES, place, placeSystemFiles } from './layout.ts';
import { bundledLicences, section } from './licences.ts';
import { ARCHITECTURES, type Architecture, fetchNode, NODE_VERSION } from './node-runtime.ts';
import { run } from './run.ts';

const CACHE = 'out/cache';
const NEVER_RUN = /(\.d\.[cm]?ts|\.map)$/;

export const packagePath = (architecture: Architecture): string =>
  `out/ringout_${packageJson.version}_${architecture}.deb`;

function placeProgram(folder: string, architecture: Architecture, node: string): void {
  place(join(node, 'bin/node'), join(folder, 'node'), 0o755);
  for (const name of ['dist', 'package.json', 'package-lock.json'])
    cpSync(name, join(folder, name), { recursive: true });
  run('npm', ['ci', '--omit=dev', '--ignore-scripts', '--no-bin-links', '--prefer-offline'], { cwd: folder });
  rmSync(join(folder, 'package-lock.json'));
  const ownLibrary = `.linux-${ARCHITECTURES[architecture].cpu}-gnu.node`;
  for (const path of readdirSync(join(folder, 'node_modules'), { recursive: true, encoding: 'utf8' })) {
    const foreign = path.endsWith('.node') && !path.endsWith(ownLibrary);
    if (foreign || NEVER_RUN.test(path)) rmSync(join(folder, 'node_modules', path), { recursive: true, force: true });
  }
}

function placeDocuments(folder: string, node: string): void {
  cpSync('docs', folder, { recursive: true });
  const own = existsSync('LICENSE') ? [section('ringout', readFileSync('LICENSE', 'utf8'))] : [];
  const runtime = section(`Node.js ${NODE_VERSION}`, readFileSync(join(node, 'LICENSE'), 'utf8'));
  const sections = ['ringout bundles the software below.\n', ...own, ...bundledLicences(), runtime];
  writeFileSync(join(folder, 'copyright'), sections.join('\n'));
}

function placeControl(root: string, architecture: Architecture): void {
  const control = readFileSync('systemd/debian/control', 'utf8')
    .replace('@VERSION@', packageJson.version.replace('-', '~'))
    .replace('@ARCHITECTURE@', architecture)
    .replace('@SIZE@', run('du', ['-sk', root]).split('\t')[0]);
  writeFileSync(join(root, 'DEBIAN/control'), control);
  writeFileSync(join(root, 'DEBIAN/conffiles'), CONFIGURATION_FILES.map((path) => `/${path}\n`).join(''));
  // For `dpkg --verify`, which finds the files that a failing SD card has damaged.
  run('sh', ['-c', 'find usr -type f -exec md5sum {} + >DEBIAN/md5sums'], { cwd: root });
}

/** Packs the `dist/` that is there. */
export function buildDebianPackage(architecture: Architecture): void {
  const root = join(CACHE, `package-${architecture}`);
  const node = fetchNode(architecture, CACHE);
  rmSync(root, { recursive: true, force: true });
  placeSystemFiles(root);
  placeProgram(join(root, 'usr/lib/ringout'), architecture, node);
  placeDocuments(join(root, 'usr/share/doc/ringout'), node);
  placeControl(root, architecture);
  run('chmod', ['-R', 'u+w,go=rX', root]);
  // zstd packs Node in a tenth of the time that xz takes, and dpkg reads it from Debian 12 on.
  run('dpkg-deb', ['--root-owner-group', '-Zzstd', '-z7', '--build', root, packagePath(architecture)]);
  rmSync(root, { recursive: true });
}
