import type { Shard } from '../../support/shard.js';
import type { MapValue, Value } from '../../xquery/api/rows.js';
import { BATCH_CHARACTERS, type Column, type Row, type Rows, rangeOfShard } from '../rows.js';
import { MapSurvey } from './survey.js';

/** A result of up to this size is kept, so that the query runs only once. */
const KEPT_CHARACTERS = 16 << 20;
/** A value's object costs about as much memory as this many characters. */
const CHARACTERS_PER_VALUE = 50;

/** A row for each map of an XQuery's result. All the maps are read first, to find the columns. */
export class MapRows implements Rows {
  readonly columns: readonly Column[];
  readonly notes: readonly string[] = [];
  private readonly survey: MapSurvey = new MapSurvey();
  private readonly maps: () => Iterable<MapValue>;
  private readonly count: number = 0;

  /** Each call of `run` runs the query. The first `offset` of its maps are skipped. */
  constructor(run: () => Iterable<MapValue>, offset: number) {
    const maps = (): Iterable<MapValue> => slice(run(), offset, Number.POSITIVE_INFINITY);
    let kept: MapValue[] | undefined = [];
    let characters = 0;
    for (const map of maps()) {
      this.survey.addRow(map);
      this.count++;
      if (kept) characters += sizeOf(map);
      if (characters <= KEPT_CHARACTERS) kept?.push(map);
      else kept = undefined;
    }
    this.columns = this.survey.columns();
    this.maps = () => kept ?? maps();
  }

  *batches(shard?: Shard): Generator<Row[]> {
    const { offset, limit } = shard
      ? rangeOfShard(shard, this.count)
      : { offset: 0, limit: Number.POSITIVE_INFINITY };
    let rows: Row[] = [];
    let characters = 0;
    for (const map of slice(this.maps(), offset, limit)) {
      rows.push(this.survey.cells(map));
      characters += sizeOf(map) + this.columns.length;
      if (characters < BATCH_CHARACTERS) continue;
      yield rows;
      rows = [];
      characters = 0;
    }
    if (rows.length > 0) yield rows;
  }
}

function* slice<Item>(items: Iterable<Item>, offset: number, limit: number): Generator<Item> {
  if (limit === 0) return;
  let seen = 0;
  for (const item of items) {
    if (++seen > offset) yield item;
    if (seen >= offset + limit) return;
  }
}

function sizeOf(value: Value): number {
  if ('text' in value) return CHARACTERS_PER_VALUE + value.text.length;
  let size = CHARACTERS_PER_VALUE;
  for (const member of value.members) {
    size += CHARACTERS_PER_VALUE;
    for (const item of member) size += sizeOf(item);
  }
  return size;
}
