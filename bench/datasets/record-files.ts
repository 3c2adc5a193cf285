import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { dblp } from '../generators/dblp.js';
import { generate } from '../generators/generator.js';

export const DECLARATION = '<?xml version="1.0" encoding="UTF-8"?>\n';
const RECORD = /<(article|inproceedings|proceedings) .*?<\/\1>\n/gs;
/** More than the generator's mean. */
const RECORD_BYTES = 600;

/** `count` bibliographies, each a root element that holds `recordsEach` records. */
export function bibliographies(count: number, recordsEach: number, seed: number): string[] {
  const pieces: Buffer[] = [];
  generate(dblp, count * recordsEach * RECORD_BYTES, seed, (bytes) => pieces.push(Buffer.from(bytes)));
  const records = Buffer.concat(pieces).toString().match(RECORD) ?? [];
  if (records.length < count * recordsEach) throw new Error('The generator wrote too few records.');
  return Array.from(
    { length: count },
    (_, index) =>
      `<dblp>\n${records.slice(index * recordsEach, (index + 1) * recordsEach).join('')}</dblp>\n`,
  );
}

/** Writes a file for each root element, and returns their paths, which are in order of name. */
export function writeAsFiles(roots: readonly string[], folder: string): string[] {
  mkdirSync(folder);
  return roots.map((root, index) => {
    const path = join(folder, `${String(index).padStart(6, '0')}.xml`);
    writeFileSync(path, DECLARATION + root);
    return path;
  });
}

export function writeAsOneFile(roots: readonly string[], path: string): void {
  writeFileSync(path, `${DECLARATION}<all>\n${roots.join('')}</all>\n`);
}
