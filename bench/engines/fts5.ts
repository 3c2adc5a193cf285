/** SQLite's full-text index, FTS5, through the sqlite3 program. */

import { execFileSync, spawnSync } from 'node:child_process';
import { runsToFill, SHORT_BUDGET } from '../budget.js';

const SNIPPET_WORDS = 24;

export function sqliteVersion(): string | undefined {
  return spawnSync('sqlite3', ['--version'], { encoding: 'utf8' }).stdout?.split(' ')[0];
}

function literal(text: string): string {
  return `'${text.replaceAll("'", "''")}'`;
}

/** A table with one row for each record. Its index is merged into one tree, which is its fastest form. */
export class Fts5Table {
  constructor(
    private readonly path: string,
    records: Iterable<string>,
  ) {
    this.run([
      "CREATE VIRTUAL TABLE records USING fts5(text, tokenize = 'unicode61 remove_diacritics 2');",
      'BEGIN;',
      ...Array.from(records, (text) => `INSERT INTO records VALUES (${literal(text)});`),
      'COMMIT;',
      "INSERT INTO records(records) VALUES ('optimize');",
    ]);
  }

  count(search: string): number {
    return Number(this.run([`SELECT count(*) FROM records WHERE records MATCH ${literal(search)};`]));
  }

  /** Gives the milliseconds of one warm search for the best records, by the faster of two ways to ask. */
  time(search: string, limit: number, hasSnippets: boolean): number {
    const snippet = hasSnippets ? `snippet(records, 0, '[', ']', '...', ${SNIPPET_WORDS})` : "''";
    const ways = ['rank', 'bm25(records)'].map(
      (score) =>
        `SELECT sum(id + score + length(snippet)) FROM (SELECT rowid AS id, ${score} AS score, ${snippet} AS snippet` +
        ` FROM records WHERE records MATCH runs.search ORDER BY ${score} LIMIT ${limit})`,
    );
    // The second way makes a snippet for every record that is among the best so far.
    return Math.min(...ways.slice(0, hasSnippets ? 1 : 2).map((way) => this.timeSelect(way, search)));
  }

  private timeSelect(select: string, search: string): number {
    let runs = 1;
    let ms = this.timeRuns(select, search, runs);
    // The program's timer counts whole milliseconds.
    while (ms < SHORT_BUDGET.timingMs / 2) {
      runs = runsToFill(SHORT_BUDGET.timingMs, Math.max(ms, 1) / runs);
      ms = this.timeRuns(select, search, runs);
    }
    return ms / runs;
  }

  /** One statement repeats the search, so that SQL is parsed once. It runs twice, and the first time warms it. */
  private timeRuns(select: string, search: string, runs: number): number {
    const repeated = `SELECT count((${select})) FROM runs;`;
    const output = this.run([
      'PRAGMA cache_size = -500000;',
      `CREATE TEMP TABLE runs AS SELECT ${literal(search)} AS search FROM generate_series(1, ${runs});`,
      repeated,
      '.timer on',
      repeated,
    ]);
    return Number(/Run Time: real ([\d.]+)/.exec(output)?.[1]) * 1000;
  }

  private run(lines: readonly string[]): string {
    return execFileSync('sqlite3', ['-bail', this.path], {
      input: `${lines.join('\n')}\n`,
      encoding: 'utf8',
    });
  }
}
