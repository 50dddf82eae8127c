import { defineConfig } from 'vitest/config';

// These play in real time, so `npm test` leaves them to `npm run rehearse`.
export default defineConfig({
  test: {
    include: ['test/rehearsal/*.check.ts'],
    reporters: 'verbose',
    testTimeout: 240_000,
    hookTimeout: 120_000,
  },
});
