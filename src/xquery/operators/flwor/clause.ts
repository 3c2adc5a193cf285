/*
 * The clauses of a FLWOR expression form a chain, in which each reads the tuples of the one before it. A tuple is
 * not an object: it is the values that the clauses' variables have in `Context.slots` at one moment.
 */

import { located } from '../../model/errors.js';
import type { Sequence } from '../../model/items.js';
import type { Compiler } from '../../runtime/compiler.js';
import type { Context } from '../../runtime/context.js';
import type { PlanLine } from '../../runtime/operator.js';
import type { Variable } from '../../syntax/ast.js';
import { checkType } from '../../values/matching.js';

export interface Tuples {
  /** Puts the next tuple in the slots, or returns false if there is none. It is not called again after that. */
  next(): boolean;
}

export interface ClauseOperator {
  /** Starts one run of the clause over `input`. The work is left to `next`. */
  open(input: Tuples, context: Context): Tuples;
  /** Describes this clause alone, with its expressions as the inputs. */
  describe(): PlanLine;
}

/** The input of the first clause, which is one tuple without variables. */
export class SingleTuple implements Tuples {
  private isRead = false;

  next(): boolean {
    if (this.isRead) return false;
    this.isRead = true;
    return true;
  }
}

/** A variable with its slot. */
export class Binding {
  private readonly variable: Variable;
  private readonly slot: number;

  constructor(variable: Variable, compiler: Compiler) {
    this.variable = variable;
    this.slot = compiler.slotOf(variable);
  }

  /** Gives the variable a value, which must match its declared type. */
  set(context: Context, value: Sequence): void {
    const { type } = this.variable;
    if (type) {
      try {
        checkType(value, type, `the variable ${this}`);
      } catch (error) {
        throw located(error, this.variable.at);
      }
    }
    context.slots[this.slot] = value;
  }

  toString(): string {
    return `$${this.variable.name}`;
  }
}
