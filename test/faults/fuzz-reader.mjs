/** A worker that reads the store in each message every way, and replies with the error code of each, or `ok`. */
import { parentPort, workerData } from 'node:worker_threads';
import { openStore, XmlTapeError } from '../../dist/index.js';
import { Catalog } from '../../dist/store/catalog.js';
import { BrokenInvariant } from '../../dist/store/verify/invariant.js';
import { checkTextIndex } from '../../dist/store/verify/text-index.js';
import { READINGS, TEXT_READINGS } from './samples.mjs';

const MAX_ARRAY_BYTES = 2 ** 26;

/** This is the only step of `verify` that reads the text index, and the others take most of the time. */
function verifyTextIndex(path) {
  const catalog = Catalog.open(path, { bufferPages: 64 });
  try {
    for (const { tree } of catalog.parts) checkTextIndex(tree.part);
  } catch (error) {
    if (!(error instanceof BrokenInvariant)) throw error;
  } finally {
    catalog.close();
  }
}

function outcomeOf(work) {
  const before = process.memoryUsage().arrayBuffers;
  let outcome = 'ok';
  try {
    work();
  } catch (error) {
    const isExpected = error instanceof XmlTapeError && error.code !== 'LIMIT_EXCEEDED';
    outcome = isExpected ? error.code : `fault: ${(error.cause ?? error).stack}`;
  }
  const allocated = process.memoryUsage().arrayBuffers - before;
  return allocated > MAX_ARRAY_BYTES ? `fault: ${allocated} bytes allocated by ${work}` : outcome;
}

parentPort.on('message', (folder) => {
  let store;
  const outcomes = [
    outcomeOf(() => {
      store = openStore(folder, { bufferPages: 64, cache: false });
    }),
  ];
  if (store) {
    const { isOnlyText } = workerData;
    outcomes.push(outcomeOf(() => (isOnlyText ? verifyTextIndex(folder) : store.verify())));
    for (const read of isOnlyText ? TEXT_READINGS : READINGS) outcomes.push(outcomeOf(() => read(store)));
    store.close();
  }
  parentPort.postMessage(outcomes);
});
