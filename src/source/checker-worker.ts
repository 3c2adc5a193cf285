// The entry point of the thread that checks a large document. It answers each request once.

import { parentPort } from 'node:worker_threads';
import { Checker, type Verdict } from './checker.js';

export type CheckRequest = { bytes: Uint8Array } | { isWhole: boolean };

export interface CheckReply {
  checkedBytes: number;
  /** Present from the first error on, and in the reply to `isWhole`. */
  verdict: Verdict | undefined;
}

const checker = new Checker();

function answer(request: CheckRequest): CheckReply {
  if ('isWhole' in request) return { checkedBytes: 0, verdict: checker.finish(request.isWhole) };
  const { buffer, byteOffset, length } = request.bytes;
  checker.write(Buffer.from(buffer, byteOffset, length));
  return { checkedBytes: length, verdict: checker.rejection };
}

parentPort?.on('message', (request: CheckRequest) => parentPort?.postMessage(answer(request)));
