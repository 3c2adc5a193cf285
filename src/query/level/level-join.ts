/**
 * The level strategy, after NCIM. It loads the (tag, level) clusters that each step can reach, and joins
 * them by region. Its cost follows the d-nodes with the query's names, however irregular the document is.
 */

import type { Part } from '../../tapes/part.js';
import type { CallExpr, Expr, Step } from '../../xpath/ast.js';
import { Points, Regions } from '../region-join.js';
import { sortDistinct } from '../sort-ids.js';
import {
  countOf,
  flattened,
  keepMarkedLayers,
  type Layer,
  type Layers,
  type LevelRows,
  loadIds,
  loadLayer,
  needsLastsAt,
  type Outline,
  outlineOf,
  rowsInside,
  rowsReached,
} from './layers.js';

/** Above this many rows per parent, searching for each parent's rows is faster than loading all the rows. */
export const SEARCHED_FAN_OUT = 64;

type Marks = Uint8Array[];

export function rootOutline(part: Part): Outline {
  return { levels: [0], from: 0, to: part.nodes.length };
}

export function levelJoin(part: Part, twig: readonly Step[]): { count: number; ids(): Int32Array } {
  // `matches` starts undefined, which stands for the document nodes. They enclose everything.
  let matches: Layers | undefined;
  for (const [index, step] of twig.entries()) {
    if (matches?.length === 0) break;
    const needsLasts = needsLastsAt(twig, index);
    if (!needsLasts && (!matches || countOf(matches) === 1)) {
      // The outline of a single context is exactly its region, so the last step's rows are the answer.
      const reached = rowsReached(part, matches ? outlineOf(matches) : rootOutline(part), step);
      const count = reached.reduce((total, rows) => total + rows.count, 0);
      return { count, ids: () => loadIds(part, reached, count) };
    }
    matches = filterByStep(part, stepDown(part, matches, step, needsLasts, true), step);
  }
  const layers = matches ?? [];
  return {
    count: countOf(layers),
    ids: () => (layers.length === 1 ? layers[0].ids : sortDistinct(flattened(layers, 'ids'))),
  };
}

function byLevel(layers: Layers): Map<number, Layer> {
  return new Map(layers.map((layer) => [layer.level, layer]));
}

/** Takes one step from the contexts. If `isExact` is false, the result may include d-nodes outside them. */
function stepDown(
  part: Part,
  contexts: Layers | undefined,
  step: Step,
  needsLasts: boolean,
  isExact: boolean,
): Layers {
  const reached = rowsReached(part, contexts ? outlineOf(contexts) : rootOutline(part), step);
  const loadAll = (): Layers => reached.map((rows) => loadLayer(part, rows, needsLasts));
  // The outline of a single context is exactly its region, so no join is needed.
  if (!contexts || countOf(contexts) === 1) return loadAll();
  if (step.deep && contexts.length > 1) {
    const candidates = loadAll();
    if (!isExact) return candidates;
    const regions = new Regions(flattened(contexts, 'ids'), flattened(contexts, 'lasts'));
    return keepMarkedLayers(
      candidates,
      candidates.map(({ ids }) => regions.enclosing(ids)),
    );
  }
  const parents = byLevel(contexts);
  const below = (rows: LevelRows): Layers => {
    const above = step.deep ? contexts[0] : (parents.get(rows.level - 1) as Layer);
    if (rows.count > above.ids.length * rows.bounds.length * (SEARCHED_FAN_OUT / 2)) {
      const inside = rowsInside(part, rows, above);
      return inside.count === 0 ? [] : [loadLayer(part, inside, needsLasts)];
    }
    const layer = loadLayer(part, rows, needsLasts);
    return isExact ? keepMarkedLayers([layer], [markInside(above, layer.ids)]) : [layer];
  };
  return reached.flatMap(below);
}

/** Marks the ids that are inside one of the layer's regions. */
function markInside({ ids: starts, lasts }: Layer, ids: Int32Array): Uint8Array {
  const marks = new Uint8Array(ids.length);
  for (let i = 0, region = 0; i < ids.length && region < starts.length; ) {
    // This loop has no branches, because the processor would mispredict half of them in a merge.
    const isPast = Number(lasts[region] < ids[i]);
    marks[i] = Number(starts[region] < ids[i]) & (1 - isPast);
    region += isPast;
    i += 1 - isPast;
  }
  return marks;
}

/** Marks the layer's d-nodes that have one of the ids inside them. */
function markHolding({ ids: starts, lasts }: Layer, ids: Int32Array): Uint8Array {
  const marks = new Uint8Array(starts.length);
  for (let i = 0, region = 0; i < ids.length && region < starts.length; ) {
    const isBefore = Number(ids[i] <= starts[region]);
    marks[region] = Number(ids[i] <= lasts[region]) & (1 - isBefore);
    i += isBefore;
    region += 1 - isBefore;
  }
  return marks;
}

function filterByStep(part: Part, candidates: Layers, { predicates }: Step): Layers {
  return predicates.reduce(
    (kept, predicate) => keepMarkedLayers(kept, markPassing(part, kept, predicate)),
    candidates,
  );
}

function markPassing(part: Part, contexts: Layers, predicate: Expr): Marks {
  if (contexts.length === 0) return [];
  if (predicate.kind === 'path') return markReaching(part, contexts, predicate.steps);
  if (predicate.kind !== 'and' && predicate.kind !== 'or') {
    const marks = markPassing(part, contexts, (predicate as CallExpr).args[0]);
    for (const layer of marks) for (let i = 0; i < layer.length; i++) layer[i] ^= 1;
    return marks;
  }
  const [first, ...others] = predicate.operands;
  const marks = markPassing(part, contexts, first);
  const isAnd = predicate.kind === 'and';
  for (const operand of others) {
    for (const [index, other] of markPassing(part, contexts, operand).entries()) {
      const layer = marks[index];
      for (let i = 0; i < layer.length; i++) layer[i] = isAnd ? layer[i] & other[i] : layer[i] | other[i];
    }
  }
  return marks;
}

/**
 * Marks the contexts from which the steps reach a d-node. It loads each step's candidates on the way down,
 * and joins them on the way back up.
 */
function markReaching(part: Part, contexts: Layers, steps: readonly Step[]): Marks {
  const loaded = [contexts];
  for (const [index, step] of steps.entries()) {
    const needsLasts = needsLastsAt(steps, index);
    loaded.push(
      loaded[index].length === 0
        ? []
        : filterByStep(part, stepDown(part, loaded[index], step, needsLasts, false), step),
    );
  }
  let found = loaded[steps.length];
  for (let index = steps.length - 1; index > 0; index--)
    found = keepMarkedLayers(loaded[index], markAbove(loaded[index], found, steps[index]));
  return markAbove(contexts, found, steps[0]);
}

function markAbove(contexts: Layers, found: Layers, { deep }: Step): Marks {
  if (deep && found.length > 1) {
    const points = new Points(flattened(found, 'ids'));
    return contexts.map(({ ids, lasts }) => points.heldBy(ids, lasts));
  }
  const children = byLevel(found);
  return contexts.map((layer) => {
    const below = deep ? found[0] : children.get(layer.level + 1);
    return below ? markHolding(layer, below.ids) : new Uint8Array(layer.ids.length);
  });
}
