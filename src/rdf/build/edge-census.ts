import { TableWriter } from '../../storage/columns/table-writer.js';
import { ExternalSorter } from '../../storage/spill/external-sorter.js';
import { edgeLabel } from '../tapes/count-filter.js';
import { PREDICATES } from '../tapes/part.js';
import { GRAPH, OBJECT, PREDICATE, SUBJECT, type TreeLayout } from '../tapes/trees.js';
import type { Writing } from './writing.js';

/** Statistics are kept for this many predicates. The planner guesses for the rest. */
const MOST_PREDICATES = 1 << 16;

/** Watches the trees being written, and counts each node's edges by predicate, for the planner and the filters. */
export class EdgeCensus {
  /**
   * Each record is a node, an edge label and the change in its count. A store without filters has no sorter.
   */
  readonly changes: ExternalSorter | undefined;

  private readonly writing: Writing;
  private readonly distinct: Map<number, { subjects: number; objects: number }> = new Map();
  /**
   * The role of the current tree's first field, or undefined unless its keys start with a node and a
   * predicate.
   */
  private role: number | undefined = undefined;
  private isInDefaultGraph = false;
  private node = -1;
  private predicate = -1;
  private isLiteral = false;
  private change = 0;

  constructor(writing: Writing, needsFilters: boolean) {
    this.writing = writing;
    this.changes = needsFilters ? new ExternalSorter(writing.scratch, 1) : undefined;
  }

  startTree({ fields }: TreeLayout): void {
    this.endRun();
    this.role = fields[1] === PREDICATE ? fields[0] : undefined;
    this.isInDefaultGraph = !fields.includes(GRAPH);
  }

  see(words: Int32Array, at: number, sign: number, hasLiteralObject: boolean): void {
    if (this.role === undefined) return;
    if (words[at] !== this.node || words[at + 1] !== this.predicate) this.endRun();
    this.node = words[at];
    this.predicate = words[at + 1];
    this.isLiteral = hasLiteralObject && this.role === OBJECT;
    this.change += sign;
  }

  writePredicates(): void {
    this.endRun();
    const table = new TableWriter(this.writing.scratch, PREDICATES);
    for (const [id, { subjects, objects }] of [...this.distinct].sort(([a], [b]) => a - b)) {
      table.columns.id.push(id);
      table.columns.subjects.push(subjects);
      table.columns.objects.push(objects);
    }
    table.writeTo(this.writing.file);
  }

  private endRun(): void {
    const { changes, change, distinct, predicate, role } = this;
    this.change = 0;
    if (change > 0) {
      if (!distinct.has(predicate) && distinct.size < MOST_PREDICATES)
        distinct.set(predicate, { subjects: 0, objects: 0 });
      const counts = distinct.get(predicate);
      if (counts) counts[role === SUBJECT ? 'subjects' : 'objects']++;
    }
    if (change === 0 || !changes || !this.isInDefaultGraph || this.isLiteral) return;
    const at = changes.add(3);
    changes.words[at] = this.node;
    changes.words[at + 1] = edgeLabel(predicate, role === OBJECT);
    changes.words[at + 2] = change;
  }
}
