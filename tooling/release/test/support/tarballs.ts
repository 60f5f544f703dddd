import { temporaryFolder } from '../../src/run.js';
import { packPackages } from '../../src/tarballs.js';

/** Packs the packages once for all test files. */
export default async function setup(project) {
  const folder = temporaryFolder();
  await packPackages(folder.path);
  project.provide('tarballs', folder.path);
  return () => folder[Symbol.dispose]();
}
