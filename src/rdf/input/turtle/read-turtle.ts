import { throwIfAborted } from '../../../input/byte-stream.js';
import { openText } from '../../../input/document-text.js';
import type { PlainBytes } from '../../../input/unpack/decompress.js';
import { XmlTapeError } from '../../../support/errors.js';
import type { Parsing } from '../parsing.js';
import { TurtleParser } from './parser.js';
import type { TextFormat } from './tokens.js';

/**
 * Text is parsed in slices of this size. They stay in V8's young generation, and a term cut from one keeps
 * little memory alive.
 */
const SLICE_BYTES = 32 * 1024;

export interface TurtleSettings {
  name: string;
  path: string | undefined;
  /** The format, or undefined to detect it from the text. */
  format: TextFormat | undefined;
  encoding: string | undefined;
  signal: AbortSignal | undefined;
}

/** Reads Turtle, N-Triples or N-Quads. */
export async function readTurtle(
  plain: PlainBytes,
  parsing: Parsing,
  settings: TurtleSettings,
): Promise<void> {
  const { name, format, signal } = settings;
  const { pieces, decoder } = await openText(plain, { ...settings, isLenient: false, isKnownText: true });
  const parser = new TurtleParser(name, format, parsing);
  const lines = new LineCount();
  for await (const bytes of pieces) {
    throwIfAborted(signal, name);
    for (let from = 0; from < bytes.length; ) {
      let to = Math.min(from + SLICE_BYTES, bytes.length);
      while (to < bytes.length && (bytes[to] & 0xc0) === 0x80) to++;
      const text = bytes.toString('utf8', from, to);
      parser.write(text);
      lines.add(text);
      from = to;
    }
    if (decoder.problem !== undefined) break;
  }
  throwIfAborted(signal, name);
  const place = `${name}:${lines.line}`;
  if (plain.isCutShort && !decoder.hasStopped)
    throw new XmlTapeError('INPUT_UNREADABLE', `${place}: the ${plain.compression} data is cut short`);
  if (decoder.problem !== undefined) throw new XmlTapeError('RDF_MALFORMED', `${place}: ${decoder.problem}`);
  parser.end();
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
