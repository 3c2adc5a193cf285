import type { XQueryResult } from '../../../index.js';
import type { Arguments } from '../../arguments.js';
import { ExitStatus, type Output, printDiagnostic, printHint } from '../../output.js';
import { queryOptions, withStore } from '../../stores/open.js';
import { textIndexHint } from '../../stores/text-index-hint.js';
import { readTextFile } from '../../text-file.js';

function queryText(args: Arguments): string {
  const [, text] = args.operands;
  const file = args.string('file');
  if (file !== undefined && text !== undefined) throw args.error('give a query or --file, not both');
  if (file !== undefined) return readTextFile(file);
  if (text === undefined) throw args.error('missing <query>, or --file QUERY.xq');
  return text;
}

/** Prints the items, or their count, and returns how many there are. */
function print(result: XQueryResult, args: Arguments, output: Output): number {
  const format = args.oneOf(['xml', 'text', 'json', 'count']);
  if (format === 'count') {
    const count = result.count();
    output.line(String(count));
    return count;
  }
  const end = args.has('null') ? '\0' : '\n';
  for (const pieces = result.serialize({ format, pretty: args.has('pretty'), end }); ; ) {
    const { done, value } = pieces.next();
    if (done) return value;
    output.text(value);
  }
}

export function run(args: Arguments, output: Output): Promise<ExitStatus> {
  args.oneOf(['xml', 'text', 'json', 'count']);
  const text = queryText(args);
  const { variables, namespaces, ignoreNamespaces, limit, timeoutMs } = queryOptions(args);
  return withStore(args, (store, storePath) => {
    const result = store.xquery(text, {
      variables,
      untypedVariables: true,
      namespaces,
      ignoreNamespaces,
      limit,
      timeoutMs,
      onTrace: (line) => printDiagnostic(line),
    });
    if (args.has('explain')) {
      output.line(result.explain());
      return ExitStatus.success;
    }
    const isEmpty = print(result, args, output) === 0;
    output.flush();
    printHint(textIndexHint(storePath, result));
    printHint(result.hint({ isEmpty }));
    return isEmpty ? ExitStatus.noMatch : ExitStatus.success;
  });
}
