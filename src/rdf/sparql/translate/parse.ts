/** Parses SPARQL text into a syntax tree, and turns the parser's failures into our errors. */

import { isRangeError, XmlTapeError } from '../../../support/errors.js';
import { queryError } from '../../../support/query-error.js';
import { makeParser, type Parser, Unexpected } from './grammar.js';

type Syntax = ReturnType<Parser['parse']>;
export type QuerySyntax = Extract<Syntax, { type: 'query' }>;

let parser: Parser | undefined;

export function parseSparql(text: string): QuerySyntax {
  parser ??= makeParser();
  let syntax: Syntax;
  try {
    syntax = parser.parse(text);
  } catch (error) {
    throw isRangeError(error) ? error : syntaxError(text, error as Error);
  }
  if (syntax.type === 'query') return syntax;
  if (!syntax.updates.some(({ operation }) => operation))
    throw invalid('the query is empty: it needs SELECT, ASK, CONSTRUCT or DESCRIBE');
  throw new XmlTapeError(
    'SPARQL_UNSUPPORTED',
    'this is a SPARQL 1.1 update, and a query only reads\nChange the store with `xmltape rdf add` and `remove`, or with updateRdf().',
  );
}

function syntaxError(text: string, error: Error): XmlTapeError {
  const at = (start: number, length: number, problem: string): XmlTapeError =>
    queryError(
      'SPARQL_SYNTAX',
      text,
      { start, end: start + length },
      `${problem}, on line ${text.slice(0, start).split(/\r\n?|\n/).length} of the query`,
    );
  if (error instanceof Unexpected) {
    const { image, startOffset } = error.token;
    if (image === '') return at(text.trimEnd().length, 1, 'the query ends too soon');
    // The parser counts an escape such as \u0041 as one character.
    return at(
      Math.max(startOffset, text.indexOf(image, startOffset)),
      image.length,
      `unexpected ${image.slice(0, 40)}`,
    );
  }
  const offset = /^unexpected character.* at offset: (\d+)/s.exec(error.message)?.[1];
  if (offset) return at(Number(offset), 1, 'this is no keyword, name, IRI or closed string');
  const prefix = /^Unknown prefix: (.*)/.exec(error.message)?.[1];
  if (prefix !== undefined)
    return invalid(
      `the prefix ${prefix}: is not declared\nStart the query with PREFIX ${prefix}: <its IRI>.`,
    );
  return invalid(`the query is not valid: ${error.message.split('\n')[0]}`);
}

export function unsupported(feature: string): XmlTapeError {
  return new XmlTapeError(
    'SPARQL_UNSUPPORTED',
    `${feature} is SPARQL 1.1, and xmltape evaluates SPARQL 1.0\n` +
      'Comunica can run the query on this store: see "SPARQL 1.1 with Comunica" in docs/rdf.md.',
  );
}

export function invalid(problem: string): XmlTapeError {
  return new XmlTapeError('SPARQL_SYNTAX', problem);
}
