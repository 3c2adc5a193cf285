/** Turns the library's advice to use XQuery into a command that can be pasted. */

import { XmlTapeError, XQUERY_ADVICE } from '../../support/errors.js';
import { shellPath, shellWord } from '../../support/format.js';
import type { Arguments } from '../arguments.js';

/** The flags that mean the same to `xquery`, apart from those that choose what is printed. */
const VALUE_FLAGS = ['var', 'ns', 'limit', 'timeout'];

/** Gives an XPath command's error with the `xquery` command in it, if that would run. It ends in `switches`. */
export function withXQueryCommand(error: unknown, args: Arguments, switches: readonly string[]): unknown {
  if (!(error instanceof XmlTapeError) || !error.message.endsWith(XQUERY_ADVICE)) return error;
  const [store, query] = args.operands;
  const flags = [
    ...VALUE_FLAGS.flatMap((flag) => args.strings(flag).map((value) => `--${flag} ${shellWord(value)}`)),
    ...(args.has('ignore-ns') ? ['ignore-ns', ...switches] : switches).map((flag) => `--${flag}`),
  ];
  const command = ['xmltape xquery', shellPath(store), shellWord(query), ...flags].join(' ');
  const offset = args.has('offset') ? '\nIn place of --offset, use subsequence() in the query.' : '';
  const problem = error.message.slice(0, -XQUERY_ADVICE.length);
  return new XmlTapeError(
    error.code,
    `${problem}This is valid XQuery 3.1. Run it with:\n  ${command}${offset}`,
  );
}
