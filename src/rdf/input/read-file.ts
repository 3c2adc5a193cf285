// Reads one RDF file: decompresses it, detects its format, and passes it to the RDF/XML or the Turtle parser.

import { boundedPieces, readHead, withHead } from '../../input/byte-stream.js';
import { unreadable } from '../../input/document-text.js';
import { openingOf, showsEncoding } from '../../input/encoding/detect.js';
import type { DocumentSource } from '../../input/sources/input-bytes.js';
import { blamingDamage, decompressed, type PlainBytes } from '../../input/unpack/decompress.js';
import {
  type ExpectedFormat,
  foreignFormat,
  looksLikeTurtle,
  SIGNATURE_BYTES,
} from '../../input/unpack/formats.js';
import { XmlTapeError } from '../../support/errors.js';
import type { RdfRepair, UpdateOptions } from '../types.js';
import { FORMAT_NAMES, formatByEnding, looksLikeXml } from './formats.js';
import { type Parsing, RECOVER_ADVICE } from './parsing.js';
import { RepairLog } from './recover/repair-log.js';

const RDF: ExpectedFormat = { noun: 'RDF', command: 'xmltape rdf load - -o STORE' };
/** This many bytes identify every foreign format except tar. */
const MAGIC_BYTES = 8;

type FileOptions = Pick<UpdateOptions, 'format' | 'encoding' | 'signal' | 'recover' | 'onRepair'>;

export async function readFile(
  source: DocumentSource & { bytes: AsyncIterable<Uint8Array> },
  parsing: Parsing,
  options: FileOptions,
): Promise<void> {
  const { name, bytes } = source;
  const plain = await decompressed(boundedPieces(bytes, name, options.signal), name);
  const repairs = await blamingDamage(plain, () => parse(source, plain, parsing, options));
  for (const repair of repairs) options.onRepair?.(repair);
}

/** Each parser is loaded when a file first needs it, so that a query pays for neither. */
async function parse(
  source: DocumentSource,
  plain: PlainBytes,
  parsing: Parsing,
  options: FileOptions,
): Promise<RdfRepair[]> {
  const { name, path } = source;
  const { signal } = options;
  const { pieces } = plain;
  const format = options.format ?? formatByEnding(path);
  const log = options.recover ? new RepairLog(name) : undefined;
  let opening = '';
  try {
    const head = await readHead(pieces, (bytes) => bytes.length >= SIGNATURE_BYTES && showsEncoding(bytes));
    // Text can have "ustar" where tar has it, but only tar has zeros before that.
    const signature = head.subarray(
      0,
      head.subarray(0, SIGNATURE_BYTES).includes(0) ? undefined : MAGIC_BYTES,
    );
    const refusal = foreignFormat(signature, path, RDF);
    if (refusal !== undefined) throw unreadable(name, refusal);
    plain.pieces = withHead(head, pieces);
    opening = openingOf(head);
    const encoding = source.wasDecoded?.() ? 'UTF-8' : options.encoding;
    if (format === 'rdfxml' || (format === undefined && looksLikeXml(opening))) {
      const { readRdfXml } = await import('./rdfxml/read-rdfxml.js');
      await readRdfXml({ name, path, bytes: plain }, parsing, { encoding, signal }, log);
    } else {
      const { readTurtle } = await import('./turtle/read-turtle.js');
      await readTurtle(plain, parsing, { name, path, format, encoding, signal }, log);
    }
    return log?.report() ?? [];
  } catch (error) {
    const isMalformed = error instanceof XmlTapeError && error.code.endsWith('_MALFORMED');
    if (!isMalformed || format === undefined) throw error;
    const isXml = format === 'rdfxml';
    if (!(isXml ? looksLikeTurtle(opening) : looksLikeXml(opening))) throw error;
    const advice = `It was read as ${FORMAT_NAMES[format]}, but looks like ${isXml ? 'Turtle' : 'XML'}.`;
    throw new XmlTapeError(
      error.code,
      `${error.message.replace(RECOVER_ADVICE, '')}\n${advice} Try --format ${isXml ? 'turtle' : 'rdfxml'}.`,
    );
  } finally {
    await pieces.return();
  }
}
