import { endingPattern } from '../../support/compressions.js';

/** The report of what an input folder holds besides the files that are taken from it. */

import type { FileChoice } from './file-choice.js';

export interface PassedOver {
  /** The paths that were left out. Each that is not inside an archive can be given as an input of its own. */
  paths: string[];
  /** Says how many there are, with which endings, and how to take them. */
  message: string;
}

/** Maps each path to its ending, or to another reason why it is not taken. */
export type OtherEntries = Map<string, string>;

export const NESTED_ARCHIVE = 'nested archive';

const MOST_ENDINGS_SHOWN = 8;

/** The ending of `a.xbrl.gz` is `.xbrl.gz`. */
export function endingOf(fileName: string): string {
  return endingPattern(/\.[^.]+/).exec(fileName.toLowerCase())?.[0] ?? 'no ending';
}

/** Gives a text such as `3 files (.xbrl: 2, .tmx: 1)`, with the commonest endings first. */
export function describeEntries(entries: OtherEntries): string {
  const counts = new Map<string, number>();
  for (const ending of entries.values()) counts.set(ending, (counts.get(ending) ?? 0) + 1);
  const commonest = [...counts].sort((a, b) => b[1] - a[1]).slice(0, MOST_ENDINGS_SHOWN);
  const rest = entries.size - commonest.reduce((sum, [, count]) => sum + count, 0);
  if (rest > 0) commonest.push(['others', rest]);
  const list = commonest.map(([ending, count]) => `${ending}: ${count}`).join(', ');
  return `${entries.size} ${entries.size === 1 ? 'file' : 'files'} (${list})`;
}

export function passedOver(entries: OtherEntries, choice: FileChoice): PassedOver {
  const paths = [...entries.keys()];
  const advice = choice.hasGlobs
    ? choice.rule
    : `Files in a folder are taken by their ending, such as ${choice.kind.someEndings}. To take another, give its path as an input too: ${paths[0]}`;
  return { paths, message: `passed over ${describeEntries(entries)}\n${advice}` };
}

/** Emits the report as a process warning. This is the default for `onPassOver`. */
export function warnOfPassedOver({ message }: PassedOver): void {
  process.emitWarning(`xmltape ${message}`, { code: 'XMLTAPE_PASSED_OVER' });
}
