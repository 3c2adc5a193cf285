/**
 * A breadth-first search for the ends of a path. A vertex of the search is a node, a state of the path's
 * automaton and a context. Each is visited once, so a cycle ends. A vertex's arcs are read from the index
 * when they are first needed, many vertices at a time, and are kept for the searches from other starts.
 */

import { IntList } from '../../../../storage/spill/int-list.js';
import type { Batch, Operator } from '../../../match/batch.js';
import { MemoryGuard } from '../tables/memory-guard.js';
import { NO_ROW, RowTable } from '../tables/row-table.js';
import type { Automaton } from './automaton.js';
import type { Edges } from './edges.js';

/** The slots of the batches that are joined with the index. */
const [NODE, CONTEXT, VERTEX, TARGET, PREDICATE] = [0, 1, 2, 3, 4];
const BOUND: ReadonlySet<number> = new Set([NODE, CONTEXT]);

/** The values of `firstArcs` for a vertex whose arcs are not yet read, and for the end of a list of arcs. */
const [UNREAD, NO_ARC] = [-2, -1];
/** The most vertices that one call of `advance` leaves from. */
const SLICE = 1 << 12;
/** Once this many vertices and arcs are kept, they are dropped before the next search. */
const MOST_KEPT = 1 << 22;
const READ_AHEAD_LEVELS = 8;

/** Numbers the vertices. It has a guard of its own, because it may be dropped long before the query ends. */
class Vertices extends RowTable {
  readonly nodes: IntList = this.columns[0];
  readonly states: IntList = this.columns[1];
  readonly contexts: IntList = this.columns[2];
  private readonly key: Int32Array[] = this.columns.map(() => new Int32Array(1));

  constructor() {
    super(3, new MemoryGuard());
  }

  keyOf(node: number, state: number, context: number): Int32Array[] {
    const { key } = this;
    key[0][0] = node;
    key[1][0] = state;
    key[2][0] = context;
    return key;
  }
}

export class PathSearch {
  /** The ends that the current search has found so far, each once. */
  readonly ends: IntList = new IntList();
  /** The number of vertices that all searches have left from, as a measure of work. */
  visits = 0;

  private readonly edges: Edges;
  private readonly automaton: Automaton;
  /** For each state, the joins that follow its moves. They are made when the state is first reached. */
  private readonly joins: Operator[][] = [];
  /** An end is marked in this state: the only accepting one, or else an extra one. */
  private readonly endState: number;

  private vertices: Vertices = new Vertices();
  /** A vertex's arcs are a linked list. */
  private readonly firstArcs: IntList = new IntList();
  private readonly nextArcs: IntList = new IntList();
  private readonly arcTargets: IntList = new IntList();
  /** For each vertex, the number of the last search that reached it. */
  private readonly marks: IntList = new IntList();
  private searchNumber = 0;
  private start = -1;
  private context = -1;
  private readonly queue: IntList = new IntList();
  private head = 0;
  private readonly unread: IntList = new IntList();

  constructor(edges: Edges, automaton: Automaton) {
    this.edges = edges.withContextIn(CONTEXT);
    this.automaton = automaton;
    const accepting = automaton.filter(({ isAccepting }) => isAccepting);
    this.endState = accepting.length === 1 ? automaton.indexOf(accepting[0]) : automaton.length;
  }

  /**
   * Reads the first few levels around many starts together, since the index is fastest in the order of its
   * keys. It stops where the levels widen, because a search may not need them.
   */
  readAhead(starts: Int32Array, contexts: Int32Array | undefined): void {
    this.forgetIfFull();
    let from = this.vertices.size;
    for (let i = 0; i < starts.length; i++) this.vertexOf(starts[i], 0, contexts ? contexts[i] : 0);
    const most = 2 * (this.vertices.size - from);
    for (let level = 0; level < READ_AHEAD_LEVELS && this.vertices.size - from <= most; level++) {
      for (; from < this.vertices.size; from++) this.request(from);
      this.readRequested();
    }
  }

  /** Begins a search. If the last one had the same start and context, it goes on instead. */
  begin(start: number, context: number): void {
    if (start === this.start && context === this.context) return;
    this.forgetIfFull();
    this.start = start;
    this.context = context;
    this.searchNumber++;
    this.ends.length = this.queue.length = this.head = 0;
    this.visit(this.vertexOf(start, 0, context));
  }

  /** Searches a little further. Returns false if the search was already complete. */
  advance(): boolean {
    const { queue, firstArcs, nextArcs, arcTargets, marks, head } = this;
    const end = Math.min(queue.length, head + SLICE);
    if (head === end) return false;
    for (let at = head; at < end; at++) this.request(queue.items[at]);
    this.readRequested();
    let arcs = 0;
    for (let at = head; at < end; at++) {
      for (let arc = firstArcs.items[queue.items[at]]; arc !== NO_ARC; arc = nextArcs.items[arc], arcs++) {
        const target = arcTargets.items[arc];
        if (marks.items[target] !== this.searchNumber) this.visit(target);
      }
    }
    this.head = end;
    this.visits += end - head;
    this.edges.run.tick(end - head + arcs);
    return true;
  }

  /** Whether the path leads to `node`. The search goes only as far as it must. */
  reaches(node: number): boolean {
    do {
      const vertex = this.vertices.find(this.vertices.keyOf(node, this.endState, this.context), 0);
      if (vertex !== NO_ROW && this.marks.items[vertex] === this.searchNumber) return true;
    } while (this.advance());
    return false;
  }

  private visit(vertex: number): void {
    const node = this.vertices.nodes.items[vertex];
    const state = this.vertices.states.items[vertex];
    this.marks.items[vertex] = this.searchNumber;
    this.queue.push(vertex);
    if (!this.automaton[state].isAccepting) return;
    if (state !== this.endState) {
      const end = this.vertexOf(node, this.endState, this.context);
      if (this.marks.items[end] === this.searchNumber) return;
      this.marks.items[end] = this.searchNumber;
    }
    this.ends.push(node);
  }

  private vertexOf(node: number, state: number, context: number): number {
    const vertex = this.vertices.add(this.vertices.keyOf(node, state, context), 0);
    if (vertex === this.marks.length) {
      this.marks.push(0);
      this.firstArcs.push(UNREAD);
    }
    return vertex;
  }

  private forgetIfFull(): void {
    if (this.vertices.size + this.arcTargets.length < MOST_KEPT) return;
    this.vertices = new Vertices();
    this.marks.length = this.firstArcs.length = this.nextArcs.length = this.arcTargets.length = 0;
    this.start = -1;
  }

  private request(vertex: number): void {
    if (this.firstArcs.items[vertex] !== UNREAD) return;
    this.firstArcs.items[vertex] = NO_ARC;
    this.unread.push(vertex);
  }

  private readRequested(): void {
    for (let state = 0; state < this.automaton.length && this.unread.length > 0; state++) {
      const { moves } = this.automaton[state];
      const input = moves.length > 0 && this.unreadIn(state);
      if (!input) continue;
      this.joins[state] ??= moves.map(({ step }) =>
        this.edges.follow(step, ~NODE, ~TARGET, BOUND, PREDICATE),
      );
      for (let move = 0; move < moves.length; move++)
        for (const output of this.joins[state][move](input)) this.addArcs(output, moves[move].to);
    }
    this.unread.length = 0;
  }

  /** Returns a batch of the requested vertices that are in `state`, or undefined if there are none. */
  private unreadIn(state: number): Batch | undefined {
    const { nodes, states, contexts } = this.vertices;
    const { items, length: requested } = this.unread;
    let length = 0;
    for (let i = 0; i < requested; i++) if (states.items[items[i]] === state) length++;
    if (length === 0) return undefined;
    const vertices = new Int32Array(length);
    for (let i = 0, row = 0; i < requested; i++)
      if (states.items[items[i]] === state) vertices[row++] = items[i];
    const columnOf = (values: IntList): Int32Array => {
      const column = new Int32Array(length);
      for (let row = 0; row < length; row++) column[row] = values.items[vertices[row]];
      return column;
    };
    const hasContext = this.edges.contextSlot !== undefined;
    return { length, columns: [columnOf(nodes), hasContext ? columnOf(contexts) : undefined, vertices] };
  }

  private addArcs({ length, columns }: Batch, state: number): void {
    const [sources, targets] = [columns[VERTEX] as Int32Array, columns[TARGET] as Int32Array];
    const contexts = columns[CONTEXT];
    for (let row = 0; row < length; row++) {
      this.arcTargets.push(this.vertexOf(targets[row], state, contexts ? contexts[row] : 0));
      this.nextArcs.push(this.firstArcs.items[sources[row]]);
      this.firstArcs.items[sources[row]] = this.nextArcs.length - 1;
    }
  }
}
