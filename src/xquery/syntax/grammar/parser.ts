import type { Span } from '../../../support/query-error.js';
import type { Atomic } from '../../model/items.js';
import { FN_NAMESPACE, type Namespaces, QName } from '../../model/names.js';
import type { Expr } from '../ast.js';
import { Cursor } from '../cursor.js';
import { DEEPEST_NESTING, nestedTooDeeply } from '../depth.js';
import { NameScope, type NamespaceOptions } from '../names.js';
import { type SettingOptions, Settings } from '../settings.js';
import { VariableScope } from '../variables.js';

/** The state that the rules of the grammar share. The rules reach expressions inside them through it. */
export class Parser {
  readonly cursor: Cursor;
  readonly names: NameScope;
  readonly variables: VariableScope;
  readonly settings: Settings;
  /** The namespace declarations of each start tag that has been read, by the tag's offset. */
  readonly tagDeclarations = new Map<number, Namespaces>();
  private readonly parseSingle: (parser: Parser) => Expr;
  private depth = 0;

  constructor(
    query: string,
    options: NamespaceOptions & SettingOptions,
    parseSingle: (parser: Parser) => Expr,
  ) {
    this.cursor = new Cursor(query);
    this.names = new NameScope(this.cursor, options);
    this.variables = new VariableScope(this.cursor);
    this.settings = new Settings(options);
    this.parseSingle = parseSingle;
  }

  /** Reads an expression with no comma at its top level. The variables that it binds go out of scope after it. */
  single(): Expr {
    const { locals } = this.variables;
    this.descend(this.cursor.token);
    const expr = this.parseSingle(this);
    this.ascend();
    this.variables.locals = locals;
    return expr;
  }

  /** Reads one or more expressions with commas between them. */
  expr(): Expr {
    const first = this.cursor.token;
    const items = [this.single()];
    while (this.cursor.accept(',')) items.push(this.single());
    return items.length === 1 ? items[0] : { kind: 'sequence', items, at: this.cursor.spanFrom(first) };
  }

  /** Reads an expression, or nothing, and leaves the cursor at the bracket `close`. */
  exprBefore(close: string): Expr {
    const { cursor } = this;
    if (cursor.is(close))
      return { kind: 'sequence', items: [], at: { start: cursor.previous.start, end: cursor.token.end } };
    const expr = this.expr();
    if (!cursor.is(close)) throw cursor.unexpected(`an operator or "${close}"`);
    return expr;
  }

  /** Reads `{ ... }`, which may be empty. */
  enclosed(): Expr {
    this.cursor.expect('{');
    const expr = this.exprBefore('}');
    this.cursor.advance();
    return expr;
  }

  /** Reads an expression in the middle of text, from just after its `{` to just after its `}`. */
  enclosedInText(): Expr {
    this.cursor.leaveText();
    const expr = this.exprBefore('}');
    this.cursor.offset = this.cursor.token.end;
    return expr;
  }

  /** Reads an expression in the parentheses or square brackets that the grammar requires around it. */
  bracketed(open: string, close: string, hint?: string): Expr {
    this.cursor.expect(open, hint);
    const expr = this.expr();
    if (!this.cursor.accept(close)) throw this.cursor.unexpected(`an operator or "${close}"`);
    return expr;
  }

  /** Makes a call of a function in the `fn` namespace. */
  builtInCall(local: string, args: readonly Expr[], at: Span): Expr {
    return {
      kind: 'call',
      name: new QName(FN_NAMESPACE, local, 'fn'),
      args,
      namespaces: this.names.namespaces,
      at,
    };
  }

  /** A rule that can come back to itself calls this before it does, and `ascend` afterwards. */
  descend(at: Span): void {
    if (++this.depth > DEEPEST_NESTING) throw nestedTooDeeply(at);
  }

  ascend(): void {
    this.depth--;
  }
}

export function literal(value: Atomic, at: Span): Expr {
  return { kind: 'literal', value, at };
}
