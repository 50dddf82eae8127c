import { defineConfig } from 'vitest/config';

// These download, need root and take minutes, so `npm test` leaves them to `npm run check-package`.
export default defineConfig({
  test: {
    include: ['test/install/*.check.ts'],
    reporters: 'verbose',
    testTimeout: 1_800_000,
    hookTimeout: 1_800_000,
    fileParallelism: false,
  },
});
