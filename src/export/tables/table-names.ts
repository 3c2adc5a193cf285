/** Gives linked tables names that are short, distinct, and safe as the names of files. */

import { DistinctNames } from '../names.js';
import type { LinkedRows } from './linked-rows.js';

/** A name of this many characters, with a number and an ending, fits in the 255 bytes that a file's name may have. */
const LONGEST_NAME = 56;
const WINDOWS_DEVICE = /^(?:con|prn|aux|nul|com\d|lpt\d)$/i;

/** Joins the last `count` steps of the path from the table above. */
function lastSteps({ branches, parent }: LinkedRows, count: number): string {
  const steps = branches.slice(parent?.branches.length).slice(-count);
  return steps.map(({ name }) => name).join('_');
}

/** Makes a name fit for a file. A long one keeps its end, since that is where it differs from the table above. */
function safeName(name: string): string {
  const characters = [...name.replace(/[^\p{L}\p{M}\p{N}_-]/gu, '_')];
  let safe = characters.slice(-LONGEST_NAME).join('').replace(/^-/, '_');
  if (characters.length > LONGEST_NAME) safe = safe.replace(/^[^_]*_(?=.)/, '');
  return WINDOWS_DEVICE.test(safe) ? `${safe}_` : safe;
}

/**
 * A table is named after its element. Namesakes under one table take more steps of their paths, and those under
 * different tables start with the name of the table above.
 */
export function tableNames(tables: readonly LinkedRows[]): Map<LinkedRows, string> {
  const distinct = new DistinctNames();
  const names = new Map<LinkedRows, string>();
  for (const table of tables) {
    const { parent, branches } = table;
    const namesakes = tables.filter(
      (other) => other !== table && lastSteps(other, 1) === lastSteps(table, 1),
    );
    const siblings = namesakes.filter((other) => other.parent === parent);
    const isShared = (count: number): boolean =>
      siblings.some((other) => lastSteps(other, count) === lastSteps(table, count));
    let steps = 1;
    while (steps < branches.length && isShared(steps)) steps++;
    const prefix = parent && siblings.length < namesakes.length ? `${names.get(parent)}_` : '';
    names.set(table, distinct.takeForSql(safeName(prefix + lastSteps(table, steps))));
  }
  return names;
}
