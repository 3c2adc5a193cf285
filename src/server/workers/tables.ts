/** The pages, the commonest values and the downloads of tables. All of them are exports of one `TablePlan`. */

import type { Store, ValueCount } from '../../index.js';
import type { ColumnValue, TableAnswer, TableCell, ValuesAnswer } from '../api.js';
import {
  KEPT_COLUMN_LISTS,
  MAX_CELL_CHARACTERS,
  MAX_CELL_VALUES,
  MAX_FILTER_CHARACTERS,
  MAX_TABLE_CHARACTERS,
  MAX_VALUES,
} from '../limits.js';
import { fileStem } from '../table-choice.js';
import type { Page, TableRequest, XmlDownload } from '../tasks.js';
import { hintFor } from './answers.js';
import {
  asOperand,
  commandOf,
  type Field,
  fieldNamed,
  isCall,
  planTable,
  predicateOf,
  type TablePlan,
} from './table-plan.js';
import type { Content } from './task-loop.js';
import type { TimeLimit } from './time-limit.js';

interface DefaultColumns {
  fields: readonly Field[];
  notes: readonly string[];
}

/** A cell as JSON Lines has it: no value, one, or several. */
type ExportedCell = null | string | string[];

function* parsedRows(jsonLines: Iterable<string>): Generator<Record<string, ExportedCell>> {
  for (const piece of jsonLines) for (const line of piece.split('\n')) if (line) yield JSON.parse(line);
}

/** Returns the first `count` UTF-16 units of a text, or one fewer if that would split a character. */
function startOf(text: string, count: number): string {
  return text.slice(0, (text.codePointAt(count - 1) ?? 0) > 0xffff ? count - 1 : count);
}

function cellOf(exported: ExportedCell, characters: number): TableCell {
  const all = typeof exported === 'string' ? [exported] : (exported ?? []);
  const values: string[] = [];
  let room = characters;
  for (const value of all.slice(0, MAX_CELL_VALUES)) {
    values.push(startOf(value, room));
    room -= value.length + 1;
    if (room <= 0) break;
  }
  return { values, ...((values.length < all.length || room < -1) && { truncated: true }) };
}

function columnValue({ value, count }: ValueCount): ColumnValue {
  if (value.length <= MAX_FILTER_CHARACTERS) return { value, count };
  let length = 0;
  for (const _ of value) length++;
  return { value: startOf(value, MAX_FILTER_CHARACTERS), length, count };
}

/** Answers for the tables of one version of a store. */
export class Tables {
  private readonly store: Store;
  private readonly storePath: string;
  /** Choosing columns visits every record, so the latest choices are kept for the pages that follow. */
  private readonly columnsOfQuery: Map<string, DefaultColumns> = new Map();

  constructor(store: Store, storePath: string) {
    this.store = store;
    this.storePath = storePath;
  }

  page(request: TableRequest & Page, time: TimeLimit): TableAnswer {
    const { store } = this;
    const { xpath, offset, limit } = request;
    const all = this.defaultColumns(xpath, time);
    const plan = planTable(xpath, all.fields, request.choice);
    const { records, ...options } = plan;
    const names = plan.fields.map(([name]) => name);
    const total = store.query(records, time.left()).count();
    const table = store.export(records, { ...options, format: 'jsonl', offset, limit, ...time.left() });
    // The cells of a wide table are cut shorter, so that every row of the page is still sent.
    const share = Math.ceil(MAX_TABLE_CHARACTERS / Math.max(1, names.length * limit));
    const rows = Array.from(parsedRows(table), (row) =>
      names.map((name) => cellOf(row[name], Math.min(share, MAX_CELL_CHARACTERS))),
    );
    return {
      columns: all.fields.map(([name, path]) => ({ name, xpath: path, shown: names.includes(name) })),
      total,
      offset,
      limit,
      rows,
      notes: all.notes,
      command: commandOf(this.storePath, this.briefly(plan, all, time), `${fileStem(xpath)}.csv`),
      hint: hintFor(store, xpath, all.fields.length === 0),
      milliseconds: time.milliseconds,
    };
  }

  values({ xpath, choice, column }: TableRequest & { column: string }, time: TimeLimit): ValuesAnswer {
    const { store } = this;
    const { fields } = this.defaultColumns(xpath, time);
    const field = fieldNamed(fields, column);
    const records = asOperand(planTable(xpath, fields, choice).records);
    if (isCall(field)) return this.valuesOfCall(records, field, time);
    const values = store.values(`${records}/${field}`, { limit: MAX_VALUES, ...time.left() });
    const missing = store.query(records + predicateOf({ column }, field), time.left()).count();
    return { values: values.map(columnValue), distinct: values.distinct, missing };
  }

  download({ xpath, choice, format }: XmlDownload, time: TimeLimit): Content {
    const all = this.defaultColumns(xpath, time);
    const { records, ...options } = this.briefly(planTable(xpath, all.fields, choice), all, time);
    const settings = { ...options, ...time.left() };
    return format === 'csv'
      ? { mediaType: 'text/csv', fragments: this.store.export(records, settings) }
      : {
          mediaType: 'application/vnd.apache.parquet',
          bytes: this.store.export(records, { ...settings, format }),
        };
  }

  /** `Store.values` counts nodes, so the strings that a call gives are counted here. */
  private valuesOfCall(records: string, field: string, time: TimeLimit): ValuesAnswer {
    const counts = new Map<string, number>();
    const table = this.store.export(records, { fields: { value: field }, format: 'jsonl', ...time.left() });
    for (const row of parsedRows(table)) {
      const value = String(row.value ?? '');
      counts.set(value, (counts.get(value) ?? 0) + 1);
    }
    const values = Array.from(counts, ([value, count]) => ({ value, count })).sort(
      (a, b) => b.count - a.count,
    );
    return { values: values.slice(0, MAX_VALUES).map(columnValue), distinct: counts.size, missing: 0 };
  }

  /** Leaves the fields out of a plan if the export would choose the same ones, which keeps the command short. */
  private briefly(plan: TablePlan, all: DefaultColumns, time: TimeLimit): TablePlan {
    if (plan.fields.length < all.fields.length) return plan;
    const isDefault =
      JSON.stringify(this.defaultColumns(plan.records, time).fields) === JSON.stringify(plan.fields);
    return isDefault ? { ...plan, fields: [] } : plan;
  }

  private defaultColumns(xpath: string, time: TimeLimit): DefaultColumns {
    const { columnsOfQuery } = this;
    let columns = columnsOfQuery.get(xpath);
    if (!columns) {
      const { fields, notes } = this.store.export(xpath, time.left());
      columns = { fields, notes };
      if (columnsOfQuery.size === KEPT_COLUMN_LISTS) columnsOfQuery.clear();
      columnsOfQuery.set(xpath, columns);
    }
    return columns;
  }
}
