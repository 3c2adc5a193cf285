import { compareNodes, EMPTY, type Item, type Sequence, XNode } from '../../model/items.js';
import { rootOf } from '../../nodes/axes.js';
import {
  freeVariables,
  usesFocus,
  usesFocusBeyondRoot,
  usesLast,
  usesPosition,
} from '../../plan/analysis.js';
import type { Compiler } from '../../runtime/compiler.js';
import type { Context } from '../../runtime/context.js';
import { StoredNode } from '../../stored/stored-node.js';
import type { Expr } from '../../syntax/ast.js';

type Reader = (context: Context) => Sequence;

interface Entry<State> {
  readonly inputs: Sequence[];
  state: State | undefined;
}

const WHOLE_STORE: Sequence = [true, true];

/**
 * Keeps what has been learned about a pure expression, for as long as the variables and the parts of the focus that
 * it reads stay the same. A sequence never changes, so two long ones are the same only if they are one object.
 */
export class Kept<State> {
  private readonly readers: Reader[] = [];
  private readonly createState: () => State;
  private readonly createEntry = (): Entry<State> => ({
    inputs: this.readers.map(() => EMPTY),
    state: undefined,
  });

  constructor(expr: Expr, compiler: Compiler, createState: () => State) {
    this.createState = createState;
    for (const variable of freeVariables(expr)) {
      if (variable.isGlobal) continue;
      const slot = compiler.slotOf(variable);
      this.readers.push((context) => context.slots[slot]);
    }
    if (usesFocus(expr)) this.readers.push(usesFocusBeyondRoot(expr) ? readItem : readRoot);
    if (usesPosition(expr)) this.readers.push((context) => [context.position]);
    if (usesLast(expr)) this.readers.push((context) => [context.size]);
  }

  /** Gives the state for the current inputs, which is a new one if they have changed. */
  get(context: Context): State {
    const entry = context.execution.remember(this, this.createEntry);
    for (let i = 0; i < this.readers.length; i++) {
      const input = this.readers[i](context);
      const known = entry.inputs[i];
      if (input === known || (input.length === 1 && known.length === 1 && isSameItem(input[0], known[0])))
        continue;
      entry.inputs[i] = input;
      entry.state = undefined;
    }
    entry.state ??= this.createState();
    return entry.state;
  }
}

function isSameItem(a: Item, b: Item): boolean {
  return Object.is(a, b) || (a instanceof XNode && b instanceof XNode && compareNodes(a, b) === 0);
}

function readItem({ item, isWholeStore }: Context): Sequence {
  if (isWholeStore) return WHOLE_STORE;
  return item === undefined ? EMPTY : [item];
}

function readRoot({ item, isWholeStore }: Context): Sequence {
  if (isWholeStore) return WHOLE_STORE;
  if (item instanceof StoredNode) return [item.batch.part.base + item.batch.part.tree.rootOf(item.id)];
  return item instanceof XNode ? [rootOf(item)] : EMPTY;
}
