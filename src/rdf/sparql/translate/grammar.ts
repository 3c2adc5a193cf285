/** Builds the library's SPARQL parser, with three of its bugs fixed. */

import type { Parser as LibraryParser } from '@traqula/parser-sparql-1-1';
import { requireModule } from '../../../support/package-files.js';

export type Parser = Pick<LibraryParser, 'parse'>;

export class Unexpected extends Error {
  readonly token: { readonly image: string; readonly startOffset: number };

  constructor(token: Unexpected['token']) {
    super();
    this.token = token;
  }
}

const STRING_ESCAPES: Readonly<Record<string, string>> = {
  '"': '\\"',
  "'": "\\'",
  '\\': '\\\\',
  '\n': '\\n',
  '\r': '\\r',
};

/**
 * Expands Unicode escapes. An escaped backslash starts no escape, and an escaped quotation mark does not end
 * its string.
 */
function expandCodePoints(text: string): string {
  return text.replace(
    /\\\\|\\u([\da-fA-F]{4})|\\U(000[\da-fA-F]{5}|0010[\da-fA-F]{4})/g,
    (whole, short, long) => {
      if (whole === '\\\\') return whole;
      const character = String.fromCodePoint(Number.parseInt(short ?? long, 16));
      return STRING_ESCAPES[character] ?? character;
    },
  );
}

/** Loads the library on demand, because loading it and building the parser take longer than most queries. */
export function makeParser(): Parser {
  const { sparql11ParserBuilder }: typeof import('@traqula/parser-sparql-1-1') = requireModule(
    '@traqula/parser-sparql-1-1',
    import.meta.url,
  );
  const { lex, MinimalSparqlParser }: typeof import('@traqula/rules-sparql-1-1') = requireModule(
    '@traqula/rules-sparql-1-1',
    import.meta.url,
  );
  const { decimal, decimalPositive, decimalNegative, comment } = lex.terminals;
  // The library wants a digit before a decimal's point, and does not end a comment at a carriage return.
  const corrections = [
    { token: decimal, pattern: /\d*\.\d+/ },
    { token: decimalPositive, pattern: /\+\d*\.\d+/ },
    { token: decimalNegative, pattern: /-\d*\.\d+/ },
    { token: comment, pattern: /#[^\n\r]*/ },
  ];
  // Other users of the library share its tokens, so their patterns are put back afterwards.
  const originals = corrections.map(({ token }) => ({ token, pattern: token.PATTERN }));
  for (const { token, pattern } of corrections) token.PATTERN = pattern;
  const rules = sparql11ParserBuilder.build({
    tokenVocabulary: lex.sparql11LexerBuilder.tokenVocabulary,
    queryPreProcessor: expandCodePoints,
    errorHandler([{ token }]): never {
      throw new Unexpected(token);
    },
  });
  for (const { token, pattern } of originals) token.PATTERN = pattern;
  return new MinimalSparqlParser(rules);
}
