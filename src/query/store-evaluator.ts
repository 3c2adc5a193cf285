import type { Slice } from '../storage/pages/tape.js';
import type { Expr, Step } from '../xpath/ast.js';
import { Evaluator, type Start } from './expr/evaluator.js';
import type { Prepared, PreparedNodes } from './expr/scope.js';
import { between, concatenate, type Ids, lowerBound, shifted } from './ids.js';
import type { ExpandedName } from './nodes/names.js';
import type { PartEvaluator } from './part-evaluator.js';
import type { QueryRun } from './run.js';

/** Neighbouring documents of one part. Their ids in the store are from `from` up to `to`. */
export interface Zone {
  readonly evaluator: PartEvaluator;
  /** The id in the store of the part's first node. */
  readonly base: number;
  readonly from: number;
  readonly to: number;
}

/** Evaluates a query across zones. No step leaves its document, so each zone answers for its own nodes. */
export class StoreEvaluator extends Evaluator {
  private readonly zones: readonly Zone[];
  private readonly ends: number[];

  constructor(run: QueryRun, zones: readonly Zone[]) {
    super(run, zones.length > 0 ? zones[0].base + zones[0].evaluator.focus.node : -1);
    this.zones = zones;
    this.ends = zones.map((zone) => zone.to);
  }

  get hasSeveralRoots(): boolean {
    return this.zones.length > 1;
  }

  stringValue(id: number, enough?: number): Slice {
    const { evaluator, base } = this.zoneOf(id);
    return evaluator.stringValue(id - base, enough);
  }

  stringValuePieces(id: number): Iterable<Uint8Array> {
    const { evaluator, base } = this.zoneOf(id);
    return evaluator.stringValuePieces(id - base);
  }

  surelyLacks(): boolean {
    return false;
  }

  expandedName(id: number): ExpandedName {
    const { evaluator, base } = this.zoneOf(id);
    return evaluator.expandedName(id - base);
  }

  qualifiedName(id: number): string {
    const { evaluator, base } = this.zoneOf(id);
    return evaluator.qualifiedName(id - base);
  }

  languageOf(id: number): string | undefined {
    const zone = this.zoneOf(id);
    return zone?.evaluator.languageOf(id - zone.base);
  }

  elementsWithIds(ids: readonly string[]): Ids {
    return this.collect((zone) => zone.evaluator.elementsWithIds(ids));
  }

  filter(nodes: Ids, predicate: Expr): Ids {
    return this.collect((zone) => zone.evaluator.filter(inZone(zone, nodes), predicate));
  }

  preparePredicate(predicate: Expr, contexts: Ids): Prepared<boolean> {
    return this.prepareByZone(contexts, (evaluator, local) => evaluator.preparePredicate(predicate, local));
  }

  prepareValues(expr: Expr, contexts: Ids): Prepared<string[]> {
    return this.prepareByZone(contexts, (evaluator, local) => evaluator.prepareValues(expr, local));
  }

  select(start: Start, steps: readonly Step[]): Ids {
    return this.collect((zone) => zone.evaluator.select(startIn(zone, start), steps));
  }

  countSelected(start: Start, steps: readonly Step[]): number {
    return this.zones.reduce(
      (total, zone) => total + zone.evaluator.countSelected(startIn(zone, start), steps),
      0,
    );
  }

  *streamSelected(start: Start, steps: readonly Step[]): Generator<Ids> {
    for (const zone of this.zones) {
      for (const batch of zone.evaluator.streamSelected(startIn(zone, start), steps))
        yield shifted(batch, zone.base);
    }
  }

  selectsAny(start: Start, steps: readonly Step[]): boolean {
    return this.zones.some((zone) => zone.evaluator.selectsAny(startIn(zone, start), steps));
  }

  protected prepareRelativePath(): PreparedNodes {
    throw new Error('a predicate was prepared outside its zone');
  }

  private prepareByZone<Value>(
    contexts: Ids,
    prepare: (evaluator: PartEvaluator, local: Ids) => Prepared<Value>,
  ): Prepared<Value> {
    let current: { zone: Zone; prepared: Prepared<Value> } | undefined;
    return (focus) => {
      const zone = this.zoneOf(focus.node);
      if (current?.zone !== zone)
        current = { zone, prepared: prepare(zone.evaluator, inZone(zone, contexts)) };
      return current.prepared({ ...focus, node: focus.node - zone.base });
    };
  }

  private zoneOf(id: number): Zone {
    return this.zones[lowerBound(this.ends, Math.floor(id) + 1)];
  }

  private collect(find: (zone: Zone) => Ids): Ids {
    return concatenate(this.zones.map((zone) => shifted(find(zone), zone.base)));
  }
}

function inZone({ from, to, base }: Zone, nodes: Ids): Ids {
  return shifted(between(nodes, from, to), -base);
}

function startIn(zone: Zone, start: Start): Start {
  return typeof start === 'string' ? start : inZone(zone, start);
}
