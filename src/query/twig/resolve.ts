/**
 * Resolves a twig on the 1-index. Every strategy on the F&B index starts from the result. Resolving finds the
 * chunks in which each step can match, and drops the predicates that hold for every d-node in them.
 */

import { ROOT_CHUNK } from '../../tapes/chunks.js';
import type { Part } from '../../tapes/part.js';
import type { CallExpr, Expr, Step } from '../../xpath/ast.js';
import {
  type ChunkSet,
  chunksAbove,
  chunksReached,
  chunksSurelyAbove,
  chunksToVisit,
  intersectChunks,
  subtractChunks,
  toChunkSet,
} from './chunk-sets.js';

export interface ResolvedStep {
  readonly deep: boolean;
  /** The chunks in which the step can match. Each of them leads to a chunk of the next step. */
  chunks: ChunkSet;
  readonly conditions: readonly Condition[];
}

export type Condition =
  | { readonly kind: 'exists'; readonly path: ResolvedPath }
  | { readonly kind: 'and' | 'or'; readonly operands: readonly Condition[] }
  | { readonly kind: 'not'; readonly operand: Condition };

export type ResolvedPath = readonly ResolvedStep[];

/**
 * What the 1-index shows about a condition. `possible` has the context chunks in which it may hold for some
 * d-node, and `certain` has those in which it holds for every d-node.
 */
interface ResolvedCondition {
  readonly condition: Condition;
  readonly possible: ChunkSet;
  readonly certain: ChunkSet;
}

export const ROOT_CHUNKS: ChunkSet = [ROOT_CHUNK];
const NO_CONDITIONS: readonly Condition[] = [];

/** Resolution gives up when it would visit more than `chunksLeft` further chunks. */
interface ChunkBudget {
  readonly part: Part;
  chunksLeft: number;
}

/** Returns undefined if resolving would visit more than about `maxChunks` chunks. */
export function resolveTwig(part: Part, twig: readonly Step[], maxChunks: number): ResolvedPath | undefined {
  const budget = { part, chunksLeft: maxChunks };
  const path = resolveForward(budget, twig, ROOT_CHUNKS, []);
  if (budget.chunksLeft < 0) return undefined;
  pruneBackward(part, path);
  return path;
}

/**
 * Resolves the steps from first to last. For each step, it appends to `certain` the chunks in which every
 * d-node passes the step's predicates.
 */
function resolveForward(
  budget: ChunkBudget,
  steps: readonly Step[],
  from: ChunkSet,
  certain: ChunkSet[],
): ResolvedStep[] {
  const path: ResolvedStep[] = [];
  let chunks = from;
  for (const step of steps) {
    if (chunks.length > 0 && Number.isFinite(budget.chunksLeft))
      budget.chunksLeft -= chunksToVisit(budget.part, chunks, step);
    chunks = chunks.length > 0 && budget.chunksLeft >= 0 ? chunksReached(budget.part, chunks, step) : [];
    let conditions = NO_CONDITIONS;
    let sure = chunks;
    for (const predicate of step.predicates) {
      const verdict = resolveCondition(budget, predicate, chunks);
      if (verdict.certain.length < verdict.possible.length) conditions = [...conditions, verdict.condition];
      chunks = verdict.possible;
      sure = intersectChunks(sure, verdict.certain);
    }
    certain.push(sure);
    path.push({ deep: step.deep === true, chunks, conditions });
  }
  return path;
}

/** Removes from each step the chunks that lead to no chunk of the next step. */
function pruneBackward(part: Part, path: ResolvedStep[]): void {
  for (let i = path.length - 1; i > 0; i--) {
    path[i - 1].chunks = chunksAbove(part.chunks, path[i - 1].chunks, path[i].chunks, path[i].deep);
  }
}

function resolveCondition(budget: ChunkBudget, predicate: Expr, contexts: ChunkSet): ResolvedCondition {
  if (predicate.kind === 'path') return resolveExistence(budget, predicate.steps, contexts);
  if (predicate.kind === 'and' || predicate.kind === 'or') {
    const verdicts = predicate.operands.map((operand) => resolveCondition(budget, operand, contexts));
    const join = (sets: ChunkSet[]): ChunkSet =>
      predicate.kind === 'and' ? sets.reduce(intersectChunks) : toChunkSet(sets.flat());
    return {
      condition: { kind: predicate.kind, operands: verdicts.map(({ condition }) => condition) },
      possible: join(verdicts.map(({ possible }) => possible)),
      certain: join(verdicts.map(({ certain }) => certain)),
    };
  }
  const { condition, possible, certain } = resolveCondition(
    budget,
    (predicate as CallExpr).args[0],
    contexts,
  );
  return {
    condition: { kind: 'not', operand: condition },
    possible: subtractChunks(contexts, certain),
    certain: subtractChunks(contexts, possible),
  };
}

function resolveExistence(
  budget: ChunkBudget,
  steps: readonly Step[],
  contexts: ChunkSet,
): ResolvedCondition {
  const { part } = budget;
  const certainAt: ChunkSet[] = [];
  const path = resolveForward(budget, steps, contexts, certainAt);
  pruneBackward(part, path);
  let certain = certainAt[path.length - 1];
  for (let i = path.length - 1; i >= 0 && certain.length > 0; i--) {
    const above = i === 0 ? contexts : certainAt[i - 1];
    certain = chunksSurelyAbove(part.chunks, above, certain, path[i].deep);
  }
  const possible = chunksAbove(part.chunks, contexts, path[0].chunks, path[0].deep);
  return { condition: { kind: 'exists', path }, possible, certain };
}
