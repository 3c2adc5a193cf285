import { addDocuments } from '../../index.js';
import type { Arguments } from '../arguments.js';
import { describeDocuments, describeInputs, inputOf, readingOptions, writeStore } from '../build.js';
import { ExitStatus, printDiagnostic } from '../output.js';

export async function run(args: Arguments): Promise<ExitStatus> {
  const [store, ...inputs] = args.operands;
  const options = readingOptions(args);
  const input = inputOf(inputs);
  const seconds = await writeStore((reports) => addDocuments(store, input, { ...options, ...reports }));
  printDiagnostic(
    `Added ${describeInputs(inputs)} in ${seconds} s; ${store} now has ${describeDocuments(store)}`,
  );
  return ExitStatus.success;
}
