import { loadRdf } from '../../rdf/index.js';
import { endingPattern } from '../../support/compressions.js';
import { counted } from '../../support/format.js';
import type { Arguments } from '../arguments.js';
import { ExitStatus, printDiagnostic } from '../output.js';
import { describeInputs, holdsFiles, inputOf } from '../stores/build.js';
import { namedStore } from '../stores/default-stores.js';
import { readingOptions, timedChange } from './changes.js';

/**
 * Fails on empty input. It is valid N-Triples, but in a pipe it usually means the previous command failed.
 */
async function* unlessEmpty(pieces: AsyncIterable<Uint8Array>, store: string): AsyncGenerator<Uint8Array> {
  let isEmpty = true;
  for await (const piece of pieces) {
    isEmpty = false;
    yield piece;
  }
  if (isEmpty) throw new Error(`it is empty, so ${store} is left as it was`);
}

export async function run(args: Arguments): Promise<ExitStatus> {
  const inputs = args.operands;
  const store =
    args.string('output') ??
    `${namedStore(inputs[0].replace(endingPattern(/\.(rdfs?|owl|ttl|nt|nq)/), ''))}-rdf`;
  const [given, replacing] = [inputOf(inputs), holdsFiles(store)];
  const input = replacing && given === process.stdin ? unlessEmpty(process.stdin, store) : given;
  const options = { ...readingOptions(args), pageSize: args.integer('page-size') };
  const { added, seconds } = await timedChange((reports) =>
    loadRdf(input, store, { ...options, ...reports }),
  );
  const summary = `Loaded ${describeInputs(inputs)} (${counted(added, 'statement')}) into ${store} in ${seconds} s`;
  printDiagnostic(replacing ? `${summary}; the earlier store was replaced` : summary);
  return ExitStatus.success;
}
