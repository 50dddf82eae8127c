import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

/** Development dependencies whose code ends up in the panel or the kernels. */
const COMPILED_IN = ['preact', '@preact/signals', '@preact/signals-core', 'assemblyscript'];
const LICENCE_FILE = /^(licen[cs]e|copying|notice)/i;
const RULE = '='.repeat(79);

const NOTES: Record<string, string> = {
  'node-web-audio-api':
    'Its native library is built from Rust crates under their own licences. Cargo.toml at that address names them.',
};

export const section = (title: string, text: string): string => `${RULE}\n${title}\n${RULE}\n\n${text.trim()}\n`;

function packageSection(folder: string): string {
  const { name, version, license, author, repository } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
  const files = readdirSync(folder, { withFileTypes: true }).filter((file) => file.isFile());
  const texts = files.filter((file) => LICENCE_FILE.test(file.name)).map((file) => join(folder, file.name));
  const readme = files.find((file) => /^readme/i.test(file.name));
  const inReadme = readme && readFileSync(join(folder, readme.name), 'utf8').match(/^#+ licen[cs]e\b[\s\S]*/im)?.[0];
  const terms = texts.length > 0 ? texts.map((path) => readFileSync(path, 'utf8')) : [inReadme];
  if (!license && texts.length === 0) throw new Error(`${folder} names no licence, so it cannot be bundled`);
  const credit = [author?.name ?? author, repository?.url ?? repository, NOTES[name]].filter(Boolean).join('\n');
  return section(`${name} ${version} (${license ?? 'see below'})`, [credit, ...terms].filter(Boolean).join('\n\n'));
}

/** The terms of every npm package that an installation holds, from a checkout with its modules. */
export function bundledLicences(): string[] {
  const { packages } = JSON.parse(readFileSync('package-lock.json', 'utf8'));
  const installed = Object.keys(packages).filter((path) => path !== '' && !packages[path].dev && existsSync(path));
  const folders = new Set([...installed, ...COMPILED_IN.map((name) => `node_modules/${name}`)]);
  return [...folders].sort().map(packageSection);
}
