import { writeFileSync } from 'node:fs';
import { buildKernels } from './build-kernels.ts';

// The commands import the kernels, so those must exist before the pages' code is loaded.
await buildKernels();
const { generatedPages } = await import('./docs/pages.ts');
for (const [path, text] of await generatedPages()) writeFileSync(path, text);
