import { EventEmitter } from 'node:events';
import type * as RDF from '@rdfjs/types';
import { Parser, type ParserOptions } from 'n3';
import { XmlTapeError } from '../../../support/errors.js';
import { resolveIri } from '../../iri.js';
import { FORMAT_NAMES } from '../formats.js';
import { isBadStatement, type Parsing } from '../parsing.js';
import { NOT_TURTLE, SyntaxProblem, spelling, type TextFormat, type Token, TokenRules } from './tokens.js';

const MAX_TOKEN_MIB = 64;
/** n3 tries an unfinished token again only when it has twice as much text. */
export const MAX_WAITING_CHARACTERS: number = 2 * MAX_TOKEN_MIB * 2 ** 20;
const N3_SYNTAX = /^Unexpected "(?:[=?!^{]|<[=-]|(?:is|has|of)")/;

type N3Error = Error & { context: { line: number; token: Token | undefined } };

/** The interface of n3's parser. Its published types are out of date. */
interface N3Parser {
  parse(
    input: EventEmitter,
    handlers: {
      onQuad(error: N3Error | null, quad: RDF.Quad | null): void;
      onToken(token: Token): void;
      onPrefix(prefix: string, namespace: RDF.NamedNode): void;
      onComment(): void;
    },
  ): void;
}

const completeLiteral = (Parser.prototype as CorrectedParser)._completeLiteral;

/**
 * Corrects n3's departures from Turtle's grammar, and shows its state. It uses n3's private members, so the version
 * is pinned.
 */
class CorrectedParser extends Parser {
  declare private readonly _base: string;
  declare private readonly _lexer: { _blank: RegExp; _input: string | undefined };
  declare private readonly _factory: RDF.DataFactory;
  declare private readonly _literalValue: string;
  declare private readonly _readEntity: (token: Token) => RDF.NamedNode | undefined;
  declare private readonly _prefixes: Record<string, string>;
  declare private readonly _sparqlStyle: boolean;
  declare private readonly _readCallback: unknown;
  declare private readonly _readBeforeTopContext: unknown;
  declare private readonly _readInTopContext: unknown;
  declare private readonly _readDeclarationPunctuation: unknown;

  constructor(options: ParserOptions) {
    super(options);
    // A blank node label may have several dots in a row, where n3 allows one.
    const { source, flags } = this._lexer._blank;
    this._lexer._blank = new RegExp(source.replace('(?:\\.?[', '(?:\\.*['), flags);
  }

  get base(): string {
    return this._base;
  }

  get isBetweenStatements(): boolean {
    const expected = this._readCallback;
    const isAtTop =
      expected === this._readInTopContext ||
      expected === this._readBeforeTopContext ||
      (expected === this._readDeclarationPunctuation && this._sparqlStyle);
    return isAtTop && (!this._lexer._input || /^\s*(?:#|$)/.test(this._lexer._input));
  }

  /** Adds prefixes without copying them. Call it after `parse`, which starts with none. */
  inherit(prefixes: Record<string, string>): void {
    Object.setPrototypeOf(this._prefixes, prefixes);
  }

  /**
   * The grammar allows any datatype, where n3 refuses the rdf:langString that DBpedia writes. It also allows a language
   * subtag of any length, as in Wikipedia's `zh-classical`, where n3 allows eight characters.
   */
  _completeLiteral(token: Token, component: unknown): object | undefined {
    if (token.type === 'type' || token.type === 'typeIRI') {
      const datatype = this._readEntity(token);
      return (
        datatype && {
          token: null,
          literal: this._factory.literal(this._literalValue, datatype),
          readCb: false,
        }
      );
    }
    if (token.type !== 'langcode' || token.value.length <= 8)
      return completeLiteral.call(this, token, component);
    const completed = completeLiteral.call(this, { ...token, value: 'und' }, component);
    return { ...completed, literal: this._factory.literal(this._literalValue, token.value) };
  }

  /** Returns null without a base, and for an invalid reference, which has a colon in its first path step. */
  _resolveRelativeIRI(reference: string): string | null {
    return this._base === '' || /^[^/?#]*:/.test(reference) ? null : resolveIri(reference, this._base);
  }
}

/** Drives n3 without a stream, so that each quad is taken, and each `SyntaxProblem` thrown, within `write` or `end`. */
export class TurtleParser {
  private readonly name: string;
  private readonly parsing: Parsing;
  private readonly rules: TokenRules;
  private readonly parser: CorrectedParser;
  private readonly input = new EventEmitter();
  private waitingCharacters = 0;

  /** `prefixes` are those that the text before this parser's has declared. */
  constructor(
    name: string,
    format: TextFormat | undefined,
    parsing: Parsing,
    prefixes?: Record<string, string>,
  ) {
    this.name = name;
    this.parsing = parsing;
    this.rules = new TokenRules(format);
    const { baseIri: baseIRI, factory } = parsing;
    const parser = new CorrectedParser({
      format: format && FORMAT_NAMES[format],
      baseIRI,
      factory,
      blankNodePrefix: '',
    });
    (parser as unknown as N3Parser).parse(this.input, {
      onQuad: (error, quad) => {
        if (error) throw this.reworded(error);
        if (quad) this.take(quad);
      },
      onPrefix: (prefix, namespace) => parsing.declare(prefix, namespace.value),
      onToken: (token) => {
        this.waitingCharacters = 0;
        if (token.type !== 'comment') this.rules.take(token);
      },
      // This handler makes comments count as tokens, so that a long run of them is not taken for one long
      // term.
      onComment: () => {},
    });
    if (prefixes !== undefined) parser.inherit(prefixes);
    this.parser = parser;
  }

  /** The format, once it is given or the text has shown it. */
  get format(): TextFormat | undefined {
    return this.rules.format;
  }

  get base(): string {
    return this.parser.base;
  }

  /** Whether every statement of the text so far is complete. */
  get isBetweenStatements(): boolean {
    return this.parser.isBetweenStatements;
  }

  /** Whether the latest token opens a graph of TriG or a formula of N3. */
  get isAtGraph(): boolean {
    return this.rules.current.type === '{' || this.rules.current.type === 'GRAPH';
  }

  write(text: string): void {
    this.waitingCharacters += text.length;
    this.emit('data', text);
    if (this.waitingCharacters <= MAX_WAITING_CHARACTERS) return;
    const problem = `a term is longer than the limit of ${MAX_TOKEN_MIB} MiB, or its quotes are not closed`;
    throw new XmlTapeError('LIMIT_EXCEEDED', `${this.name}:${this.rules.current.line}: ${problem}`);
  }

  end(): void {
    this.emit('end');
  }

  private emit(event: 'data' | 'end', text?: string): void {
    try {
      this.input.emit(event, text);
    } catch (error) {
      throw isBadStatement(error) ? new SyntaxProblem(this.rules.previousLine, error.message) : error;
    }
  }

  private take(quad: RDF.Quad): void {
    if (quad.graph.termType !== 'DefaultGraph') this.rules.takeFourthTerm();
    this.parsing.take(this.parsing.statementOf(quad));
  }

  /** Rewrites an n3 error in our words. An error without a token comes from the lexer. */
  private reworded({ message, context: { line, token } }: N3Error): SyntaxProblem {
    const { rules } = this;
    if (token?.type === 'eof')
      return new SyntaxProblem(rules.previousLine, 'the file ends inside a statement');
    if (message.startsWith('Expected punctuation')) return rules.missingPunctuation();
    const words = message.replace(/ on line \d+\.$/, '');
    let problem = words[0].toLowerCase() + words.slice(1);
    if (token !== undefined) {
      if (words.startsWith('Expected entity')) problem = `unexpected "${spelling(token)}"`;
    } else if (N3_SYNTAX.test(words)) problem += `, which ${NOT_TURTLE}`;
    else if (words.startsWith('Unexpected "<<'))
      problem += '; a triple as a term is RDF 1.2, which is not supported';
    else if (words.startsWith('Unexpected "<'))
      problem += '; an IRI ends with ">", and cannot hold a space or any of <"{}|^`\\';
    else if (/^Unexpected "["']/.test(words))
      problem += '; this string is not closed, or has an unknown escape';
    else if (/^Unexpected "@?(?:prefix|base)"/i.test(words)) problem += '; for Turtle, pass --format turtle';
    else if (
      rules.current.type === 'langcode' ||
      (rules.current.type === 'literal' && words.startsWith('Unexpected "@'))
    )
      problem += '; a language tag is made of letters, digits and hyphens';
    return new SyntaxProblem(line, problem);
  }
}
