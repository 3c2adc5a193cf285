/** Finds the declaration that each use of a variable refers to. */

import type { Span } from '../../support/query-error.js';
import { nearest } from '../../support/spelling.js';
import type { QName } from '../model/names.js';
import type { SequenceType } from '../model/sequence-type.js';
import type { Variable } from './ast.js';
import type { Cursor } from './cursor.js';
import { shorten } from './slips.js';

/** A local variable in scope, as a link in a list that runs outwards. */
export interface Binding {
  readonly variable: Variable;
  readonly outer: Binding | undefined;
  /** A variable that is computed only if it is used has this, to be called at its first use. */
  onFirstUse: (() => void) | undefined;
}

/** A global variable can be used before it is declared, so its declaration fills in the object. */
interface Global {
  readonly variable: { -readonly [Field in keyof Variable]: Variable[Field] };
  isDeclared: boolean;
  /** The local variables that were in scope at the first use, for a hint. */
  readonly locals: Binding | undefined;
}

export function localVariable(name: QName, at: Span, type?: SequenceType): Variable {
  return { name, type, isGlobal: false, at };
}

export function showVariable(name: QName): string {
  return `$${shorten(name.toString())}`;
}

export function markUsed(binding: Binding): void {
  const { onFirstUse } = binding;
  binding.onFirstUse = undefined;
  onFirstUse?.();
}

export class VariableScope {
  /** The innermost local variable. To end a scope, set this back to what it was. */
  locals: Binding | undefined = undefined;
  /** The global variable whose value is being read, which that value cannot use. */
  initializing: QName | undefined = undefined;
  private readonly globals = new Map<string, Global>();
  private readonly cursor: Cursor;

  constructor(cursor: Cursor) {
    this.cursor = cursor;
  }

  bind(variable: Variable, onFirstUse?: () => void): void {
    this.locals = { variable, outer: this.locals, onFirstUse };
  }

  /** Gives the visible bindings that were made since `locals` was `outer`, by the keys of their names. */
  boundSince(outer: Binding | undefined): Map<string, Binding> {
    const bindings = new Map<string, Binding>();
    for (let binding = this.locals; binding && binding !== outer; binding = binding.outer) {
      const { key } = binding.variable.name;
      if (!bindings.has(key)) bindings.set(key, binding);
    }
    return bindings;
  }

  use(name: QName, at: Span): Variable {
    if (this.cursor.isSkimming) return localVariable(name, at);
    for (let binding = this.locals; binding; binding = binding.outer) {
      if (!binding.variable.name.equals(name)) continue;
      markUsed(binding);
      return binding.variable;
    }
    if (this.initializing?.equals(name))
      this.cursor.report('XPST0008', at, `${showVariable(name)} cannot be used in its own declaration`);
    return this.global(name, at).variable;
  }

  declareGlobal({ name, at, type }: Variable): Variable {
    const global = this.global(name, at);
    if (global.isDeclared) this.cursor.report('XQST0049', at, `${showVariable(name)} is declared twice`);
    global.isDeclared = true;
    return Object.assign(global.variable, { name, at, type });
  }

  /** Gives the variables that are used but not declared, and reports any that is not among the `supplied`. */
  undeclared(supplied: readonly QName[]): Variable[] {
    const used = [...this.globals.values()].filter((global) => !global.isDeclared);
    const unbound = used.find(({ variable }) => !supplied.some((name) => name.equals(variable.name)));
    if (unbound) {
      const { name, at } = unbound.variable;
      const description = `the variable ${showVariable(name)} is not declared`;
      this.cursor.report('XPST0008', at, description, this.hintFor(unbound, supplied));
    }
    return used.map((global) => global.variable);
  }

  private global(name: QName, at: Span): Global {
    let global = this.globals.get(name.key);
    if (!global) {
      const variable = { name, type: undefined, isGlobal: true, at };
      global = { variable, isDeclared: false, locals: this.locals };
      this.globals.set(name.key, global);
    }
    return global;
  }

  private hintFor({ variable, locals }: Global, supplied: readonly QName[]): string {
    const known = supplied.map(String);
    for (let binding = locals; binding; binding = binding.outer) known.push(String(binding.variable.name));
    for (const global of this.globals.values())
      if (global.isDeclared) known.push(String(global.variable.name));
    const typed = shorten(String(variable.name));
    const minuend = known.find((name) => typed.startsWith(`${name}-`));
    if (minuend !== undefined) {
      const rest = typed.slice(minuend.length + 1) || '...';
      return `A name can hold "-". To subtract, write $${minuend} - ${rest} with spaces.`;
    }
    const owner = known.find((name) => typed.startsWith(`${name}.`));
    if (owner !== undefined) {
      const field = typed.slice(owner.length + 1);
      return `A name can hold ".". Write $${owner}/${field} for a child, or $${owner}?${field} for a map's entry.`;
    }
    const meant = nearest(typed, known);
    if (meant !== undefined) return `Did you mean $${meant}?`;
    return `Bind it with "let" or "for", or pass --var ${typed}=VALUE.`;
  }
}
