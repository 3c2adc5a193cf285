/** The library's SPARQL parser, with two of its faults mended. */

import { createRequire } from 'node:module';
import type { Parser as LibraryParser } from '@traqula/parser-sparql-1-1';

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

/** An escaped backslash starts no escape, and an escaped quotation mark does not end its string. */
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

/** To load and build it takes longer than most queries, and nothing else needs it. */
export function makeParser(): Parser {
  const load = createRequire(import.meta.url);
  const { sparql11ParserBuilder }: typeof import('@traqula/parser-sparql-1-1') = load(
    '@traqula/parser-sparql-1-1',
  );
  const { lex, MinimalSparqlParser }: typeof import('@traqula/rules-sparql-1-1') =
    load('@traqula/rules-sparql-1-1');
  // The library wants a digit before a decimal's point. Others may share its tokens, so they are put back.
  const { decimal, decimalPositive, decimalNegative } = lex.terminals;
  const tokens = [decimal, decimalPositive, decimalNegative];
  const patterns = tokens.map((token) => token.PATTERN);
  [decimal.PATTERN, decimalPositive.PATTERN, decimalNegative.PATTERN] = [
    /\d*\.\d+/,
    /\+\d*\.\d+/,
    /-\d*\.\d+/,
  ];
  const rules = sparql11ParserBuilder.build({
    tokenVocabulary: lex.sparql11LexerBuilder.tokenVocabulary,
    queryPreProcessor: expandCodePoints,
    errorHandler([{ token }]): never {
      throw new Unexpected(token);
    },
  });
  for (const [index, token] of tokens.entries()) token.PATTERN = patterns[index];
  return new MinimalSparqlParser(rules);
}
