// The entry point of the thread that checks a large document. It answers each request once.

import { parentPort } from 'node:worker_threads';
import { Checker, type Verdict } from './checker.js';

export type CheckRequest = { bytes: Uint8Array } | { isWhole: boolean };

export interface CheckReply {
  /** The request's bytes, handed back for reuse. */
  checked: Uint8Array | undefined;
  /** The verdict is set from the first error on, and in the reply to `isWhole`. */
  verdict: Verdict | undefined;
}

const checker = new Checker();

parentPort?.on('message', (request: CheckRequest) => {
  if ('isWhole' in request) {
    parentPort?.postMessage({
      checked: undefined,
      verdict: checker.finish(request.isWhole),
    } satisfies CheckReply);
    return;
  }
  const { bytes } = request;
  checker.write(Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length));
  const reply: CheckReply = { checked: bytes, verdict: checker.rejection };
  parentPort?.postMessage(reply, [bytes.buffer as ArrayBuffer]);
});
