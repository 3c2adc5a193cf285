/** Finds the one shape that fits a place in all the rows of an XQuery, and converts the values there to cells. */

import { XmlTapeError } from '../../support/errors.js';
import { formatCount } from '../../support/format.js';
import type { MapValue, Value } from '../../xquery/api/rows.js';
import { type Cell, type Column, doubleAsJson, type Shape } from '../rows.js';

/** A row may have this many distinct keys. */
const MOST_COLUMNS = 10_000;
/** Inner maps with more distinct keys than this are taken for dictionaries, and stay JSON. */
const MOST_MEMBERS = 200;
/** A double holds any decimal number that is written with this many characters. */
const DOUBLE_DIGITS = 15;

type Kind = Value['kind'];

/** Surveys the sequences at one place, such as the values of one key. */
class SequenceSurvey {
  private readonly kinds: Set<Kind> = new Set();
  private isRepeated = false;
  private hasLongNumber = false;
  private maps: MapSurvey | undefined = undefined;
  private arrayMembers: SequenceSurvey | undefined = undefined;
  private itemKind: Shape['kind'] = 'text';

  add(values: readonly Value[]): void {
    if (values.length > 1) this.isRepeated = true;
    for (const value of values) {
      this.kinds.add(value.kind);
      if (value.kind === 'map') {
        this.maps ??= new MapSurvey(MOST_MEMBERS);
        this.maps.add(value);
      } else if (value.kind === 'array') {
        this.arrayMembers ??= new SequenceSurvey();
        for (const member of value.members) this.arrayMembers.add(member);
      } else if (value.kind === 'exact' && value.text.length > DOUBLE_DIGITS) {
        this.hasLongNumber = true;
      }
    }
  }

  /** Ends the survey. */
  shape(): Shape {
    const item = this.itemShape();
    this.itemKind = item.kind;
    return this.isRepeated ? listOf(item) : item;
  }

  cell(values: readonly Value[]): Cell {
    if (this.isRepeated) return values.map((value) => this.itemCell(value));
    if (values.length > 1) throw changedRows();
    return values.length === 0 ? null : this.itemCell(values[0]);
  }

  private itemShape(): Shape {
    const { maps, arrayMembers } = this;
    const hasOnly = (...allowed: Kind[]): boolean => [...this.kinds].every((kind) => allowed.includes(kind));
    if (hasOnly('text')) return { kind: 'text' };
    if (hasOnly('text', 'string')) return { kind: 'string' };
    if (hasOnly('exact') || hasOnly('boolean')) return { kind: 'literal' };
    if (hasOnly('double', 'exact') && !this.hasLongNumber) return { kind: 'double' };
    if (hasOnly('array') && arrayMembers) return listOf(arrayMembers.shape());
    if (hasOnly('map') && maps?.isRegular) return { kind: 'struct', members: maps.columns() };
    return { kind: 'json' };
  }

  private itemCell(value: Value): Cell {
    if (this.itemKind === 'json') return jsonOf(value);
    if (!this.kinds.has(value.kind)) throw changedRows();
    if (value.kind === 'map') return (this.maps as MapSurvey).cells(value);
    if (value.kind === 'array')
      return value.members.map((each) => (this.arrayMembers as SequenceSurvey).cell(each));
    return value.text;
  }
}

/** Surveys the maps at one place. Their keys become columns in the order in which they first appear. */
export class MapSurvey {
  private readonly mostKeys: number;
  private readonly members: Map<string, { readonly index: number; readonly survey: SequenceSurvey }> =
    new Map();
  private hasTooManyKeys = false;

  constructor(mostKeys: number = MOST_COLUMNS) {
    this.mostKeys = mostKeys;
  }

  /** Whether the maps have some keys, and few enough to be columns. */
  get isRegular(): boolean {
    return this.members.size > 0 && !this.hasTooManyKeys;
  }

  add({ keys, members }: MapValue): void {
    for (let i = 0; i < keys.length && !this.hasTooManyKeys; i++) {
      let member = this.members.get(keys[i]);
      if (!member) {
        member = { index: this.members.size, survey: new SequenceSurvey() };
        this.hasTooManyKeys = this.members.set(keys[i], member).size > this.mostKeys;
      }
      member.survey.add(members[i]);
    }
  }

  /** Like `add`, for a whole row, whose keys have nowhere to go but columns. */
  addRow(row: MapValue): void {
    this.add(row);
    if (!this.hasTooManyKeys) return;
    throw new XmlTapeError(
      'LIMIT_EXCEEDED',
      `the rows have more than ${formatCount(this.mostKeys)} distinct keys, and each would be a column\n` +
        "Return a row for each entry instead, as in map { 'key': $k, 'value': $v }.",
    );
  }

  /** Ends the survey. */
  columns(): Column[] {
    return Array.from(this.members, ([name, { survey }]) => ({ name, shape: survey.shape() }));
  }

  cells({ keys, members }: MapValue): Cell[] {
    const cells: Cell[] = new Array(this.members.size).fill(null);
    for (let i = 0; i < keys.length; i++) {
      const member = this.members.get(keys[i]);
      if (!member) throw changedRows();
      cells[member.index] = member.survey.cell(members[i]);
    }
    return cells;
  }
}

function listOf(item: Shape): Shape {
  return { kind: 'list', item, isJoined: item.kind !== 'list' && item.kind !== 'struct' };
}

function jsonOf(value: Value): string {
  switch (value.kind) {
    case 'map':
      return `{${value.keys.map((key, i) => `${JSON.stringify(key)}:${jsonOfSequence(value.members[i])}`).join(',')}}`;
    case 'array':
      return `[${value.members.map(jsonOfSequence).join(',')}]`;
    case 'double':
      return doubleAsJson(value.text);
    case 'exact':
    case 'boolean':
      return value.text;
    default:
      return JSON.stringify(value.text);
  }
}

function jsonOfSequence(values: readonly Value[]): string {
  if (values.length > 1) return `[${values.map(jsonOf).join(',')}]`;
  return values.length === 0 ? 'null' : jsonOf(values[0]);
}

function changedRows(): XmlTapeError {
  return new XmlTapeError(
    'XQUERY_FAILED',
    'the query gave other keys or types when it was run again to write the rows\n' +
      'Make it give the same rows each time: pass the time, or the seed of random numbers, as a variable.',
  );
}
