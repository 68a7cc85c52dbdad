import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/**/*.test.ts'],
    globalSetup: ['test/helpers/announce-skips.ts'],
    slowTestThreshold: 10_000,
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
});
