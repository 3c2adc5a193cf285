// RDF/XML passes through the XML scanner, ElementReader, RdfXmlGrammar and TripleMaker, in that order.

import type { DocumentSource } from '../../../input/sources/input-bytes.js';
import type { PlainBytes } from '../../../input/unpack/decompress.js';
import { XmlTapeError } from '../../../support/errors.js';
import { type ReadOptions, readDocument } from '../../../xml/read-document.js';
import type { Repair } from '../../../xml/recover/repair.js';
import { type Parsing, RECOVER_ADVICE } from '../parsing.js';
import { ElementRecovery } from '../recover/element-recovery.js';
import type { RepairLog } from '../recover/repair-log.js';
import { RdfXmlGrammar } from './grammar.js';
import { TripleMaker } from './triples.js';
import { ElementReader } from './xml-elements.js';

/** Matches advice in XML errors that applies only to `xmltape index`. It is removed from the message. */
const INDEX_ADVICE =
  /; (?:--multi --recover (?:drops|reads) [^.;\n]*|--no-dtd skips the DTD|name a DTD that declares it with --dtd FILE)|\nThis looks like Turtle.*/g;
const XML_RECOVER_ADVICE = /; --recover (?:repairs|drops|reads) [^.;\n]*/;

/** Reads RDF/XML. With a log, it recovers from faults. */
export async function readRdfXml(
  source: DocumentSource & { bytes: PlainBytes },
  parsing: Parsing,
  options: ReadOptions,
  log: RepairLog | undefined,
): Promise<void> {
  const { name, bytes: plain } = source;
  const handler = log ? new ElementRecovery(parsing, log) : new RdfXmlGrammar(new TripleMaker(parsing));
  const onRepair = (repair: Repair): void => log?.addXmlRepair(repair);
  const settings = { ...options, recover: log !== undefined, hasNoWrappers: true, onRepair };
  try {
    await readDocument(source, new ElementReader(handler, parsing.declare), settings);
  } catch (error) {
    if (!(error instanceof XmlTapeError)) throw error;
    const isOffered = parsing.offersRecover && !plain.isCutShort;
    error.message = error.message.replace(INDEX_ADVICE, '');
    if (!isOffered) error.message = error.message.replace(XML_RECOVER_ADVICE, '');
    // With any other root, the likely fault is that the file is some other kind of XML.
    else if (error.code === 'RDF_MALFORMED' && handler instanceof RdfXmlGrammar && handler.isInRdf)
      error.message += RECOVER_ADVICE;
    throw error;
  }
  if (plain.isCutShort)
    throw new XmlTapeError('INPUT_UNREADABLE', `${name}: the ${plain.compression} data is cut short`);
}
