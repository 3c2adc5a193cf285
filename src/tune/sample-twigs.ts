/** Generates random twigs that follow the 1-index, so that most of them have matches. */

import { ROOT_CHUNK } from '../tapes/chunks.js';
import type { Part } from '../tapes/part.js';
import type { Expr, Step } from '../xpath/ast.js';

/** Each call returns the next pseudo-random number in the range [0, 1). */
export type SeededRandom = () => number;

/** A Lehmer generator, so that one store always gives the same sample. */
export function seededRandom(seed: number): SeededRandom {
  const modulus = 2 ** 31 - 1;
  let state = ((seed * 7919) % (modulus - 1)) + 1;
  return () => {
    state = (state * 48_271) % modulus;
    return (state - 1) / (modulus - 1);
  };
}

const CHANCE = { goingDeeper: 0.75, skippedStep: 0.35, predicate: 0.3, negation: 0.15 };
const MAX_PREDICATES = 3;
const MAX_CHILDREN_SEEN = 200;

export function sampleTwig(part: Part, random: SeededRandom): Step[] {
  const chunks = walkDown(part, ROOT_CHUNK, random, 2, Number.POSITIVE_INFINITY);
  let predicatesLeft = MAX_PREDICATES;
  return stepsThrough(part, chunks, random, (chunk) => {
    const predicates: Expr[] = [];
    while (predicatesLeft > 0 && part.chunks.last(chunk) > chunk && random() < CHANCE.predicate) {
      predicates.push(samplePredicate(part, chunk, random));
      predicatesLeft--;
    }
    return predicates;
  });
}

function samplePredicate(part: Part, chunk: number, random: SeededRandom): Expr {
  const steps = stepsThrough(part, walkDown(part, chunk, random, 1, 3), random, () => []);
  const path: Expr = { kind: 'path', from: 'context', steps };
  return random() < CHANCE.negation ? { kind: 'call', name: 'not', args: [path], start: 0, end: 0 } : path;
}

function walkDown(
  { chunks }: Part,
  from: number,
  random: SeededRandom,
  minLength: number,
  maxLength: number,
): number[] {
  const walk: number[] = [];
  for (let chunk = from; chunks.last(chunk) > chunk && walk.length < maxLength; walk.push(chunk)) {
    if (walk.length >= minLength && random() > CHANCE.goingDeeper) break;
    const children = chunks.children(chunk, MAX_CHILDREN_SEEN);
    // The walk prefers large chunks and chunks with many descendants, because their plans matter most.
    const sizes = children.map((child) =>
      Math.sqrt(chunks.nodeCount(child) * (1 + chunks.last(child) - child)),
    );
    let left = random() * sizes.reduce((total, size) => total + size, 0);
    let index = 0;
    for (; index < children.length - 1 && left >= sizes[index]; index++) left -= sizes[index];
    chunk = children[index];
  }
  return walk;
}

function stepsThrough(
  part: Part,
  walk: readonly number[],
  random: SeededRandom,
  predicatesAt: (chunk: number) => Expr[],
): Step[] {
  const steps: Step[] = [];
  let deep = false;
  for (const [index, chunk] of walk.entries()) {
    if (index < walk.length - 1 && random() < CHANCE.skippedStep) {
      deep = true;
      continue;
    }
    const { kind, uri, local } = part.tags.get(part.chunks.tag(chunk));
    steps.push({
      axis: kind === 'attribute' ? 'attribute' : 'child',
      test: { kind: 'name', uri, local, start: 0, end: 0 },
      predicates: predicatesAt(chunk),
      deep,
    });
    deep = false;
  }
  return steps;
}
