import { defineConfig } from 'vitest/config';
import { shared } from './vitest.shared.js';

export default defineConfig({
  test: {
    ...shared,
    include: ['{packages,tooling}/*/test/**/*.moto.ts'],
    globalSetup: 'tooling/config/install-moto.js',
  },
});
