import { startMoto } from '../emulators/dist/index.js';

/** The first start installs moto, which can take longer than a test may, and need happen only once. */
export default async function installMoto() {
  await (await startMoto()).close();
}
