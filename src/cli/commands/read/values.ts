import { escapeForTsv } from '../../../support/format.js';
import type { Arguments } from '../../arguments.js';
import { ExitStatus, type Output, printHint } from '../../output.js';
import { queryOptions, withStore } from '../../stores/open.js';
import { textIndexHint } from '../../stores/text-index-hint.js';

export function run(args: Arguments, output: Output): Promise<ExitStatus> {
  const xpath = args.operands[1];
  const options = queryOptions(args);
  const isJson = args.has('json');
  return withStore(args, (store, storePath) => {
    // cmd.exe keeps single quotes, which make the query a string. The hint must come before `values` rejects it.
    if (/^'[^']*'$/.test(xpath)) printHint(store.hint(xpath, options));
    const values = store.values(xpath, options);
    for (const { value, count } of values)
      output.line(isJson ? JSON.stringify({ value, count }) : `${count}\t${escapeForTsv(value)}`);
    output.flush();
    printHint(textIndexHint(storePath, store.stats));
    printHint(store.hint(xpath, options, { isEmpty: values.total === 0 }));
    return values.length > 0 ? ExitStatus.success : ExitStatus.noMatch;
  });
}
