import { createReadStream, createWriteStream, existsSync, readFileSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { createGunzip } from 'node:zlib';
import { UsageError } from '../errors.js';
import type { Document } from './dataset.js';

function locate(name: string): string {
  const path = resolve(process.env.XMLTAPE_DATA ?? '../shared', name);
  if (existsSync(path)) return path;
  throw new UsageError(`${path} is missing.\nSet XMLTAPE_DATA to the folder that holds ${name}.`);
}

/** Counts by query id, from tab-separated text whose header names the columns `id` and `count`. */
export function parseAnswers(text: string): Map<string, number> {
  const [header, ...rows] = text
    .trim()
    .split(/\r?\n/)
    .map((line) => line.split('\t'));
  return new Map(rows.map((row) => [row[header.indexOf('id')], Number(row[header.indexOf('count')])]));
}

/** A real document and its answer file, both named relative to `XMLTAPE_DATA`. */
export async function corpusDocument(folder: string, file: string, answerFile?: string): Promise<Document> {
  const source = locate(file);
  const answers = answerFile ? parseAnswers(readFileSync(locate(answerFile), 'utf8')) : new Map();
  if (!file.endsWith('.gz')) return { xmlPath: source, origin: file, answers };
  const xmlPath = join(folder, basename(file, '.gz'));
  await pipeline(createReadStream(source), createGunzip(), createWriteStream(xmlPath));
  return { xmlPath, origin: file, answers };
}
