// scanner -> element reader -> grammar -> triple maker

import type { DocumentSource } from '../../../input/sources/input-bytes.js';
import { XmlTapeError } from '../../../support/errors.js';
import { type ReadOptions, readDocument } from '../../../xml/read-document.js';
import type { Parsing } from '../parsing.js';
import { RdfXmlGrammar } from './grammar.js';
import { TripleMaker } from './triples.js';
import { ElementReader } from './xml-elements.js';

/** The XML layer's advice about options that only `xmltape index` has, and to use `rdf load` in its place. */
const INDEX_ADVICE =
  /; (?:--recover repairs this|--no-dtd skips the DTD|name a DTD that declares it with --dtd FILE)|\nThis looks like Turtle.*/g;

export async function readRdfXml(
  source: DocumentSource,
  parsing: Parsing,
  options: ReadOptions,
): Promise<void> {
  try {
    await readDocument(source, new ElementReader(new RdfXmlGrammar(new TripleMaker(parsing))), options);
  } catch (error) {
    if (error instanceof XmlTapeError) error.message = error.message.replace(INDEX_ADVICE, '');
    throw error;
  }
}
