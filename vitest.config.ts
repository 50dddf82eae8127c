import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['{dsp,appliance,web-admin,scripts,test}/**/*.test.{ts,tsx}'],
    // Generous, because no test may pass or fail by the machine's speed.
    testTimeout: 120_000,
    hookTimeout: 120_000,
    maxWorkers: 2,
  },
});
