import { hasScheme } from '../../iri.js';
import type { RdfFormat } from '../../types.js';
import { notRdf11 } from '../parsing.js';

export type TextFormat = Exclude<RdfFormat, 'rdfxml'>;

/** A token from n3's lexer. A number or a boolean is a literal whose `prefix` is its datatype. */
export interface Token {
  type: string;
  value: string;
  prefix: string;
  line: number;
  /** The last line of a literal that spans lines. */
  endLine?: number;
}

export class SyntaxProblem extends Error {
  readonly line: number;

  constructor(line: number, message: string) {
    super(message);
    this.line = line;
  }
}

export const NOT_TURTLE = 'belongs to N3, TriG or JSON-LD, which are not supported';

const REFUSALS = new Map([
  ['<<', notRdf11('a triple as a term')],
  ['<<(', notRdf11('a triple as a term')],
  ['{|', notRdf11('an annotation')],
  ['~', notRdf11('a reifier')],
  ['dircode', notRdf11('a literal with a base direction')],
  ...['{', 'GRAPH', '@forAll', '@forSome', '@keywords'].map(
    (type) => [type, `"${type}" ${NOT_TURTLE}`] as const,
  ),
]);

/**
 * Rejects syntax that n3 accepts but the format does not allow. N-Triples is a subset of both Turtle and
 * N-Quads, so an unknown format is decided by the first token that only one of the two allows.
 */
export class TokenRules {
  current: Token = { type: '.', value: '', prefix: '', line: 1 };
  previous: Token = this.current;
  format: TextFormat | undefined;
  private openBrackets = 0;

  constructor(format: TextFormat | undefined) {
    this.format = format;
  }

  /** The line on which the token before the current one ends. */
  get previousLine(): number {
    return this.previous.endLine ?? this.previous.line;
  }

  take(token: Token): void {
    this.previous = this.current;
    this.current = token;
    const { type, line } = token;
    const refusal = type === 'IRI' ? undefined : REFUSALS.get(type);
    if (refusal !== undefined) throw new SyntaxProblem(line, refusal);
    if (this.format !== 'turtle') this.checkLineSyntax(token);
    if (type === '[') this.openBrackets++;
    else if (type === ']') this.openBrackets--;
    else if (type === '.' && this.openBrackets > 0)
      throw new SyntaxProblem(line, 'expected "]" before the "."');
  }

  takeFourthTerm(): void {
    if (this.format === 'turtle') throw this.missingPunctuation();
    this.format = 'nquads';
  }

  missingPunctuation(): SyntaxProblem {
    const isTerm = this.current.type === 'IRI' || this.current.type === 'blank';
    const advice = this.format === 'ntriples' && isTerm ? '; for a fourth term, pass --format nquads' : '';
    const expected = this.format === 'turtle' ? `"${this.openBrackets > 0 ? ']' : '.'}", ";" or ","` : '"."';
    return new SyntaxProblem(this.previousLine, `expected ${expected} after the object${advice}`);
  }

  private checkLineSyntax(token: Token): void {
    const isBroken = token.line !== this.previous.line && this.previous.type !== '.';
    if (token.type === 'eof' || (!isBroken && isLineToken(token))) return;
    this.format ??= 'turtle';
    if (this.format === 'turtle') return;
    if (isBroken) throw new SyntaxProblem(this.previousLine, 'the line ends before its statement does');
    const isIri = token.type === 'IRI' || token.type === 'typeIRI';
    const what = isIri ? `the relative IRI <${token.value}>` : `"${spelling(token)}"`;
    throw new SyntaxProblem(token.line, `${what} is not allowed in N-Triples or N-Quads`);
  }
}

function isLineToken({ type, value, prefix }: Token): boolean {
  if (type === 'IRI' || type === 'typeIRI') return hasScheme(value);
  return type === '.' || type === 'blank' || type === 'langcode' || (type === 'literal' && prefix === '');
}

export function spelling({ type, value, prefix }: Token): string {
  if (type === 'prefixed' || type === 'type' || type === 'blank') return `${prefix}:${value}`;
  if (type === 'langcode') return `@${value}`;
  return type === 'IRI' || type === 'typeIRI' ? `<${value}>` : value || type;
}
