/** A worker that reads the store in each message every way, and replies with the error code of each, or `ok`. */
import { parentPort } from 'node:worker_threads';
import { openStore, XmlTapeError } from '../../dist/index.js';
import { READINGS } from './samples.mjs';

const MAX_ARRAY_BYTES = 2 ** 26;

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
    outcomes.push(outcomeOf(() => store.verify()));
    for (const read of READINGS) outcomes.push(outcomeOf(() => read(store)));
    store.close();
  }
  parentPort.postMessage(outcomes);
});
