import type { StaticContext } from '../model/static-context.js';
import type { Expr, Variable } from '../syntax/ast.js';
import type { Operator } from './operator.js';

/** What the code that compiles one kind of expression needs from the rest of the compiler. */
export interface Compiler {
  readonly statics: StaticContext;
  /** Whether to use only plain nested loops and steps from node to node. Tests compare the two ways. */
  readonly isPlain: boolean;
  compile(expr: Expr): Operator;
  /** Gives a local variable's index in `Context.slots`. No two variables of a function share a slot. */
  slotOf(variable: Variable): number;
}
