import { defineConfig } from 'vitest/config';
import { shared } from './tooling/config/vitest.shared.js';

export default defineConfig({
  test: { ...shared, include: ['{packages,tooling}/*/test/**/*.test.ts', 'examples/test/**/*.test.ts'] },
});
