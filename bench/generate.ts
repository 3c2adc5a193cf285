// Writes one generated document to a file, and prints what it holds as JSON.
import { names, parseSeed, parseSize, pickOne } from './arguments.js';
import { UsageError } from './errors.js';
import { DEFAULT_SEED, generateFile } from './generators/generator.js';
import { GENERATORS } from './generators/index.js';

const USAGE = `Usage: node bench/out/generate.js SHAPE SIZE FILE [SEED]

SHAPE is one of ${names(GENERATORS)}. SIZE is like 100MB or 4.5GiB.`;

try {
  const [shape, size, path, seed = String(DEFAULT_SEED)] = process.argv.slice(2);
  if (path === undefined) throw new UsageError(USAGE);
  const written = generateFile(pickOne(shape, GENERATORS), parseSize(size), parseSeed(seed), path);
  console.log(JSON.stringify(written, null, 2));
} catch (error) {
  console.error(error instanceof UsageError ? error.message : error);
  process.exitCode = 2;
}
