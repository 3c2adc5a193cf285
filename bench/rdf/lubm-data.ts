import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { inDataFolder } from '../datasets/real.js';

export interface LubmQuery {
  id: string;
  /** On one university. */
  count: number;
  sparql: string;
}

export function lubmQueries(): LubmQuery[] {
  const [, ...lines] = readFileSync(inDataFolder('answers/lubm.tsv'), 'utf8').trim().split(/\r?\n/);
  return lines
    .map((line) => line.split('\t'))
    .map(([id, count, sparql]) => ({ id, count: Number(count), sparql }));
}

/** Unpacks the one real university, and copies it under other names to make more. */
export function writeUniversities(folder: string, universities: number): void {
  const source = inDataFolder('data/lubm');
  mkdirSync(folder);
  for (const name of readdirSync(source)) {
    const text = gunzipSync(readFileSync(join(source, name))).toString();
    for (let number = 0; number < universities; number++) {
      const renamed = text.replace(/University0\b/g, `University${number}`);
      writeFileSync(join(folder, `${number}-${name.replace(/\.gz$/, '')}`), renamed);
    }
  }
}
