import type { Column } from '../storage/columns/column.js';
import { openTable, type TableLayout } from '../storage/columns/table.js';
import type { PartFiles } from '../storage/commit/part-files.js';

/** The largest value in any table is a node's code, which is at most 4 + 2 * cluster + 1. */
const CEILING_PER_NODE = 2;
const CEILING_EXTRA = 5;

/**
 * Opens a table of ids, rows and counts. The part's size bounds their values, so a larger one is reported as
 * damage. The `unbounded` fields are not checked.
 */
export function openIndexTable<Field extends string>(
  files: PartFiles,
  layout: TableLayout<Field>,
  unbounded: readonly NoInfer<Field>[] = [],
): Readonly<Record<Field, Column>> {
  const table = openTable(files, layout);
  const ceiling = files.range('nodes.code').count * CEILING_PER_NODE + CEILING_EXTRA;
  for (const field of layout.fields) if (!unbounded.includes(field)) table[field].expectAtMost(ceiling);
  return table;
}
