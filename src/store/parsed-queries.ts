import { type KeyedQuery, keyed } from '../query/query-index/key.js';
import type { Expr } from '../xpath/ast.js';
import type { QueryOptions } from './types.js';

const MOST_QUERIES = 512;
const LONGEST_KEY = 1024;

/** A query's normalized syntax tree. Plans are kept by the identity of its nodes. */
export class ParsedQuery {
  readonly expr: Expr;
  private lazyKeyed: KeyedQuery | undefined = undefined;

  constructor(expr: Expr) {
    this.expr = expr;
  }

  /** The query in the form that the query index knows it by. */
  get keyed(): KeyedQuery {
    this.lazyKeyed ??= keyed(this.expr);
    return this.lazyKeyed;
  }
}

/** Remembers the latest queries of one open store, so that asking again costs neither parsing nor planning. */
export class ParsedQueries {
  private readonly known: Map<string, ParsedQuery> = new Map();

  get(
    text: string,
    { variables, namespaces, ignoreNamespaces }: QueryOptions,
    parse: () => Expr,
  ): ParsedQuery {
    // The values of variables become part of the tree, and seldom come again.
    if (variables !== undefined && text.includes('$')) return new ParsedQuery(parse());
    const hasBindings = namespaces !== undefined || ignoreNamespaces;
    // No query starts with a brace, so these keys differ from every plain text that parses.
    const key = hasBindings ? JSON.stringify({ text, namespaces, ignoreNamespaces }) : text;
    let query = hasBindings || text[0] !== '{' ? this.known.get(key) : undefined;
    if (!query) {
      query = new ParsedQuery(parse());
      if (this.known.size === MOST_QUERIES) this.known.clear();
      if (key.length <= LONGEST_KEY) this.known.set(key, query);
    }
    return query;
  }
}
