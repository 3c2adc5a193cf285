/** A worker thread: it holds the store open and does the tasks that it is sent. */

import { type MessagePort, parentPort, workerData } from 'node:worker_threads';
import { toXmlTapeError } from '../errors.js';
import { openStore, type Plan, type Store } from '../index.js';
import { answerNode, answerQuery } from './answers.js';
import type { Answers, InfoAnswer, OutlineAnswer } from './api.js';
import { WORKER_BUFFER_PAGES, WORKER_CACHE_BYTES } from './limits.js';
import { summarizePaths } from './outline.js';
import type { Question, Reply, Task, WorkerSettings } from './tasks.js';

const { storePath, name, timeoutMs } = workerData as WorkerSettings;

/** One version of the store, with the answers that depend on nothing else. */
interface Opened {
  store: Store;
  info?: InfoAnswer;
  outline?: OutlineAnswer;
}

let opened: Opened | undefined;
let table: Iterator<string> | undefined;

function open(): Store {
  return openStore(storePath, { bufferPages: WORKER_BUFFER_PAGES, cacheBytes: WORKER_CACHE_BYTES });
}

/** On an empty buffer, so that the reads do not depend on what this worker happened to do before. */
function explainCold(warm: Store, xpath: string): Plan {
  const cold = open();
  try {
    // After a write, only the warm store still has the version that the answer will name.
    return (warm.isCurrent() ? cold : warm).explain(xpath, { timeoutMs, cache: false });
  } finally {
    cold.close();
  }
}

function answer(current: Opened, question: Question): Answers[keyof Answers] {
  const { store } = current;
  switch (question.kind) {
    case 'info':
      current.info ??= { name, ...store.info() };
      return current.info;
    case 'outline':
      current.outline ??= summarizePaths(store.paths(), performance.now() + timeoutMs);
      return current.outline;
    case 'query':
      return answerQuery(store, question.xpath, {
        offset: question.offset,
        limit: question.limit,
        timeoutMs,
      });
    case 'node':
      return answerNode(store, question.id);
    case 'explain':
      return explainCold(store, question.xpath);
  }
}

function perform(task: Task): unknown {
  if (task.kind === 'more') return table?.next().value;
  table = undefined;
  if (task.kind === 'open') {
    opened?.store.close();
    opened = undefined;
    opened = { store: open() };
    return undefined;
  }
  if (!opened) throw new Error('a task came before the store was opened');
  if (task.kind !== 'export') return answer(opened, task);
  table = opened.store.export(task.xpath, { timeoutMs })[Symbol.iterator]();
  return table.next().value;
}

function replyTo(task: Task): Reply {
  try {
    return { value: perform(task) };
  } catch (error) {
    const { code, message } = toXmlTapeError(error, 'answer the request');
    return { code, message };
  }
}

const port = parentPort as MessagePort;
port.on('message', (task: Task) => port.postMessage(replyTo(task)));
