/** Warns of options that a call does not have. Rejecting them would break programs that pass extra keys. */

import { isRecord } from './checks.js';
import { nearest } from './spelling.js';

/** Every name of an options type. The compiler refuses a table that lacks a name or has one too many. */
export type OptionNames<Options> = Readonly<Record<keyof Options, true>>;

const warnedNames = new Set<string>();

/** Emits one process warning for each unknown name, the first time that the process meets it. */
export function warnOfUnknownOptions(options: unknown, known: Readonly<Record<string, true>>): void {
  if (!isRecord(options)) return;
  for (const name in options) {
    if (known[name] === true || warnedNames.has(name)) continue;
    warnedNames.add(name);
    const names = Object.keys(known);
    const likely = nearest(name, names);
    const advice = likely ? `Did you mean "${likely}"?` : `This call takes: ${names.join(', ')}.`;
    process.emitWarning(`xmltape ignores the unknown option ${JSON.stringify(name)}. ${advice}`, {
      code: 'XMLTAPE_UNKNOWN_OPTION',
    });
  }
}
