import type { PathCount, SearchHit, Store } from '../../../index.js';
import { shellWord } from '../../../support/format.js';
import type { Arguments } from '../../arguments.js';
import { ExitStatus, type Output, printHint } from '../../output.js';
import { queryOptions, withStore } from '../../stores/open.js';
import { textIndexHint } from '../../stores/text-index-hint.js';

const STANDARD_OUTPUT = 1;
const MARK = '\x1b[1;31m';
const DIM = '\x1b[2m';
const PLAIN = '\x1b[0m';
/** The record's path is looked for among this many paths, because irregular data can have millions. */
const MOST_PATHS = 10_000;
const OPERATOR = /\s(AND|OR|NOT)\s/;

/** Other search engines have operators, which are plain words here. */
function operatorHint(words: string): string | undefined {
  const operator = OPERATOR.exec(words.replace(/"[^"]*"/g, '""'))?.[1];
  return (
    operator &&
    `${operator} was searched for as a word. A record must hold every word, and -word excludes one.`
  );
}

/** A record is likely to be the commonest element at the first depth where elements repeat. */
function likelyRecords(store: Store): string {
  const counts: number[] = [];
  let best: PathCount | undefined;
  let seen = 0;
  for (const each of store.paths()) {
    if (++seen > MOST_PATHS) break;
    const { name, depth, count } = each;
    counts[depth] = count;
    if (name.startsWith('@') || count <= (counts[depth - 1] ?? 1)) continue;
    if (!best || depth < best.depth || (depth === best.depth && count > best.count)) best = each;
  }
  return best?.path ?? '/*';
}

function wantsColour(): boolean {
  const { NO_COLOR, TERM } = process.env;
  return !NO_COLOR && TERM !== 'dumb' && process.getBuiltinModule('node:tty').isatty(STANDARD_OUTPUT);
}

/** A terminal would obey control characters, and those that reorder text. */
const UNPRINTABLE = /[\p{Cc}\u202a-\u202e\u2066-\u2069]/gu;

function printable(text: string): string {
  return text.replace(UNPRINTABLE, '\ufffd');
}

function jsonLine({ node: { id, document }, score, snippet }: SearchHit): string {
  return JSON.stringify({ id, document, score, snippet }).replace(
    UNPRINTABLE,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

/** Formats a hit as its score, id, document and snippet, with tabs between them. */
export function hitLine({ node, score, snippet, marks }: SearchHit, hasColour: boolean): string {
  const head = [score.toPrecision(4), node.id, printable(node.document)].join('\t');
  const text = printable(snippet);
  if (!hasColour) return `${head}\t${text}`;
  let line = `${DIM}${head}${PLAIN}\t`;
  let printed = 0;
  for (const [start, end] of marks) {
    line += text.slice(printed, start) + MARK + text.slice(start, end) + PLAIN;
    printed = end;
  }
  return line + text.slice(printed);
}

export function run(args: Arguments, output: Output): Promise<ExitStatus> {
  const isCount = args.has('count') && args.oneOf(['json', 'count']) === 'count';
  const options = queryOptions(args);
  const words = args.operands[1];
  const records = args.string('in');
  return withStore(args, (store, storePath) => {
    if (records === undefined) {
      const suggestion = shellWord(likelyRecords(store));
      throw args.error(`missing --in XPATH, which selects the elements to rank. Try: --in ${suggestion}`);
    }
    const hits = store.search(words, { ...options, in: records, ...(isCount && { limit: 0 }) });
    const { offset = 0, limit = Number.POSITIVE_INFINITY } = options;
    const count = isCount ? Math.min(Math.max(hits.total - offset, 0), limit) : hits.length;
    if (isCount) output.line(String(count));
    const hasColour = hits.length > 0 && !args.has('json') && wantsColour();
    for (const hit of hits) output.line(args.has('json') ? jsonLine(hit) : hitLine(hit, hasColour));
    output.flush();
    printHint(operatorHint(words));
    printHint(textIndexHint(storePath, store.stats, 'the search'));
    printHint(store.hint(records, options, { isEmpty: hits.searched === 0 }));
    return count > 0 ? ExitStatus.success : ExitStatus.noMatch;
  });
}
