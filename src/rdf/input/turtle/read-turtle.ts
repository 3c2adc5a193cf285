import { throwIfAborted } from '../../../input/byte-stream.js';
import { openText } from '../../../input/document-text.js';
import { STRAY_MARK } from '../../../input/encoding/decoder.js';
import type { PlainBytes } from '../../../input/unpack/decompress.js';
import { XmlTapeError } from '../../../support/errors.js';
import { abridged, type Parsing, RECOVER_ADVICE } from '../parsing.js';
import { BAD_BYTE } from '../recover/fault-kinds.js';
import { RepairLog } from '../recover/repair-log.js';
import { TextRecovery } from '../recover/text-recovery.js';
import { TurtleParser } from './parser.js';
import { NOT_TURTLE, SyntaxProblem, type TextFormat } from './tokens.js';

/**
 * Text is parsed in slices of this size. They stay in V8's young generation, and a term cut from one keeps
 * little memory alive.
 */
const SLICE_BYTES = 32 * 1024;
const TRIAL_CHARACTERS = 64 * 1024;

export interface TurtleSettings {
  name: string;
  path: string | undefined;
  /** The format, or undefined to detect it from the text. */
  format: TextFormat | undefined;
  encoding: string | undefined;
  signal: AbortSignal | undefined;
}

/** Reads Turtle, N-Triples or N-Quads. With a log, it recovers from faults. */
export async function readTurtle(
  plain: PlainBytes,
  parsing: Parsing,
  settings: TurtleSettings,
  log: RepairLog | undefined,
): Promise<void> {
  const { name, format, signal } = settings;
  const isLenient = log !== undefined;
  const { pieces, decoder } = await openText(plain, { ...settings, isLenient, isKnownText: true });
  const parser = log ? new TextRecovery(name, format, parsing, log) : new TurtleParser(name, format, parsing);
  const lines = new LineCount();
  /** The text so far, while it is short enough to try recovery on. */
  let opening: string | undefined = '';
  try {
    for await (const bytes of pieces) {
      throwIfAborted(signal, name);
      for (let from = 0; from < bytes.length; ) {
        let to = Math.min(from + SLICE_BYTES, bytes.length);
        while (to < bytes.length && (bytes[to] & 0xc0) === 0x80) to++;
        const text = isLenient ? markedText(bytes.subarray(from, to)) : bytes.toString('utf8', from, to);
        opening = opening !== undefined && opening.length < TRIAL_CHARACTERS ? opening + text : undefined;
        parser.write(text);
        lines.add(text);
        from = to;
      }
      if (decoder.problem !== undefined) break;
    }
    throwIfAborted(signal, name);
    if (plain.isCutShort && !decoder.hasStopped)
      throw new XmlTapeError(
        'INPUT_UNREADABLE',
        `${name}:${lines.line}: the ${plain.compression} data is cut short`,
      );
    if (decoder.problem !== undefined) {
      const advice = parsing.offersRecover ? RECOVER_ADVICE : '';
      throw new XmlTapeError('RDF_MALFORMED', `${name}:${lines.line}: ${decoder.problem}${advice}`);
    }
    if (decoder.isInsideCharacter) parser.write(BAD_BYTE);
    parser.end();
  } catch (error) {
    if (!(error instanceof SyntaxProblem)) throw error;
    const isOffered = parsing.offersRecover && wouldRecover(error, opening, parsing, settings);
    const problem = abridged(error.message) + (isOffered ? RECOVER_ADVICE : '');
    throw new XmlTapeError('RDF_MALFORMED', `${name}:${error.line}: ${problem}`);
  }
}

/** Decodes the output of a lenient decoder, with `BAD_BYTE` for each of its marks. */
function markedText(bytes: Buffer): string {
  let text = '';
  let from = 0;
  for (let mark = bytes.indexOf(STRAY_MARK); mark >= 0; mark = bytes.indexOf(STRAY_MARK, from)) {
    text += bytes.toString('utf8', from, mark) + BAD_BYTE;
    from = mark + 1;
  }
  return text + bytes.toString('utf8', from);
}

/**
 * Whether recovery is the remedy for a fault, and not another format. A fault near the start may mean that the file
 * is not RDF at all, so recovery is tried on the text that has been read.
 */
function wouldRecover(
  { message }: SyntaxProblem,
  opening: string | undefined,
  parsing: Parsing,
  { name, format }: TurtleSettings,
): boolean {
  if (message.includes('--format') || message.endsWith(`" ${NOT_TURTLE}`)) return false;
  if (opening === undefined) return true;
  const log = new RepairLog(name);
  try {
    const trial = new TextRecovery(name, format, { ...parsing, take() {}, declare() {} }, log);
    trial.write(opening);
    trial.end();
    log.report();
    return true;
  } catch (error) {
    if (error instanceof XmlTapeError) return false;
    throw error;
  }
}

/** Counts the lines read so far. The parser knows only the line of its last token. */
class LineCount {
  line = 1;
  private endsInReturn = false;

  add(text: string): void {
    if (this.endsInReturn && text[0] === '\n') this.line--;
    for (let at = text.indexOf('\n'); at >= 0; at = text.indexOf('\n', at + 1)) this.line++;
    for (let at = text.indexOf('\r'); at >= 0; at = text.indexOf('\r', at + 1)) {
      if (text[at + 1] !== '\n') this.line++;
    }
    this.endsInReturn = text.endsWith('\r');
  }
}
