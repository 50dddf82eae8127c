// Builds the Debian package for the named architectures, or for all.
import { buildDebianPackage, packagePath } from './package/debian.ts';
import { ARCHITECTURES, type Architecture } from './package/node-runtime.ts';

const known = Object.keys(ARCHITECTURES);
const named = process.argv.slice(2);
const unknown = named.find((name) => !known.includes(name));
if (unknown !== undefined) {
  console.error(`There is no package for ${JSON.stringify(unknown)}: the architectures are ${known.join(', ')}`);
  process.exit(2);
}
for (const architecture of (named.length > 0 ? named : known) as Architecture[]) {
  buildDebianPackage(architecture);
  console.log(packagePath(architecture));
}
