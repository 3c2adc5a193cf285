/** The flags that say how XML is read. They belong to `index` and `add`, and to a FILE in place of a store. */

import { resolve } from 'node:path';
import type { AddOptions } from '../../index.js';
import { shellWord } from '../../support/format.js';
import type { Arguments } from '../arguments.js';

const SWITCHES = ['no-dtd', 'recover', 'multi', 'split', 'skip-bad'];

export function readingOptions(args: Arguments): AddOptions {
  if (args.has('dtd') && args.has('no-dtd')) throw args.error('give --dtd or --no-dtd, not both');
  return {
    dtd: args.has('no-dtd') ? false : args.string('dtd'),
    encoding: args.string('encoding'),
    recover: args.has('recover'),
    split: args.has('split'),
    skipBad: args.has('skip-bad'),
    multi: args.has('multi'),
    include: args.strings('include'),
    name: args.string('name'),
    threads: args.integer('threads', 1),
  };
}

/** Spells the given flags that decide what a store holds, in one fixed form. Without any, it returns ''. */
export function contentFlags(args: Arguments): string {
  const dtd = args.string('dtd');
  const encoding = args.string('encoding');
  return [
    ...(dtd ? [`--dtd ${shellWord(resolve(dtd))}`] : []),
    ...(encoding ? [`--encoding ${shellWord(encoding.toLowerCase())}`] : []),
    ...SWITCHES.filter((name) => args.has(name)).map((name) => `--${name}`),
    ...[...new Set(args.strings('include'))].sort().map((glob) => `--include ${shellWord(glob)}`),
  ].join(' ');
}

export function refuseReadingFlags(args: Arguments): void {
  const flag = ['dtd', 'encoding', ...SWITCHES, 'include', 'threads'].find((name) => args.has(name));
  if (flag === undefined) return;
  throw args.error(
    `--${flag} says how to read a FILE, and ${args.operands[0]} is a folder, which is taken for a store\n` +
      "Leave the flag out, or give it to 'xmltape index'.",
  );
}
