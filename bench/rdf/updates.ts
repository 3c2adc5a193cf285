import { linkSync, mkdirSync, readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { type Update, updateRdf } from 'xmltape/rdf';
import { median } from '../statistics.js';

export const UPDATES = 1000;
const BATCH_ROUNDS = 5;

export interface UpdateTimes {
  /** All in one commit, and each in its own. */
  togetherMs: number;
  singlyMs: number;
}

/** In turn: the removal of a line, a new statement about its subject, and a change of its time. */
function updatesOf(lines: readonly string[]): { remove: string; add: string }[] {
  return lines.map((line, index) => {
    const [subject, predicate] = line.split(' ');
    if (index % 3 === 0) return { remove: line, add: '' };
    if (index % 3 === 1)
      return { remove: '', add: `${subject} ${predicate} "new ${index}" <urn:valid:2024> .\n` };
    return { remove: line, add: line.replace(/( <urn:valid:[^>]*>)? \.\n$/, ' <urn:valid:2021/..> .\n') };
  });
}

function asUpdate(updates: readonly { remove: string; add: string }[]): Update {
  const textOf = (kind: 'remove' | 'add'): Readable =>
    Readable.from([updates.map((update) => update[kind]).join('')]);
  return { remove: textOf('remove'), add: textOf('add') };
}

async function timeOnCopy(path: string, commits: readonly (() => Update)[]): Promise<number> {
  const copy = `${path}-copy`;
  // A store's files never change, so links will do. A real copy would still be on its way to the disk during the commits.
  mkdirSync(copy);
  for (const name of readdirSync(path)) linkSync(join(path, name), join(copy, name));
  const start = performance.now();
  let changed = 0;
  for (const commit of commits) {
    const { added, removed } = await updateRdf(copy, commit(), { format: 'nquads' });
    changed += added + removed;
  }
  const ms = performance.now() - start;
  rmSync(copy, { recursive: true });
  if (changed < UPDATES) throw new Error(`${UPDATES} updates changed only ${changed} statements.`);
  return ms;
}

/** `lines` are statements from all over the store. */
export async function timeUpdates(path: string, lines: readonly string[]): Promise<UpdateTimes> {
  const updates = updatesOf(lines);
  const together: number[] = [];
  for (let round = 0; round < BATCH_ROUNDS; round++)
    together.push(await timeOnCopy(path, [() => asUpdate(updates)]));
  const singlyMs = await timeOnCopy(
    path,
    updates.map((update) => () => asUpdate([update])),
  );
  return { togetherMs: median(together), singlyMs };
}
