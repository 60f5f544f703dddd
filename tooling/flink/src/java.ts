import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { delimiter, join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';

const PROJECT = fileURLToPath(new URL('..', import.meta.url));
const TARGET = join(PROJECT, 'target');

export function buildJava(): void {
  execFileSync('mvn', ['--quiet', '--batch-mode', '-DskipTests', 'package'], {
    cwd: PROJECT,
    stdio: ['ignore', 2, 2],
  });
}

/** The runner jar, the comparison's classes and Flink. Needs `buildJava` first. */
export function classPath(...more: string[]): string {
  const flink = readFileSync(join(TARGET, 'classpath.txt'), 'utf8').trim();
  return [join(TARGET, 'millrace-flink-runner.jar'), join(TARGET, 'test-classes'), flink, ...more].join(
    delimiter,
  );
}

export function jarsIn(folder: string): string[] {
  const jars = readdirSync(folder).flatMap((name) => (name.endsWith('.jar') ? resolve(folder, name) : []));
  if (jars.length === 0) throw new Error(`There are no jars in ${folder}.`);
  return jars;
}
