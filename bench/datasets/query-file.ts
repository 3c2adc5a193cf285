import { UsageError } from '../errors.js';
import type { Answer, Query } from './dataset.js';

export interface QueryFile {
  queries: Query[];
  answers: Map<string, Answer>;
}

/** Tab-separated text. Its header names `id` and `xpath`, and may name `kind`, `count` and `sha256`. */
export function parseQueryFile(text: string): QueryFile {
  const [header, ...rows] = text
    .trim()
    .split(/\r?\n/)
    .map((line) => line.split('\t'));
  const file: QueryFile = { queries: [], answers: new Map() };
  for (const row of rows) {
    const cell = (column: string): string | undefined => row[header.indexOf(column)] || undefined;
    const [id, xpath, count] = [cell('id'), cell('xpath'), cell('count')];
    if (!id || !xpath) throw new UsageError('Every row of a query file needs the columns "id" and "xpath".');
    file.queries.push({ id, kind: cell('kind') ?? 'other', xpath });
    if (count) file.answers.set(id, { count: Number(count), checksum: cell('sha256') });
  }
  if (rows.length === 0) throw new UsageError('A query file needs a header and at least one query.');
  return file;
}
