// Runs one benchmark, with any arguments that follow its name, or all of them in turn.
import { spawnSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { basename, join } from 'node:path';

const FOLDER = 'test/bench';
const SUFFIX = '.bench.ts';

const known = readdirSync(FOLDER)
  .filter((file) => file.endsWith(SUFFIX))
  .map((file) => basename(file, SUFFIX));
const [name, ...args] = process.argv.slice(2);
if (name !== undefined && !known.includes(name)) {
  console.error(`There is no benchmark ${JSON.stringify(name)}: the benchmarks are ${known.join(', ')}`);
  process.exit(2);
}
for (const each of name === undefined ? known : [name]) {
  console.log(`\n== ${each}`);
  const flags = ['--import', 'tsx', '--expose-gc'];
  const { status } = spawnSync(process.execPath, [...flags, join(FOLDER, each + SUFFIX), ...args], {
    stdio: 'inherit',
  });
  if (status !== 0) process.exitCode = 1;
}
