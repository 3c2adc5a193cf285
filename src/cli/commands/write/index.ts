import { statSync } from 'node:fs';
import { resolve } from 'node:path';
import { parseShard } from '../../../support/shard.js';
import type { Arguments } from '../../arguments.js';
import { ExitStatus, printDiagnostic } from '../../output.js';
import { buildStore, holdsFiles } from '../../stores/build.js';
import {
  namedStore,
  readStamp,
  removeStaleStores,
  stateOf,
  writeStamp,
} from '../../stores/default-stores.js';
import { contentFlags, readingOptions } from '../../stores/file-flags.js';

/** Returns the input if it is one regular file. Only then can a stamp tell whether the store is current. */
function soleFile([input, ...others]: readonly string[]): string | undefined {
  try {
    return others.length === 0 && input !== '-' && statSync(input).isFile() ? input : undefined;
  } catch {
    return undefined;
  }
}

export async function run(args: Arguments): Promise<ExitStatus> {
  const inputs = args.operands;
  const chosenStore = args.string('output');
  const shard = parseShard(args.string('shard'));
  const store = chosenStore ?? namedStore(inputs[0]) + (shard ? `-${shard.index}-of-${shard.count}` : '');
  const replacing = holdsFiles(store);
  const earlierSource = chosenStore ? undefined : readStamp(store)?.source;
  const file = chosenStore || shard ? undefined : soleFile(inputs);
  const sourceState = file && stateOf(file);

  const summary = await buildStore(inputs, store, {
    ...readingOptions(args),
    compress: args.oneOf(['compress', 'no-compress']) === 'compress',
    textIndex: args.has('text-index'),
    pageSize: args.integer('page-size'),
    shard,
  });

  if (file && sourceState) {
    writeStamp(store, file, sourceState, contentFlags(args));
    removeStaleStores();
  }
  printDiagnostic(replacing ? `${summary}; the earlier store was replaced` : summary);
  if (earlierSource && earlierSource !== resolve(inputs[0])) {
    printDiagnostic(`That store held ${earlierSource}. To keep both, give each its own store with -o.`);
  }
  return ExitStatus.success;
}
