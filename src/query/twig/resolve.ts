/**
 * Resolves a twig on the 1-index, which every strategy on the F&B index starts from. It finds the chunks in
 * which each step can match, and drops the predicates that it can prove for all of them.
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
  common,
  toChunkSet,
  without,
} from './chunk-sets.js';

export interface ResolvedStep {
  readonly deep: boolean;
  /** Each leads on to a chunk of the next step. */
  chunks: ChunkSet;
  readonly conditions: readonly Condition[];
}

export type Condition =
  | { readonly kind: 'exists'; readonly path: ResolvedPath }
  | { readonly kind: 'and' | 'or'; readonly operands: readonly Condition[] }
  | { readonly kind: 'not'; readonly operand: Condition };

export type ResolvedPath = readonly ResolvedStep[];

/** Of some context chunks, those in which a condition holds for a d-node at least, and those in which for all. */
interface Verdict {
  readonly condition: Condition;
  readonly possible: ChunkSet;
  readonly certain: ChunkSet;
}

export const ROOT_CHUNKS: ChunkSet = [ROOT_CHUNK];
const NO_CONDITIONS: readonly Condition[] = [];

/** Resolution stops once it would look at more chunks than are left. */
interface Allowance {
  readonly part: Part;
  chunksLeft: number;
}

/** Undefined if that takes more than about `mostChunks` chunks. */
export function resolveTwig(part: Part, twig: readonly Step[], mostChunks: number): ResolvedPath | undefined {
  const allowance = { part, chunksLeft: mostChunks };
  const path = resolveForward(allowance, twig, ROOT_CHUNKS, []);
  if (allowance.chunksLeft < 0) return undefined;
  pruneBackward(part, path);
  return path;
}

/** Pushes onto `certain`, per step, the chunks in which all d-nodes pass its predicates. */
function resolveForward(
  allowance: Allowance,
  steps: readonly Step[],
  from: ChunkSet,
  certain: ChunkSet[],
): ResolvedStep[] {
  const path: ResolvedStep[] = [];
  let chunks = from;
  for (const step of steps) {
    if (chunks.length > 0 && Number.isFinite(allowance.chunksLeft))
      allowance.chunksLeft -= chunksToVisit(allowance.part, chunks, step);
    chunks =
      chunks.length > 0 && allowance.chunksLeft >= 0 ? chunksReached(allowance.part, chunks, step) : [];
    let conditions = NO_CONDITIONS;
    let sure = chunks;
    for (const predicate of step.predicates) {
      const verdict = resolveCondition(allowance, predicate, chunks);
      if (verdict.certain.length < verdict.possible.length) conditions = [...conditions, verdict.condition];
      chunks = verdict.possible;
      sure = common(sure, verdict.certain);
    }
    certain.push(sure);
    path.push({ deep: step.deep === true, chunks, conditions });
  }
  return path;
}

function pruneBackward(part: Part, path: ResolvedStep[]): void {
  for (let i = path.length - 1; i > 0; i--) {
    path[i - 1].chunks = chunksAbove(part.chunks, path[i - 1].chunks, path[i].chunks, path[i].deep);
  }
}

function resolveCondition(allowance: Allowance, predicate: Expr, contexts: ChunkSet): Verdict {
  if (predicate.kind === 'path') return resolveExistence(allowance, predicate.steps, contexts);
  if (predicate.kind === 'and' || predicate.kind === 'or') {
    const verdicts = predicate.operands.map((operand) => resolveCondition(allowance, operand, contexts));
    const join = (sets: ChunkSet[]): ChunkSet =>
      predicate.kind === 'and' ? sets.reduce(common) : toChunkSet(sets.flat());
    return {
      condition: { kind: predicate.kind, operands: verdicts.map(({ condition }) => condition) },
      possible: join(verdicts.map(({ possible }) => possible)),
      certain: join(verdicts.map(({ certain }) => certain)),
    };
  }
  const { condition, possible, certain } = resolveCondition(
    allowance,
    (predicate as CallExpr).args[0],
    contexts,
  );
  return {
    condition: { kind: 'not', operand: condition },
    possible: without(contexts, certain),
    certain: without(contexts, possible),
  };
}

function resolveExistence(allowance: Allowance, steps: readonly Step[], contexts: ChunkSet): Verdict {
  const { part } = allowance;
  const certainAt: ChunkSet[] = [];
  const path = resolveForward(allowance, steps, contexts, certainAt);
  pruneBackward(part, path);
  let certain = certainAt[path.length - 1];
  for (let i = path.length - 1; i >= 0 && certain.length > 0; i--) {
    const above = i === 0 ? contexts : certainAt[i - 1];
    certain = chunksSurelyAbove(part.chunks, above, certain, path[i].deep);
  }
  const possible = chunksAbove(part.chunks, contexts, path[0].chunks, path[0].deep);
  return { condition: { kind: 'exists', path }, possible, certain };
}
