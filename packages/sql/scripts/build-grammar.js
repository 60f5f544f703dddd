// Compiles grammar/*.peggy into the one parser that the source imports as '#grammar'.
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import peggy from 'peggy';

const grammar = new URL('../grammar/', import.meta.url);
const dist = new URL('../dist/', import.meta.url);

const sources = readdirSync(grammar)
  .filter((name) => name.endsWith('.peggy'))
  .sort()
  .map((name) => ({ source: name, text: readFileSync(new URL(name, grammar), 'utf8') }));

try {
  const parser = peggy.generate(sources, { output: 'source', format: 'es', allowedStartRules: ['*'] });
  mkdirSync(dist, { recursive: true });
  writeFileSync(new URL('grammar.js', dist), parser);
} catch (error) {
  console.error(error.format?.(sources) ?? error);
  process.exitCode = 1;
}
