import { XmlTapeError } from '../../../support/errors.js';
import { counted } from '../../../support/format.js';
import type { Repair } from '../../../xml/recover/repair.js';
import type { RdfRepair, StatementFault } from '../../types.js';
import { abridged } from '../parsing.js';

const DESCRIPTIONS: Record<StatementFault, string> = {
  'bad-iri': 'statements with an invalid IRI dropped',
  'relative-iri': 'statements with a relative IRI and no base dropped',
  'bad-escape': 'statements with an invalid escape dropped',
  'bad-language': 'statements with an invalid or missing language tag dropped',
  'bad-time': 'statements with an invalid valid time dropped',
  'bad-byte': 'statements with bytes that are invalid in the encoding dropped',
  'unclosed-string': 'statements with an unclosed string dropped',
  'unfinished-statement': 'statements without their final dot dropped',
  'truncated-statement': 'statements that the end of the file cuts off dropped',
  'undeclared-prefix': 'statements or elements with an undeclared prefix dropped',
  'unsupported-syntax': 'statements or elements of RDF 1.2 dropped',
  'malformed-statement': 'malformed statements or other text dropped',
  'malformed-element': 'elements that break the grammar of RDF/XML dropped',
  'stray-text': 'runs of text between elements dropped',
  'bad-id': 'values of rdf:ID or rdf:nodeID that are not XML names kept',
  'repeated-id': 'repeated values of rdf:ID kept',
  'surrogate-escapes': 'pairs of escaped surrogates joined into one character',
  'standard-prefix': 'undeclared W3C prefixes given their standard namespaces',
  'directive-dot': 'missing or extra dots after directives corrected',
  'byte-order-mark': 'byte order marks inside the file removed',
};

/** The most statements that recovery holds back while it cannot tell whether their text is sound. */
export const MAX_HELD_STATEMENTS = 100_000;

const MAX_LISTED = 10;
/** Only this many faults of a kind are located. They may all be on one line, and so never fill the list. */
const MAX_LOCATED = 200;
/** A file is refused if it loses more than this many lines or elements for each statement that it keeps. */
const MAX_LOSSES_PER_STATEMENT = 9;
/** A file that has lost this many and kept nothing is refused without reading the rest. */
const MAX_LOSSES_AT_START = 100_000;

type LineRange = [first: number, last: number];

interface Tally {
  count: number;
  line: number;
  problem: string | undefined;
  listed: LineRange[];
  hasUnlisted: boolean;
}

/** Counts the faults of one file by kind. Its size does not depend on their number. */
export class RepairLog {
  /** The number of statements that have been kept. */
  kept = 0;
  private readonly document: string;
  private readonly tallies = new Map<StatementFault, Tally>();
  private readonly xmlRepairs: Repair[] = [];
  private losses = 0;
  private firstLoss: Tally | undefined = undefined;
  /** The lines of the latest loss, if they are listed. */
  private latestLoss: LineRange | undefined = undefined;

  constructor(document: string) {
    this.document = document;
  }

  /** Whether the next fault of a kind will be located. For the others, any line may be passed. */
  wantsLine(kind: StatementFault): boolean {
    return !this.tallies.get(kind)?.hasUnlisted;
  }

  /** Records a fault that costs no statement. */
  note(kind: StatementFault, line: number, problem?: string): void {
    this.count(kind, line, problem, line);
  }

  /** Records that the text from `firstLine` on is dropped for a fault on `line`. */
  drop(kind: StatementFault, line: number, problem: string, firstLine: number = line): void {
    this.latestLoss = this.count(kind, line, problem, firstLine);
    this.firstLoss ??= this.tallies.get(kind);
    this.dropUpTo(firstLine);
  }

  /** Extends the latest loss to a later line. */
  dropUpTo(line: number): void {
    if (this.latestLoss !== undefined) this.latestLoss[1] = line;
    if (++this.losses === MAX_LOSSES_AT_START && this.kept === 0) throw this.refusal();
  }

  addXmlRepair(repair: Repair): void {
    this.xmlRepairs.push(repair);
    if (repair.kind !== 'malformed-record' && repair.kind !== 'truncated-end') return;
    const { count, line, description } = repair;
    this.losses += count;
    this.firstLoss ??= { count, line, problem: description, listed: [], hasUnlisted: false };
  }

  /** Returns the repairs, ordered by where each kind first occurred. Throws if the file was nearly all faults. */
  report(): RdfRepair[] {
    if (this.losses > MAX_LOSSES_PER_STATEMENT * this.kept) throw this.refusal();
    const repairs = [...this.tallies].map(([kind, tally]): RdfRepair => {
      const { count, line, problem } = tally;
      const description = `${DESCRIPTIONS[kind]} (${listOf(tally)})`;
      return { document: this.document, kind, description, count, line, ...(problem && { problem }) };
    });
    return [...repairs, ...this.xmlRepairs].sort((a, b) => a.line - b.line);
  }

  /** Returns the entry of the fault in its kind's list, unless the list is full. */
  private count(
    kind: StatementFault,
    line: number,
    problem: string | undefined,
    firstLine: number,
  ): LineRange | undefined {
    let tally = this.tallies.get(kind);
    if (tally === undefined) {
      tally = { count: 0, line, problem: problem && abridged(problem), listed: [], hasUnlisted: false };
      this.tallies.set(kind, tally);
    }
    const { listed } = tally;
    const isNewLine = listed.at(-1)?.[1] !== firstLine;
    tally.count++;
    tally.hasUnlisted ||= tally.count > MAX_LOCATED || (isNewLine && listed.length === MAX_LISTED);
    if (tally.hasUnlisted) return undefined;
    if (isNewLine) listed.push([firstLine, firstLine]);
    return listed.at(-1);
  }

  private refusal(): XmlTapeError {
    const { line, problem } = this.firstLoss as Tally;
    return new XmlTapeError(
      'RDF_MALFORMED',
      `${this.document}:${line}: ${problem}\nThe file is nearly all faults (${counted(this.losses, 'fault')} beside ` +
        `${counted(this.kept, 'sound statement')}), so nothing was changed. Check its format and its encoding.`,
    );
  }
}

function listOf({ listed, hasUnlisted }: Tally): string {
  const ranges = listed.map(([first, last]) => (first === last ? `line ${first}` : `lines ${first}-${last}`));
  return [...ranges, ...(hasUnlisted ? ['and others'] : [])].join(', ');
}
