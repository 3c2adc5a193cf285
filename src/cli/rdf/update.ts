import { type Update, updateRdf } from '../../rdf/index.js';
import type { Arguments } from '../arguments.js';
import { inputOf } from '../build.js';
import { ExitStatus, printDiagnostic } from '../output.js';
import { describeChange, readingOptions } from './changes.js';

async function apply(args: Arguments, update: Update): Promise<ExitStatus> {
  const [[store], options] = [args.operands, readingOptions(args)];
  printDiagnostic(
    await describeChange(store, (reports) => updateRdf(store, update, { ...options, ...reports })),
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
