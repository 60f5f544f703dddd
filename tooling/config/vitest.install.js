import { defineConfig } from 'vitest/config';
import { shared } from './vitest.shared.js';

export default defineConfig({
  test: {
    ...shared,
    include: ['tooling/release/test/**/*.install.ts'],
    globalSetup: 'tooling/release/test/support/tarballs.ts',
    testTimeout: 900_000,
    hookTimeout: 900_000,
  },
});
