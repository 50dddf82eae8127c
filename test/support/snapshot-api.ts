// `npm run snapshot`: records today's API as the one that later releases must keep.
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { breaksOf, contractOf } from './api-growth.ts';
import { startTestServer } from './test-server.ts';

const SNAPSHOT = 'test/fixtures/openapi.json';

const server = await startTestServer();
const contract = contractOf((await server.call('GET', '/api/openapi.json')).body);
await server.close();

const breaks = existsSync(SNAPSHOT) ? breaksOf(JSON.parse(readFileSync(SNAPSHOT, 'utf8')), contract) : [];
if (breaks.length > 0) {
  console.error(`The snapshot stays as it is, since this would break clients:\n${breaks.join('\n')}`);
  process.exit(1);
}
// A line for each path keeps the file short, and a diff still shows which route has changed.
const lines = Object.keys(contract.paths)
  .sort()
  .map((path) => `${JSON.stringify(path)}: ${JSON.stringify(contract.paths[path])}`);
writeFileSync(SNAPSHOT, `{"paths": {\n${lines.join(',\n')}\n}}\n`);
console.log(`${SNAPSHOT} has ${lines.length} paths.`);
