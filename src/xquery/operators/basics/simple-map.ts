import type { Atomic, Item, Sequence } from '../../model/items.js';
import type { Receiver } from '../../model/receiver.js';
import type { Context } from '../../runtime/context.js';
import { Operator, type PlanLine, planLine } from '../../runtime/operator.js';
import { append } from '../../runtime/sequences.js';

const ITEMS_PER_STEP = 64;
const LONGEST_PIECE = 1024;

/** The operator `!`. */
export class SimpleMap extends Operator {
  private readonly input: Operator;
  private readonly action: Operator;
  /** Whether the action can ask for `last()`, so that the input has to be complete first. */
  private readonly needsSize: boolean;

  constructor(input: Operator, action: Operator, needsSize: boolean) {
    super();
    this.input = input;
    this.action = action;
    this.needsSize = needsSize;
  }

  /** Gives the input's pieces, and prepares `focus` for moving over their items. */
  private pieces(context: Context, focus: Context): Iterable<Sequence> {
    focus.position = 0;
    if (!this.needsSize) return this.input.stream(context);
    const items = this.input.evaluate(context);
    focus.size = items.length;
    return [items];
  }

  evaluate(context: Context): Sequence {
    const focus = context.forNewFocus();
    const results: Item[] = [];
    for (const items of this.pieces(context, focus))
      for (let i = 0; i < items.length; i++)
        append(results, this.action.evaluate(moveTo(focus, items[i])), context.execution.guard);
    return results;
  }

  override atomize(context: Context): readonly Atomic[] {
    const focus = context.forNewFocus();
    const results: Atomic[] = [];
    for (const items of this.pieces(context, focus))
      for (let i = 0; i < items.length; i++)
        append(results, this.action.atomize(moveTo(focus, items[i])), context.execution.guard);
    return results;
  }

  /** The pieces start at one item and double, so a reader that stops early leaves little work unused. */
  override *stream(context: Context): Iterable<Sequence> {
    const focus = context.forNewFocus();
    let piece: Item[] = [];
    let length = 1;
    try {
      for (const items of this.pieces(context, focus))
        for (let i = 0; i < items.length; i++)
          for (const results of this.action.stream(moveTo(focus, items[i]))) {
            append(piece, results, context.execution.guard);
            // What has been found is not held back for long, because the rest may be endless and give nothing.
            if (piece.length < length && focus.position % LONGEST_PIECE !== 0) continue;
            yield piece;
            piece = [];
            length = Math.min(2 * length, LONGEST_PIECE);
          }
    } catch (error) {
      // The items before an error come first, since the reader may never ask for more.
      yield piece;
      throw error;
    }
    yield piece;
  }

  override count(context: Context): number {
    const focus = context.forNewFocus();
    let count = 0;
    for (const items of this.pieces(context, focus))
      for (let i = 0; i < items.length; i++) count += this.action.count(moveTo(focus, items[i]));
    return count;
  }

  override exists(context: Context): boolean {
    const focus = context.forNewFocus();
    for (const items of this.pieces(context, focus))
      for (let i = 0; i < items.length; i++) if (this.action.exists(moveTo(focus, items[i]))) return true;
    return false;
  }

  override emit(context: Context, out: Receiver): void {
    const focus = context.forNewFocus();
    for (const items of this.pieces(context, focus))
      for (let i = 0; i < items.length; i++) this.action.emit(moveTo(focus, items[i]), out);
  }

  override *emitInSteps(context: Context, out: Receiver): Generator<void> {
    const focus = context.forNewFocus();
    for (const items of this.pieces(context, focus))
      for (let i = 0; i < items.length; i++) {
        // The first few items may be all that there are, and each may then give a large part of the result.
        if (focus.position < ITEMS_PER_STEP) yield* this.action.emitInSteps(moveTo(focus, items[i]), out);
        else this.action.emit(moveTo(focus, items[i]), out);
        if (focus.position % ITEMS_PER_STEP === 0) yield;
      }
  }

  describe(): PlanLine {
    return planLine('map each', this.input, this.action);
  }
}

function moveTo(focus: Context, item: Item): Context {
  focus.execution.guard.tick();
  focus.item = item;
  focus.position++;
  return focus;
}
