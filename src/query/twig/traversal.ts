import type { Part } from '../../tapes/part.js';
import type { Condition, ResolvedPath, ResolvedStep } from './resolve.js';

export const UNKNOWN = 0;
export const NO = 1;
export const YES = 2;

/** Stores `UNKNOWN`, `NO` or `YES` for each integer key, in an array that grows as needed. */
export class Memo {
  private answers: Uint8Array = new Uint8Array(64);

  get(key: number): number {
    return key < this.answers.length ? this.answers[key] : UNKNOWN;
  }

  set(key: number, answer: number): void {
    if (key >= this.answers.length) {
      const larger = new Uint8Array(Math.max(key + 1, this.answers.length * 4));
      larger.set(this.answers);
      this.answers = larger;
    }
    this.answers[key] = answer;
  }
}

/** The base of DFS and BFS. It tests a predicate with a traversal that stops at the first match. */
export abstract class Traversal {
  protected readonly part: Part;
  private readonly memos: Map<object, Memo> = new Map();

  constructor(part: Part) {
    this.part = part;
  }

  /**
   * Returns whether `path` has a match below the segment. This is the paper's QueryPath in the mode EXISTING.
   */
  protected abstract exists(segment: number, chunk: number, path: ResolvedPath): boolean;

  protected passes(segment: number, chunk: number, { conditions }: ResolvedStep): boolean {
    if (conditions.length === 0) return true;
    // A predicate has the same result for all members of a forward class, so each class is tested once.
    const memo = this.memoFor(conditions);
    const forwardClass = this.part.segments.forwardClass(segment);
    let answer = memo.get(forwardClass);
    if (answer === UNKNOWN) {
      answer = conditions.every((condition) => this.holds(segment, chunk, condition)) ? YES : NO;
      memo.set(forwardClass, answer);
    }
    return answer === YES;
  }

  protected memoFor(owner: object): Memo {
    let memo = this.memos.get(owner);
    if (!memo) {
      memo = new Memo();
      this.memos.set(owner, memo);
    }
    return memo;
  }

  private holds(segment: number, chunk: number, condition: Condition): boolean {
    switch (condition.kind) {
      case 'exists':
        return this.exists(segment, chunk, condition.path);
      case 'not':
        return !this.holds(segment, chunk, condition.operand);
      case 'and':
        return condition.operands.every((operand) => this.holds(segment, chunk, operand));
      case 'or':
        return condition.operands.some((operand) => this.holds(segment, chunk, operand));
    }
  }
}
