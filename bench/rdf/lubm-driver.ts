/** One engine in a process of its own: `ENGINE INPUT_FOLDER STORE`. It prints its figures as JSON. */

import { createHash } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { FULL_BUDGET } from '../budget.js';
import { timeInProcess } from '../engines/in-process.js';
import { lubmQueries } from './lubm-data.js';

/** The rows, and the characters in their terms. */
type Tally = [rows: number, characters: number];

export interface DriverFigures {
  loadMs: number;
  triples: number;
  /** `digest` is a hash of the rows' values, whatever their order. */
  queries: { tally: Tally; digest: string; ms: number }[];
}

/** Left to the collector, Oxigraph's terms would pile up during a timing and slow it severalfold, so they are freed. */
interface Decoded {
  value: string;
  free?(): void;
}

type Binding = [variable: string, term: Decoded | undefined];

interface Loaded {
  triples: number;
  ask?(sparql: string): Tally;
  /** Returns each row as pairs of a variable and its term. It is not timed. */
  rowsOf?(sparql: string): Binding[][];
}

function tally<Row>(rows: Iterable<Row>, termsOf: (row: Row) => Iterable<Decoded | undefined>): Tally {
  const total: Tally = [0, 0];
  for (const row of rows) {
    total[0]++;
    for (const term of termsOf(row)) {
      total[1] += term?.value.length ?? 0;
      term?.free?.();
    }
  }
  return total;
}

function digestOf(rows: readonly Binding[][]): string {
  const lines = rows.map((row) => {
    const cells = row.flatMap(([variable, term]) => (term ? `${variable}=${term.value}` : []));
    for (const [, term] of row) term?.free?.();
    return cells.sort().join('\t');
  });
  return createHash('sha256').update(lines.sort().join('\n')).digest('hex');
}

const [engine, input, storePath] = process.argv.slice(2);

const ENGINES: Record<string, () => Promise<Loaded>> = {
  async 'xmltape-load'(): Promise<Loaded> {
    const { loadRdf } = await import('xmltape/rdf');
    return { triples: (await loadRdf(input, storePath)).added };
  },
  async 'xmltape-query'(): Promise<Loaded> {
    const store = (await import('xmltape/rdf')).openRdfStore(storePath);
    type Rows = Iterable<Record<string, Decoded | undefined>>;
    return {
      triples: store.info().statements,
      ask: (sparql) => tally(store.query(sparql) as Rows, Object.values),
      rowsOf: (sparql) => Array.from(store.query(sparql) as Rows, Object.entries<Decoded | undefined>),
    };
  },
  async oxigraph(): Promise<Loaded> {
    const store = new (await import('oxigraph')).default.Store();
    for (const file of readdirSync(input).map((name) => join(input, name)))
      store.load(readFileSync(file, 'utf8'), {
        format: 'application/rdf+xml',
        base_iri: pathToFileURL(file).href,
      });
    type Rows = Map<string, Decoded>[];
    return {
      triples: store.size,
      ask: (sparql) => tally(store.query(sparql) as Rows, (row) => row.values()),
      rowsOf: (sparql) => (store.query(sparql) as Rows).map((row) => [...row]),
    };
  },
};

const start = performance.now();
const { triples, ask, rowsOf } = await ENGINES[engine]();
const figures: DriverFigures = { loadMs: performance.now() - start, triples, queries: [] };
let runs = 0;
for (const { sparql } of ask ? lubmQueries() : []) {
  // xmltape caches compiled queries by their text. No two runs have the same text, so both engines parse each.
  const run = (): Tally => ask?.(`${sparql} #${runs++}`) as Tally;
  const digest = digestOf(rowsOf?.(sparql) ?? []);
  figures.queries.push({ tally: run(), digest, ms: timeInProcess(run, FULL_BUDGET) });
}
console.log(JSON.stringify(figures));
