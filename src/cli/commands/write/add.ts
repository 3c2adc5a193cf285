import { addDocuments } from '../../../index.js';
import type { Arguments } from '../../arguments.js';
import { ExitStatus, printDiagnostic } from '../../output.js';
import { describeDocuments, describeInputs, inputOf, writeStore } from '../../stores/build.js';
import { readingOptions } from '../../stores/file-flags.js';
import { readStore } from '../../stores/read-store.js';

export async function run(args: Arguments): Promise<ExitStatus> {
  const [store, ...inputs] = args.operands;
  const options = readingOptions(args);
  const input = inputOf(inputs);
  const isUnnamed = inputs[0] === '-' && options.name === undefined;
  const replacesStdin =
    isUnnamed &&
    readStore(store, (opened) => [...opened.documents()].some((name) => /^stdin(?:$|[/#])/.test(name)));
  const seconds = await writeStore((reports) => addDocuments(store, input, { ...options, ...reports }));
  printDiagnostic(
    `Added ${describeInputs(inputs)} in ${seconds} s; ${store} now has ${describeDocuments(store)}`,
  );
  if (replacesStdin)
    printDiagnostic('It replaced the earlier document named stdin. To keep each, give it a --name.');
  return ExitStatus.success;
}
