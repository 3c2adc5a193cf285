import { closeSync, openSync, writeFileSync } from 'node:fs';
import { createInterface } from 'node:readline';
import type { EarlyRuns, Mode } from './engine.js';

/** What a driver program can do with its document. */
export interface LoadedDocument<Node> {
  /** Produces every match without its text. */
  ids(xpath: string): ArrayLike<unknown>;
  nodes(xpath: string): Iterable<Node>;
  text(node: Node): string;
}

const WRITE_CHARACTERS = 1 << 20;

/** Gives a function that runs the query once and returns the number of matches. */
function runOf<Node>(document: LoadedDocument<Node>, xpath: string, mode: Mode): () => number {
  return mode === 'ids' ? () => document.ids(xpath).length : () => readTexts(document, xpath).count;
}

/** Adds up the texts' lengths, so that no compiler can leave a text unread. */
function readTexts<Node>(document: LoadedDocument<Node>, xpath: string): { count: number; length: number } {
  let count = 0;
  let length = 0;
  for (const node of document.nodes(xpath)) {
    length += document.text(node).length;
    count++;
  }
  return { count, length };
}

function timeEarlyRuns(run: () => number, runs: number, budgetMs: number): EarlyRuns {
  const early: EarlyRuns = { count: 0, runsMs: [] };
  const deadline = performance.now() + budgetMs;
  do {
    const start = performance.now();
    early.count = run();
    early.runsMs.push(performance.now() - start);
  } while (early.runsMs.length < runs && performance.now() < deadline);
  return early;
}

function writeTexts<Node>(document: LoadedDocument<Node>, xpath: string, path: string): number {
  const file = openSync(path, 'w');
  let count = 0;
  let pending = '';
  for (const node of document.nodes(xpath)) {
    count++;
    pending += `${document.text(node)}\0`;
    if (pending.length < WRITE_CHARACTERS) continue;
    writeFileSync(file, pending);
    pending = '';
  }
  writeFileSync(file, pending);
  closeSync(file);
  return count;
}

async function reply<Node>(document: LoadedDocument<Node>, request: string): Promise<object> {
  const [verb, subject, first, second, ...rest] = request.split('\t');
  const xpath = rest.join('\t');
  if (verb === 'texts') return { count: writeTexts(document, xpath, subject) };
  const run = runOf(document, xpath, subject as Mode);
  if (verb === 'early') return timeEarlyRuns(run, Number(first), Number(second));
  // tinybench is loaded late, so that a count command does not pay for it.
  const { timeInProcess } = await import('./in-process.js');
  return { ms: timeInProcess(run, { warmingMs: Number(first), timingMs: Number(second) }) };
}

/** The body of a driver program, as driver-runner.ts describes it. */
export async function serveQueries<Node>(load: (path: string) => LoadedDocument<Node>): Promise<void> {
  const [path, xpath] = process.argv.slice(2);
  const start = performance.now();
  const document = load(path);
  if (xpath !== undefined) {
    console.log(String(document.ids(xpath).length));
    return;
  }
  console.log(JSON.stringify({ ms: performance.now() - start }));
  for await (const request of createInterface({ input: process.stdin })) {
    console.log(JSON.stringify(await reply(document, request)));
  }
}
