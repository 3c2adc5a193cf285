import { mergeStores } from '../../../index.js';
import { counted } from '../../../support/format.js';
import type { Arguments } from '../../arguments.js';
import { ExitStatus, printDiagnostic } from '../../output.js';
import { describeContents, holdsFiles, writeStore } from '../../stores/build.js';

export async function run(args: Arguments): Promise<ExitStatus> {
  const sources = args.operands;
  const store = args.string('output');
  if (store === undefined) throw args.error('missing -o STORE, the folder to write');
  const replacing = holdsFiles(store);
  const seconds = await writeStore(({ signal }) => mergeStores(sources, store, { signal }));
  const summary = `Merged ${counted(sources.length, 'store')} (${describeContents(store)}) into ${store} in ${seconds} s`;
  printDiagnostic(replacing ? `${summary}; the earlier store was replaced` : summary);
  return ExitStatus.success;
}
