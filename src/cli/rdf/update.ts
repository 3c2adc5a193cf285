import { type Update, updateRdf } from '../../rdf/index.js';
import type { Arguments } from '../arguments.js';
import { ExitStatus, printHint } from '../output.js';
import { inputOf } from '../stores/build.js';
import { readingOptions, runChange } from './changes.js';

async function apply(args: Arguments, update: Update): Promise<ExitStatus> {
  const [[store], options] = [args.operands, readingOptions(args)];
  const { removed } = await runChange(store, (reports) =>
    updateRdf(store, update, { ...options, ...reports }),
  );
  if (update.remove && removed === 0)
    printHint(
      'a statement is removed only with its own graph or valid time and blank labels, as `xmltape rdf dump` shows them',
    );
  return ExitStatus.success;
}

export function add(args: Arguments): Promise<ExitStatus> {
  const [added, removed] = [args.operands.slice(1), args.strings('remove')];
  if (added.includes('-') && removed.includes('-'))
    throw args.error('standard input (-) can be read only once');
  return apply(args, { add: inputOf(added), remove: removed.length > 0 ? inputOf(removed) : undefined });
}

export function remove(args: Arguments): Promise<ExitStatus> {
  return apply(args, { remove: inputOf(args.operands.slice(1)) });
}
