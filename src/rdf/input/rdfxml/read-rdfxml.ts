// RDF/XML passes through the XML scanner, ElementReader, RdfXmlGrammar and TripleMaker, in that order.

import type { DocumentSource } from '../../../input/sources/input-bytes.js';
import { XmlTapeError } from '../../../support/errors.js';
import { type ReadOptions, readDocument } from '../../../xml/read-document.js';
import type { Parsing } from '../parsing.js';
import { RdfXmlGrammar } from './grammar.js';
import { TripleMaker } from './triples.js';
import { ElementReader } from './xml-elements.js';

/** Matches advice in XML errors that applies only to `xmltape index`. It is removed from the message. */
const INDEX_ADVICE =
  /; (?:(?:--multi )?--recover (?:repairs|drops|reads) [^.;\n]*|--no-dtd skips the DTD|name a DTD that declares it with --dtd FILE)|\nThis looks like Turtle.*/g;

export async function readRdfXml(
  source: DocumentSource,
  parsing: Parsing,
  options: ReadOptions,
): Promise<void> {
  try {
    await readDocument(
      source,
      new ElementReader(new RdfXmlGrammar(new TripleMaker(parsing)), parsing.declare),
      options,
    );
  } catch (error) {
    if (error instanceof XmlTapeError) error.message = error.message.replace(INDEX_ADVICE, '');
    throw error;
  }
}
