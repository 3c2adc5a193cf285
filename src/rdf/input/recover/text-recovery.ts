/*
 * Reads Turtle, N-Triples and N-Quads with `recover`.
 *
 * The ordinary parser gets one line at a time. Its statements are held until a line ends between two statements, so
 * nothing is kept from text that turns out to be damaged. After a fault, the first of the held lines is dropped, and a
 * new parser starts at the next. The rest of a Turtle statement has no subject, so it fails line by line in the same
 * way, up to the next statement. Only the inside of a long string could pass for statements, and it is skipped whole.
 */

import { XmlTapeError } from '../../../support/errors.js';
import type { Statement } from '../../statement.js';
import { abridged, type Parsing } from '../parsing.js';
import { MAX_WAITING_CHARACTERS, TurtleParser } from '../turtle/parser.js';
import { NOT_TURTLE, SyntaxProblem, type TextFormat } from '../turtle/tokens.js';
import { Declarations, withDirectiveDotCorrected } from './declarations.js';
import { diagnose } from './fault-kinds.js';
import { LineQueue } from './line-queue.js';
import { closingEnd, looksLikeClosing, openStringOf } from './long-strings.js';
import { MAX_HELD_STATEMENTS, type RepairLog } from './repair-log.js';

/** Matches any escape, so that an escaped backslash is never taken for the start of another. */
const ESCAPE_OR_PAIR = /\\(?:u([dD][89abAB][\da-fA-F]{2})\\u([dD][c-fC-F][\da-fA-F]{2})|.)/g;
const MAY_HOLD_PAIR = /\\u[dD][89abAB]/;
const BLANK_LINE = /^\s*(?:#|$)/;
const FINAL_DOT = /\.\s*(?:#.*\s*)?$/;
const GRAPH_OPENING = /^\s*(?:GRAPH\s+)?<[^\s>]*>\s*\{\s*$/i;
const JSON_OPENING = /\{\s*"/;

export class TextRecovery {
  private readonly name: string;
  private readonly parsing: Parsing;
  private readonly log: RepairLog;
  private readonly declarations: Declarations;
  /** The lines of the current statement, and those that have not been parsed yet. */
  private readonly lines = new LineQueue();
  /** An unknown format is decided only by statements that are sound. */
  private format: TextFormat | undefined;
  private parser!: TurtleParser;
  /** The line at which the parser started, and the next line to look at. */
  private parserLine = 1;
  private next = 1;
  private statements: Statement[] = [];
  private prefixes: [prefix: string, namespace: string][] = [];
  /** The quotes of the long string that is open, or nothing. */
  private quotes = '';
  /** The first line of that string, and its text so far. The parser gets the text once it is closed. */
  private openLine = 0;
  private openText = '';
  /** True if that string belongs to a dropped statement. */
  private isSkipping = false;
  /** The latest line that was dropped, if no statement has been kept since. */
  private dropped: string | undefined = undefined;

  constructor(name: string, format: TextFormat | undefined, parsing: Parsing, log: RepairLog) {
    this.name = name;
    this.format = format;
    this.parsing = parsing;
    this.log = log;
    this.declarations = new Declarations(parsing.baseIri);
    this.restart();
  }

  write(text: string): void {
    const { lines } = this;
    lines.push(text);
    this.advance();
    while (lines.characters > MAX_WAITING_CHARACTERS) {
      if (this.quotes === '') {
        const problem = `a line or a statement is longer than the limit of ${MAX_WAITING_CHARACTERS / 2 ** 20} MiB for recovery`;
        throw new XmlTapeError('LIMIT_EXCEEDED', `${this.name}:${lines.first}: ${problem}`);
      }
      this.abandonStatement();
    }
  }

  end(): void {
    this.lines.close();
    this.advance();
    while (this.lines.first < this.lines.end) this.abandonStatement();
  }

  private get isLineBased(): boolean {
    return this.format === 'ntriples' || this.format === 'nquads';
  }

  /** Makes a new parser, which starts at the first line that is held. */
  private restart(): void {
    const { parsing, declarations } = this;
    this.parserLine = this.next = this.lines.first;
    this.statements = [];
    this.prefixes = [];
    this.quotes = this.openText = '';
    this.isSkipping = false;
    const holding: Parsing = {
      ...parsing,
      baseIri: declarations.base,
      take: (statement) => this.hold(statement),
      declare: (prefix, namespace) => this.prefixes.push([prefix, namespace]),
    };
    this.parser = new TurtleParser(this.name, this.format, holding, declarations.prefixes);
  }

  private advance(): void {
    while (this.next < this.lines.end) {
      try {
        if (this.isSkipping) this.skipLine(this.next++);
        else this.parseLine(this.next++);
      } catch (error) {
        if (!(error instanceof SyntaxProblem)) throw error;
        const line = this.lines.at(this.next - 1);
        if (this.quotes !== '' && !looksLikeClosing(line, closingEnd(line, this.quotes)))
          this.recoverFromOpenString();
        else this.recover(error.message, Math.min(this.parserLine + error.line, this.next) - 1);
      }
    }
  }

  private parseLine(number: number): void {
    const { parser, lines } = this;
    const line = this.withPairsJoined(number);
    const isFirst = number === lines.first;
    // A blank node or a list in the rest of a dropped statement could pass for a statement of its own.
    if (isFirst && this.continuesDropped(line) && /^\s*[[(]/.test(line)) throw this.problemHere('');
    const from = this.quotes === '' ? 0 : closingEnd(line, this.quotes);
    if (from < 0) {
      this.openText += line;
      return;
    }
    const open = this.isLineBased ? undefined : openStringOf(line, from);
    parser.write(this.openText + (open === undefined ? line : line.slice(0, open.at)));
    this.quotes = open?.quotes ?? '';
    this.openLine = number;
    this.openText = open === undefined ? '' : line.slice(open.at);
    if (open !== undefined) return;
    if (parser.isBetweenStatements) {
      if (this.dropped !== undefined && !(isFirst && BLANK_LINE.test(line))) this.dropped = undefined;
      this.keep(number + 1);
    } else if (this.isLineBased) throw this.problemHere('the line ends before its statement does');
  }

  private problemHere(message: string): SyntaxProblem {
    return new SyntaxProblem(this.next - this.parserLine, message);
  }

  private hold(statement: Statement): void {
    // A statement that is too large to hold keeps the part that has been read.
    if (this.statements.push(statement) >= MAX_HELD_STATEMENTS) this.keep(this.next - 1);
  }

  /** Passes on what has been read, and releases the lines before a number. */
  private keep(upTo: number): void {
    const { parsing, parser, declarations, statements } = this;
    for (const statement of statements) parsing.take(statement);
    this.log.kept += statements.length;
    this.statements = [];
    for (const [prefix, namespace] of this.prefixes.splice(0)) {
      declarations.prefixes[prefix] = namespace;
      parsing.declare(prefix, namespace);
    }
    declarations.base = parser.base;
    this.format = parser.format;
    this.lines.releaseTo(upTo);
  }

  /** Joins the escapes with which Java and JavaScript programs write a character beyond U+FFFF. */
  private withPairsJoined(number: number): string {
    const line = this.lines.at(number);
    if (!MAY_HOLD_PAIR.test(line) || (this.quotes === '' && BLANK_LINE.test(line))) return line;
    const joined = line.replace(ESCAPE_OR_PAIR, (written, high?: string, low = '') => {
      if (high === undefined) return written;
      this.log.note('surrogate-escapes', number);
      return String.fromCharCode(Number.parseInt(high, 16), Number.parseInt(low, 16));
    });
    this.lines.replace(number, joined);
    return joined;
  }

  /** Gives up a statement or a string whose end has not come, and parses the lines that waited for it. */
  private abandonStatement(): void {
    if (this.isSkipping) this.restart();
    else if (this.quotes === '') this.recover('the file ends inside a statement', this.lastWrittenLine());
    else this.recoverFromOpenString();
    this.advance();
  }

  private recoverFromOpenString(): void {
    this.recover(`unexpected ${this.quotes}; this string is not closed`, this.openLine);
  }

  private lastWrittenLine(): number {
    let number = this.next - 1;
    while (number > this.lines.first && BLANK_LINE.test(this.lines.at(number))) number--;
    return number;
  }

  /** Repairs the statement that has a fault on a line, or else drops its first line. Then parsing starts again. */
  private recover(problem: string, faultLine: number): void {
    const { lines } = this;
    const line = lines.at(lines.first);
    this.refuseGraphs(lines.at(this.next - 1));
    if (this.repair(problem, line)) {
      this.restart();
      return;
    }
    this.report(problem, Math.max(faultLine, lines.first), line);
    this.dropped = line;
    if (!this.isLineBased) this.declarations.withdraw(line);
    lines.releaseTo(lines.first + 1);
    this.restart();
    if (!this.isLineBased) this.skipOpenString(line, 0);
  }

  /** Without the line that opens a graph or a formula, the statements inside would be taken out of their context. */
  private refuseGraphs(line: string): void {
    const isGraph = this.isLineBased
      ? GRAPH_OPENING.test(line)
      : this.parser.isAtGraph && !JSON_OPENING.test(line);
    if (!isGraph) return;
    const problem = `"${abridged(line.trim())}" ${NOT_TURTLE}`;
    throw new XmlTapeError('RDF_MALFORMED', `${this.name}:${this.next - 1}: ${problem}`);
  }

  /** Makes a repair whose result is beyond doubt, and returns whether there was one. */
  private repair(problem: string, line: string): boolean {
    const { lines, log } = this;
    const prefix = /^undefined prefix "(.*):"$/.exec(problem)?.[1];
    if (prefix !== undefined && this.declarations.assume(prefix)) {
      log.note('standard-prefix', this.next - 1, problem);
      return true;
    }
    const hasMark = line.startsWith('\ufeff');
    const repaired = hasMark ? line.slice(1) : this.isLineBased ? line : withDirectiveDotCorrected(line);
    if (repaired === line) return false;
    log.note(hasMark ? 'byte-order-mark' : 'directive-dot', lines.first);
    lines.replace(lines.first, repaired);
    return true;
  }

  private report(message: string, faultLine: number, line: string): void {
    const { lines, log } = this;
    if (this.continuesDropped(line)) {
      log.dropUpTo(lines.first);
      return;
    }
    const text = lines.at(faultLine);
    const { kind, problem } = diagnose(message, text);
    const isCut = faultLine === lines.unterminated && !FINAL_DOT.test(text);
    log.drop(isCut ? 'truncated-statement' : kind, faultLine, problem, lines.first);
  }

  /** Whether the layout shows a line to be part of the statement that has just been dropped. */
  private continuesDropped(line: string): boolean {
    const { dropped } = this;
    if (dropped === undefined || this.isLineBased || FINAL_DOT.test(dropped)) return false;
    return /^[\s.;,\])]/.test(line) || /[;,[(]$/.test(dropped.trimEnd());
  }

  private skipOpenString(droppedLine: string, from: number): void {
    this.quotes = openStringOf(droppedLine, from)?.quotes ?? '';
    this.isSkipping = this.quotes !== '';
  }

  /** Looks for the end of a dropped statement's long string. If it has none, the lines after its start are parsed. */
  private skipLine(number: number): void {
    const line = this.lines.at(number);
    const end = closingEnd(line, this.quotes);
    if (end < 0) return;
    if (!looksLikeClosing(line, end)) {
      this.restart();
      return;
    }
    this.log.dropUpTo(number);
    this.dropped = line;
    this.lines.releaseTo(number + 1);
    this.restart();
    this.skipOpenString(line, end);
  }
}
