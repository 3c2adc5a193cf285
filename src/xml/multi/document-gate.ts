import { STRAY_MARK } from '../../input/encoding/decoder.js';
import { counted } from '../../support/format.js';
import { ByteBuffer } from '../bytes/byte-buffer.js';
import { CARRIAGE_RETURN, GREATER_THAN, LINE_FEED } from '../characters.js';
import type { DtdSettings } from '../dtd/load.js';
import type { XmlSink } from '../events.js';
import { Fault } from '../fault.js';
import type { Repair, RepairKind } from '../recover/repair.js';
import { DESCRIPTIONS } from '../recover/repair-log.js';
import { Repairer } from '../recover/repairer.js';
import { Scanner } from '../scan/scanner.js';

/** A document of this size is a list of records, and is worth keeping without one of them. */
const LIST_BYTES = 2 ** 20;
const LOSSY_REPAIRS: readonly RepairKind[] = [
  'truncated-end',
  'malformed-record',
  'malformed-wrapper',
  'text-before-root',
  'text-after-root',
];
const ANY_ROOT: Buffer = Buffer.from('<_/>');

export type Place = Pick<Repair, 'line' | 'column'>;

/** Text that has the outline of one document. */
export interface Candidate {
  /** The buffer is reused, so the text is valid only during the call that passes it. */
  text: Buffer;
  place: Place;
  hasDeclaration: boolean;
  hasDoctype: boolean;
  /** The length of the text before the root. */
  prologBytes: number;
  rootName: Buffer;
  /** Whether the root has its end tag. */
  isClosed: boolean;
  isLast: boolean;
  /** Whether the root is cut off by a start tag of its own name, and so is a record and not a wrapper. */
  precedesSameName: boolean;
}

/** Takes the rest of a document that is too large to hold. */
export interface LargeDocument {
  push(text: Buffer): void;
  end(): void;
}

function silentSink(): XmlSink {
  const ignore = (): void => {};
  return {
    ignoresValues: true,
    tagId: () => 0,
    write: ignore,
    startElement: ignore,
    attribute: ignore,
    endElement: ignore,
    text: ignore,
    comment: ignore,
    instruction: ignore,
  };
}

/**
 * Gives a scanner each candidate that is well-formed or can be repaired, and drops the others. A second scanner
 * tries each one first. The repairs are added up over the whole input.
 */
export class DocumentGate {
  /** The name of the root of the last document that was kept. */
  lastRootName: Buffer | undefined = undefined;
  /** Whether every document that was kept is a record with no declaration that lies on one line, as in a log. */
  holdsOneRecordPerLine = true;
  readonly skipsDtd: boolean;
  private readonly name: string;
  private readonly scanner: Scanner;
  private readonly settings: DtdSettings;
  private readonly trialSink: XmlSink = silentSink();
  private trial: Scanner | undefined = undefined;
  /** The last prolog that was kept, whose DTD the records after it share. */
  private prolog: Buffer | undefined = undefined;
  /** The prolog of a dropped document, which the next record takes over if it has none and the same root. */
  private orphan: { prolog: Buffer; rootName: Buffer } | undefined = undefined;
  private readonly repairs = new Map<RepairKind, Repair>();
  private readonly droppedBytes = new Map<RepairKind, number>();
  private firstProblem: string | undefined = undefined;

  constructor(name: string, scanner: Scanner, settings: DtdSettings) {
    this.name = name;
    this.scanner = scanner;
    this.settings = settings;
    this.skipsDtd = settings.dtd === false;
  }

  admit(given: Candidate): void {
    const candidate = this.withOrphanProlog(given);
    const { text, hasDeclaration, isClosed, isLast } = candidate;
    const isFirst = this.lastRootName === undefined && !this.repairs.has('malformed-document');
    const isList =
      (isFirst && isLast) || (hasDeclaration && (text.length > LIST_BYTES || (isLast && !isClosed)));
    let problem: string | undefined = `<${isClosed ? '' : candidate.rootName}> is never closed`;
    if (isClosed) {
      problem = text.includes(STRAY_MARK) ? 'it has stray bytes' : this.problemOf(text, true);
      if (problem === undefined) {
        this.keep(candidate, text);
        return;
      }
    }
    if (isClosed || isList) {
      const repaired = new ByteBuffer();
      const { repairer, start } = this.newRepairer(candidate, (piece) =>
        repaired.append(piece, 0, piece.length),
      );
      repairer.push(text);
      const repairs = repairer.end(this.name, false);
      if (isList || !repairs.some(({ kind }) => LOSSY_REPAIRS.includes(kind)))
        problem = this.problemOf(repaired.view(), true);
      if (problem === undefined) {
        this.addRepairs(repairs, start);
        this.keep(candidate, repaired.view());
        return;
      }
    }
    this.drop(candidate, problem);
  }

  /** Starts a document that is too large to try first. It is repaired as a file of its own would be. */
  openLarge(given: Candidate): LargeDocument {
    const candidate = this.withOrphanProlog(given);
    const { text, place } = candidate;
    const problem = this.lastRootName && this.isWrapper(candidate) ? this.problemOf(text, false) : undefined;
    this.trial = undefined;
    if (problem !== undefined) {
      this.dropText(place, text.length, true);
      return { push: ({ length }) => this.dropText(place, length, false), end: () => {} };
    }
    this.keep(candidate, text.subarray(0, 0));
    const { repairer, start } = this.newRepairer(candidate, (piece) => this.scanner.push(piece));
    repairer.push(text);
    return {
      push: (piece) => repairer.push(piece),
      end: () => {
        this.addRepairs(repairer.end(this.name, false), start);
        this.scanner.end();
      },
    };
  }

  /** Reports dropped text. `isNew` is false if it continues the run of text that was dropped last. */
  dropText(place: Place, bytes: number, isNew: boolean): void {
    this.addDropped('text-between-documents', place, bytes, isNew ? 1 : 0);
  }

  skipSpace(place: Place): void {
    this.add('space-before-declaration', place, 1);
  }

  /** Throws if nothing was kept. */
  end(place: Place, isCutShort: boolean): void {
    if (this.lastRootName === undefined) {
      const dropped = this.repairs.get('malformed-document');
      this.scanner.continueAt(dropped ?? place);
      const reason = dropped === undefined ? '' : `; in the first, ${this.firstProblem}`;
      throw new Fault(0, `the input holds no well-formed document${reason}`);
    }
    if (isCutShort && !this.repairs.has('truncated-end')) this.add('truncated-end', place, 1);
  }

  /** Returns the repairs, ordered by where each kind first occurred. */
  report(): Repair[] {
    for (const [kind, bytes] of this.droppedBytes) {
      const reason = kind === 'malformed-document' ? `; in the first, ${this.firstProblem}` : '';
      (this.repairs.get(kind) as Repair).description += ` (${counted(bytes, 'byte')}${reason})`;
    }
    return [...this.repairs.values()].sort((a, b) => a.line - b.line || a.column - b.column);
  }

  /** Returns a repairer that has read the prolog which a record shares, and the place at which its text starts. */
  private newRepairer(
    candidate: Candidate,
    emit: (text: Buffer) => void,
  ): { repairer: Repairer; start: Place } {
    const { place, hasDeclaration, hasDoctype } = candidate;
    if (hasDeclaration || hasDoctype || this.prolog === undefined)
      return { repairer: new Repairer(this.settings, emit), start: place };
    let prologLeft = this.prolog.length;
    const repairer = new Repairer(this.settings, (text) => {
      if (text.length > prologLeft) emit(text.subarray(prologLeft));
      prologLeft = Math.max(0, prologLeft - text.length);
    });
    repairer.push(this.prolog);
    return { repairer, start: placeBefore(place, this.prolog) };
  }

  private problemOf(text: Buffer, isWhole: boolean): string | undefined {
    try {
      if (this.trial === undefined) {
        this.trial = new Scanner(this.trialSink, this.settings, true);
        if (this.prolog !== undefined) this.trial.push(Buffer.concat([this.prolog, ANY_ROOT]));
      }
      this.trial.push(text);
      if (isWhole) this.trial.end();
      return undefined;
    } catch (error) {
      if (!(error instanceof Fault)) throw error;
      this.trial = undefined;
      // A document past a limit is not malformed. The real scanner refuses it.
      return error.code === 'LIMIT_EXCEEDED' && !text.includes(STRAY_MARK) ? undefined : error.message;
    }
  }

  private keep(candidate: Candidate, text: Buffer): void {
    if (candidate.hasDoctype) this.prolog = prologOf(candidate);
    else if (candidate.hasDeclaration) this.prolog = undefined;
    this.lastRootName = candidate.rootName;
    this.holdsOneRecordPerLine &&= isOneLineRecord(candidate);
    this.orphan = undefined;
    this.scanner.continueAt(candidate.place);
    this.scanner.push(text);
  }

  private drop(candidate: Candidate, problem: string): void {
    const { text, place, rootName, isClosed, isLast } = candidate;
    const isLog = this.lastRootName !== undefined && this.holdsOneRecordPerLine;
    const isRecord = candidate.precedesSameName || (isLog && place.column === 1);
    if (this.isWrapper(candidate) && !isRecord && !isClosed && !isLast) {
      this.dropText(place, text.length, true);
      return;
    }
    if (candidate.hasDoctype) this.orphan = { prolog: prologOf(candidate), rootName };
    this.firstProblem ??= problem;
    this.addDropped('malformed-document', place, text.length, 1);
  }

  /** Markup with no prolog, and not named like the documents around it, is likely to be no document at all. */
  private isWrapper({ hasDeclaration, hasDoctype, rootName }: Candidate): boolean {
    return !hasDeclaration && !hasDoctype && this.lastRootName?.equals(rootName) !== true;
  }

  private withOrphanProlog(candidate: Candidate): Candidate {
    const { orphan } = this;
    const { text, place, prologBytes, rootName, hasDeclaration, hasDoctype } = candidate;
    if (hasDeclaration || hasDoctype || !orphan?.rootName.equals(rootName)) return candidate;
    const { prolog } = orphan;
    return {
      ...candidate,
      text: Buffer.concat([prolog, text]),
      place: placeBefore(place, prolog),
      hasDoctype: true,
      prologBytes: prolog.length + prologBytes,
    };
  }

  /** Adds the repairs of one document, whose places count from its `start`. */
  private addRepairs(repairs: Repair[], start: Place): void {
    for (const { kind, line, column, count, description } of repairs) {
      const place = { line: start.line + line - 1, column: line === 1 ? start.column + column - 1 : column };
      this.add(kind, place, count, description);
    }
  }

  private addDropped(kind: RepairKind, place: Place, bytes: number, count: number): void {
    this.add(kind, place, count);
    this.droppedBytes.set(kind, (this.droppedBytes.get(kind) ?? 0) + bytes);
  }

  private add(
    kind: RepairKind,
    { line, column }: Place,
    count: number,
    description = DESCRIPTIONS[kind],
  ): void {
    const repair = this.repairs.get(kind);
    if (repair === undefined) {
      this.repairs.set(kind, { document: this.name, kind, description, count, line, column });
      return;
    }
    repair.count += count;
    // The details of one document's repairs do not hold for the sum.
    if (repair.description !== description) repair.description = DESCRIPTIONS[kind];
  }
}

function isOneLineRecord({ text, prologBytes, hasDeclaration }: Candidate): boolean {
  const root = text.subarray(prologBytes, text.lastIndexOf(GREATER_THAN));
  return !hasDeclaration && !root.includes(LINE_FEED) && !root.includes(CARRIAGE_RETURN);
}

function prologOf({ text, prologBytes }: Candidate): Buffer {
  return Buffer.from(text.subarray(0, prologBytes));
}

/** Returns where a prolog would start, were it just before `place`. */
function placeBefore({ line }: Place, prolog: Buffer): Place {
  return { line: line - (prolog.toString('latin1').match(/\r\n?|\n/g)?.length ?? 0), column: 1 };
}
