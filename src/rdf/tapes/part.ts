/*
 * A part is a dictionary, the trees that are not empty, perhaps filters, and a table for the planner:
 *
 *   predicates.id         ascending: up to 65,536 predicates of the part's statements
 *   predicates.subjects   how many distinct subjects each has,
 *   predicates.objects    and how many objects
 */

import { openTable, type Table } from '../../storage/columns/table.js';
import type { PartFiles } from '../../storage/commit/part-files.js';
import { Dictionary } from './dictionary.js';
import { FILTER_WORDS, Filters } from './filters.js';
import { MAX_CODE_BITS, TERM_CODE, TermCode } from './term-code.js';
import { Tree } from './tree.js';
import { FAMILIES, type TreeLayout } from './trees.js';

export const PREDICATES = { name: 'predicates', fields: ['id', 'subjects', 'objects'] } as const;

export class RdfPart {
  readonly files: PartFiles;
  readonly dictionary: Dictionary;
  readonly filters: Filters | undefined;
  readonly predicates: Table<typeof PREDICATES>;
  private readonly trees: Map<TreeLayout, Tree> = new Map();

  constructor(files: PartFiles, firstId: number) {
    this.files = files;
    this.dictionary = new Dictionary(files, firstId);
    this.filters = files.has(FILTER_WORDS) ? new Filters(files) : undefined;
    this.predicates = openTable(files, PREDICATES);
    const counts = files.tape(TERM_CODE);
    const code = new TermCode(
      Array.from({ length: MAX_CODE_BITS + 1 }, (_, length) => counts.word(length * 4)),
      firstId,
    );
    for (const layout of FAMILIES.flat()) {
      if (files.has(`${layout.name}.leaves`)) this.trees.set(layout, new Tree(files, layout, code));
    }
  }

  /** The number of statements and removals in the part. */
  get entries(): number {
    return FAMILIES.reduce((total, [first]) => total + (this.tree(first)?.entries ?? 0), 0);
  }

  tree(layout: TreeLayout): Tree | undefined {
    return this.trees.get(layout);
  }
}
