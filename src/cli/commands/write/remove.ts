import { removeDocuments } from '../../../index.js';
import type { Arguments } from '../../arguments.js';
import { ExitStatus, printDiagnostic } from '../../output.js';
import { describeDocuments, writeStore } from '../../stores/build.js';

export async function run(args: Arguments): Promise<ExitStatus> {
  const [store, ...names] = args.operands;
  const seconds = await writeStore(({ signal }) => removeDocuments(store, names, { signal }));
  const removed = names.length === 1 ? names[0] : `${names.length} documents`;
  printDiagnostic(`Removed ${removed} in ${seconds} s; ${store} now has ${describeDocuments(store)}`);
  return ExitStatus.success;
}
